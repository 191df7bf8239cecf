package sites

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/plan"
)

// The compiler looks up grid[i] again for every grid[i][j]. After one iteration of an
// inner loop has done so without a panic, the others can share the result.

// An innerLoop is a loop in the site's body that changes nothing but numbers.
type innerLoop struct {
	*site
	stmt    ast.Stmt
	changes mutations
}

func (s *site) keepRows() *plan.Refusal {
	if len(s.loop.Tails) > 0 {
		return nil // polls and exits would have to be copied too
	}
	for _, stmt := range loopsIn(flow.BodyOf(s.stmt)) {
		if !inAny(s.parallel, stmt.Pos()) || !s.onlyComputes(stmt) {
			continue
		}
		l := innerLoop{s, stmt, s.findMutations(stmt)}
		if p := l.planRows(); p != nil {
			s.loop.RowLoops = append(s.loop.RowLoops, p)
		}
	}
	s.loop.Alone = s.loop.RowLoops != nil && s.standsAlone()
	return nil
}

// standsAlone reports whether the statement does the same in another function, whatever its
// guards would say: it calls nothing that could tell, has no label, and hands nothing back.
func (s *site) standsAlone() bool {
	for node := range ast.Preorder(s.stmt) {
		if call, ok := node.(*ast.CallExpr); ok && !s.storesNothing(call) {
			return false
		}
	}
	l := s.loop
	return s.pipe == nil && s.header.shrinks == nil && l.Stmt.Start == s.offset(s.stmt.Pos()) &&
		l.Cut == nil && len(l.Exits)+len(l.Advances)+len(l.Scratch) == 0 &&
		!slices.ContainsFunc(l.Vars, func(v *plan.Var) bool { return v.Output })
}

// onlyComputes reports whether each iteration runs to its end, and leaves every slice
// and pointer from outside as it was.
func (s *site) onlyComputes(loop ast.Stmt) bool {
	for node := range ast.Preorder(loop) {
		ok := true
		switch n := node.(type) {
		case *ast.AssignStmt:
			ok = !slices.ContainsFunc(n.Lhs, func(e ast.Expr) bool {
				id, _ := e.(*ast.Ident)
				return s.info.Defs[id] == nil && !s.isBasic(e, types.IsNumeric|types.IsBoolean)
			})
		case *ast.IncDecStmt, *ast.IfStmt, *ast.BlockStmt:
		case ast.Stmt:
			ok = n == loop
		case *ast.FuncLit:
			ok = false
		case *ast.UnaryExpr:
			ok = n.Op != token.AND && n.Op != token.ARROW
		case *ast.CallExpr:
			ok = s.storesNothing(n)
		}
		if !ok {
			return false
		}
	}
	return true
}

func (s *site) storesNothing(call *ast.CallExpr) bool {
	switch callee := typeutil.Callee(s.info, call).(type) {
	case *types.Builtin:
		return slices.Contains([]string{"len", "cap", "min", "max", "real", "imag", "complex"}, callee.Name())
	case *types.Func:
		return callee.Pkg() != nil && callee.Pkg().Path() == "math"
	}
	return s.info.Types[call.Fun].IsType()
}

func (s *site) isBasic(e ast.Expr, kinds types.BasicInfo) bool {
	t := s.info.TypeOf(e)
	if t == nil {
		return false
	}
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&kinds != 0
}

// planRows returns nil if there is no row to keep, or no way to go on after an iteration.
func (l innerLoop) planRows() *plan.RowLoop {
	body := flow.BodyOf(l.stmt)
	p := &plan.RowLoop{Stmt: l.spanOf(l.stmt), Head: l.span(l.stmt.Pos(), body.Lbrace), Body: l.span(body.Lbrace+1, body.Rbrace)}
	if l.info.Scopes[body].Len() > 0 {
		p.Body = l.spanOf(body)
	}
	test := l.planHeader(p)
	if test == nil {
		return nil
	}
	p.Rows = l.rows(test, body)
	if p.Rows == nil {
		return nil
	}
	for node := range ast.Preorder(l.stmt) {
		// A type parameter may stand for a float.
		if e, ok := node.(ast.Expr); ok && l.info.Types[e].IsValue() {
			p.Floats = p.Floats || flow.IsTypeParam(l.info.TypeOf(e)) || l.isBasic(e, types.IsFloat|types.IsComplex)
		}
	}
	return p
}

