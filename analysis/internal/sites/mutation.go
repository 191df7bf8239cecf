package sites

import (
	"go/ast"
	"go/token"
	"go/types"
)

// mutations is where the text of a declaration changes its variables.
type mutations struct {
	assigned  map[*types.Var][]token.Pos // after their declaration, in whole or in part
	addressed map[*types.Var]bool
	blind     map[*ast.Ident]bool // assigned to without being read
}

func (s *site) findMutations(root ast.Node) mutations {
	m := mutations{map[*types.Var][]token.Pos{}, map[*types.Var]bool{}, map[*ast.Ident]bool{}}
	assign := func(blind bool, targets ...ast.Expr) {
		for _, e := range targets {
			if id := s.holder(e); id != nil && s.info.Uses[id] != nil && s.varOf(id) != nil {
				m.assigned[s.varOf(id)] = append(m.assigned[s.varOf(id)], id.Pos())
				m.blind[id] = blind && id == ast.Unparen(e)
			}
		}
	}
	address := func(e ast.Expr) {
		if id := s.holder(e); id != nil {
			m.addressed[s.varOf(id)] = true
		}
	}
	for node := range ast.Preorder(root) {
		switch n := node.(type) {
		case *ast.AssignStmt:
			assign(n.Tok == token.ASSIGN || n.Tok == token.DEFINE, n.Lhs...)
		case *ast.IncDecStmt:
			assign(false, n.X)
		case *ast.RangeStmt:
			assign(true, n.Key, n.Value)
			for _, e := range []ast.Expr{n.Key, n.Value} {
				if v := s.varOf(e); v != nil { // before Go 1.22, again and again
					m.assigned[v] = append(m.assigned[v], n.For)
				}
			}
		case *ast.UnaryExpr:
			if n.Op == token.AND {
				address(n.X)
			}
		case *ast.SliceExpr:
			if s.isArray(n.X) {
				address(n.X)
			}
		case *ast.SelectorExpr:
			if sel := s.info.Selections[n]; sel != nil && sel.Kind() == types.MethodVal {
				_, byPointer := sel.Obj().(*types.Func).Signature().Recv().Type().Underlying().(*types.Pointer)
				if _, isPointer := sel.Recv().Underlying().(*types.Pointer); byPointer && !isPointer {
					address(n.X)
				}
			}
		}
	}
	return m
}

// isArray errs towards yes for a type parameter.
func (s *site) isArray(e ast.Expr) bool {
	switch s.info.TypeOf(e).Underlying().(type) {
	case *types.Array, *types.Interface:
		return !s.isSlice(e)
	}
	return false
}

// holder returns the variable of which e is a part, or nil if a pointer is followed.
func (s *site) holder(e ast.Expr) *ast.Ident {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return e
	case *ast.SelectorExpr:
		if sel := s.info.Selections[e]; sel != nil && !sel.Indirect() {
			return s.holder(e.X)
		}
	case *ast.IndexExpr:
		if s.isArray(e.X) {
			return s.holder(e.X)
		}
	}
	return nil
}
