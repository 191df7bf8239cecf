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

func (p *planner) findMutations(root ast.Node) mutations {
	m := mutations{map[*types.Var][]token.Pos{}, map[*types.Var]bool{}, map[*ast.Ident]bool{}}
	assign := func(blind bool, targets ...ast.Expr) {
		for _, e := range targets {
			if id := p.holder(e); id != nil && p.info.Uses[id] != nil && p.varOf(id) != nil {
				m.assigned[p.varOf(id)] = append(m.assigned[p.varOf(id)], id.Pos())
				m.blind[id] = blind && id == ast.Unparen(e)
			}
		}
	}
	address := func(e ast.Expr) {
		if id := p.holder(e); id != nil {
			m.addressed[p.varOf(id)] = true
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
				if v := p.varOf(e); v != nil { // before Go 1.22, again and again
					m.assigned[v] = append(m.assigned[v], n.For)
				}
			}
		case *ast.UnaryExpr:
			if n.Op == token.AND {
				address(n.X)
			}
		case *ast.SliceExpr:
			if p.isArray(n.X) {
				address(n.X)
			}
		case *ast.SelectorExpr:
			if sel := p.info.Selections[n]; sel != nil && sel.Kind() == types.MethodVal {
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
func (p *planner) isArray(e ast.Expr) bool {
	switch p.info.TypeOf(e).Underlying().(type) {
	case *types.Array, *types.Interface:
		return !p.isSlice(e)
	}
	return false
}

// holder returns the variable of which e is a part, or nil if a pointer is followed.
func (p *planner) holder(e ast.Expr) *ast.Ident {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return e
	case *ast.SelectorExpr:
		if sel := p.info.Selections[e]; sel != nil && !sel.Indirect() {
			return p.holder(e.X)
		}
	case *ast.IndexExpr:
		if p.isArray(e.X) {
			return p.holder(e.X)
		}
	}
	return nil
}
