package inject

import (
	"errors"
	"go/ast"
	"go/token"
	"slices"
)

// Strip deletes text, so it refuses a file in which that text may be the user's.

var errEdited = errors.New("this is within a hook but detpar did not write it; move it out of the hook")

// checkContents fails for a statement or a condition that no hook has.
func (s *stripper) checkContents(part ast.Node) {
	for node := range ast.Preorder(part) {
		if stmt, ok := node.(ast.Stmt); ok && !belongsInHook(stmt) {
			s.fail(stmt, errEdited)
		}
	}
}

func belongsInHook(stmt ast.Stmt) bool {
	switch n := stmt.(type) {
	case *ast.BlockStmt, *ast.BranchStmt, *ast.EmptyStmt:
		return true
	case *ast.IfStmt:
		return n.Else == nil && fromDetpar(n.Cond)
	case *ast.ExprStmt:
		return fromDetpar(n.X)
	case *ast.AssignStmt:
		return allFromDetpar(n.Rhs)
	case *ast.ReturnStmt:
		return allFromDetpar(n.Results)
	}
	return false
}

func allFromDetpar(list []ast.Expr) bool {
	return !slices.ContainsFunc(list, func(e ast.Expr) bool { return !fromDetpar(e) })
}

// fromDetpar reports whether an expression only calls or looks at generated code.
func fromDetpar(e ast.Expr) bool {
	switch n := e.(type) {
	case *ast.BinaryExpr:
		return fromDetpar(n.X) && (n.Op == token.EQL || fromDetpar(n.Y))
	case *ast.CallExpr:
		e = n.Fun
	}
	return mentions(e, hookPrefix)
}

// checkComments fails for a comment that a cut would take, unless it is a marker.
func (s *stripper) checkComments() {
	for _, c := range s.comments {
		if slices.ContainsFunc(s.cuts, func(cut edit) bool { return cut.span.Contains(s.offset(c.Pos())) }) {
			s.fail(c, errEdited)
		}
	}
}

// checkNames fails if a node declares a name that would be taken for that of a copy.
func (s *stripper) checkNames(node ast.Node) {
	for _, id := range declaredBy(node) {
		if id != nil && copyPrefix(id.Name) != "" {
			s.reserved(id)
		}
	}
}

func (s *stripper) reserved(id *ast.Ident) {
	s.fail(id, errors.New("the name "+id.Name+" is reserved for generated code; rename it"))
}

func declaredBy(node ast.Node) (names []*ast.Ident) {
	var defined []ast.Expr
	switch n := node.(type) {
	case *ast.File:
		return []*ast.Ident{n.Name}
	case *ast.ImportSpec:
		return []*ast.Ident{n.Name}
	case *ast.FuncDecl:
		return []*ast.Ident{n.Name}
	case *ast.TypeSpec:
		return []*ast.Ident{n.Name}
	case *ast.LabeledStmt:
		return []*ast.Ident{n.Label}
	case *ast.ValueSpec:
		return n.Names
	case *ast.Field:
		return n.Names
	case *ast.AssignStmt:
		defined = n.Lhs
	case *ast.RangeStmt:
		defined = []ast.Expr{n.Key, n.Value}
	}
	for _, e := range defined {
		id, _ := e.(*ast.Ident)
		names = append(names, id)
	}
	return names
}