// planHeader returns the expression that decides whether the loop goes on, or nil.
func (l innerLoop) planHeader(p *plan.RowLoop) ast.Expr {
	if loop, ok := l.stmt.(*ast.ForStmt); ok {
		if loop.Cond == nil || loop.Post == nil {
			return nil
		}
		p.Test, p.Post = l.spanOf(loop.Cond), l.spanOf(loop.Post)
		return loop.Cond
	}
	loop := l.stmt.(*ast.RangeStmt)
	key := l.varOf(loop.Key)
	p.Slice = l.isSlice(loop.X)
	if loop.Tok != token.DEFINE || key == nil || p.Slice && !l.fixedPath(loop.X) || !p.Slice && !l.fixedInt(loop.X) {
		return nil
	}
	if slices.ContainsFunc(l.changes.assigned[key], func(pos token.Pos) bool { return flow.Within(loop.Body, pos) }) {
		return nil
	}
	// The operand and len are repeated where the loop's own variables could hide them.
	scope := l.info.Scopes[loop]
	if _, obj := scope.LookupParent("len", loop.Body.Pos()); obj != types.Universe.Lookup("len") {
		return nil
	}
	for node := range ast.Preorder(loop.X) {
		if id, ok := node.(*ast.Ident); ok && scope.Lookup(id.Name) != nil {
			return nil
		}
	}
	p.Test, p.Key = l.spanOf(loop.X), l.spanOf(loop.Key)
	if l.varOf(loop.Value) != nil {
		p.Value = l.spanOf(loop.Value)
	}
	return loop.X
}

// rows returns the fixed rows that every iteration evaluates.
func (l innerLoop) rows(test ast.Expr, body *ast.BlockStmt) (rows []plan.Row) {
	var order []string
	uses := map[string][]plan.Span{}
	var visit func(root ast.Node, always bool)
	visit = func(root ast.Node, always bool) {
		ast.Inspect(root, func(node ast.Node) bool {
			if e, ok := node.(ast.Expr); ok && (l.info.Types[e].Value != nil || l.info.Types[e].IsType()) {
				return false // not evaluated
			}
			switch n := node.(type) {
			case *ast.IfStmt:
				for _, part := range []ast.Node{n.Init, n.Cond, n.Body, n.Else} {
					if part != nil {
						visit(part, always && part.Pos() < n.Body.Pos())
					}
				}
				return false
			case *ast.BinaryExpr:
				visit(n.X, always)
				visit(n.Y, always && n.Op != token.LAND && n.Op != token.LOR)
				return false
			case *ast.IndexExpr:
				if !l.isSlice(n) || !l.fixedPath(n) {
					return true
				}
				text := types.ExprString(n)
				if uses[text] = append(uses[text], l.spanOf(n)); always && !slices.Contains(order, text) {
					order = append(order, text)
				}
				return false
			}
			return true
		})
	}
	visit(test, true)
	visit(body, true)
	for _, text := range order {
		rows = append(rows, plan.Row{Uses: uses[text]})
	}
	return rows
}

// fixedPath reports whether e is the same variable, field or element in each iteration.
func (l innerLoop) fixedPath(e ast.Expr) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		v, ok := l.info.Uses[e].(*types.Var)
		return ok && !flow.Within(l.stmt, v.Pos())
	case *ast.SelectorExpr:
		return l.info.Selections[e] != nil && l.fixedPath(e.X)
	case *ast.IndexExpr:
		return l.isSlice(e.X) && l.fixedPath(e.X) && l.fixedInt(e.Index)
	}
	return false
}

// fixedInt reports whether e is the same integer in each iteration. One in memory may
// not be, since the loop stores numbers.
func (l innerLoop) fixedInt(e ast.Expr) bool {
	if !l.isBasic(e, types.IsInteger) {
		return false
	} else if l.info.Types[e].Value != nil {
		// The length of an array is constant, even if only the loop can name the array.
		return !slices.ContainsFunc(l.listed, func(v *variable) bool { return flow.Within(l.stmt, v.obj.Pos()) && l.mentions(e, v.obj) })
	}
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		v := l.vars[l.varOf(e)]
		return v != nil && l.fixedPath(e) && !v.plan.Pointer && l.changes.assigned[v.obj] == nil
	case *ast.BinaryExpr:
		return l.fixedInt(e.X) && l.fixedInt(e.Y)
	case *ast.CallExpr:
		return l.isSliceLength(e) && l.fixedPath(e.Args[0])
	}
	return false
}
