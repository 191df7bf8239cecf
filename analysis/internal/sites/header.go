package sites

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/plan"
)

// header is the syntax behind a plan.Header.
type header struct {
	// Of a counted loop.
	counter     *types.Var
	init, post  ast.Stmt
	tested      ast.Expr
	limit, step ast.Expr     // step is nil for 1
	shrinks     *types.Var   // in place of a counter, a slice whose length is tested
	stepped     []*types.Var // by post, besides the counter
	steps       []extent     // their new values

	// Of a range.
	operand    ast.Expr
	key, value *types.Var

	cheap bool // the hook may evaluate it
}

func (s *site) uncounted(pos token.Pos, detail string) *plan.Refusal {
	return s.refuse(plan.Uncounted, noTripCount, pos, detail, "collect the items in a slice first, and loop over that")
}

func (s *site) readHeader() (refusal *plan.Refusal) {
	if stmt, ok := s.stmt.(*ast.RangeStmt); ok {
		refusal = s.readRange(stmt)
	} else {
		refusal = s.readCounter(s.stmt.(*ast.ForStmt))
	}
	if refusal == nil && len(s.body) == 0 {
		return s.tooLight("an iteration", 0, heavyOps)
	}
	if refusal == nil {
		s.loop.Body = s.span(s.bodyStart(), extentOf(s.body).End())
	}
	return refusal
}

// bodyStart takes in the comments above the first statement, but not the header's.
func (s *site) bodyStart() token.Pos {
	brace, first := flow.BodyOf(s.stmt).Lbrace, s.body[0].Pos()
	for _, group := range within(s.file.syntax.Comments, extent{brace, first}, (*ast.CommentGroup).Pos) {
		if s.lineOf(group.Pos()) > s.lineOf(brace) {
			return group.Pos()
		}
	}
	return first
}

func (s *site) readRange(stmt *ast.RangeStmt) *plan.Refusal {
	r := &plan.Range{Operand: s.spanOf(stmt.X)}
	switch t := flow.Core(s.info.TypeOf(stmt.X)).(type) {
	case *types.Slice, *types.Array, *types.Pointer:
	case *types.Basic:
		if t.Info()&types.IsInteger == 0 {
			return s.uncounted(stmt.X.Pos(), "it ranges over the runes of a string")
		}
		r.Kind = types.Typ[types.Default(t).(*types.Basic).Kind()].Name()
	case *types.Map:
		return s.uncounted(stmt.X.Pos(), "it ranges over a map")
	default:
		return s.uncounted(stmt.X.Pos(), "it ranges over a channel")
	}
	if stmt.Tok == token.ASSIGN {
		return s.assignedRange(stmt)
	}
	s.header = header{operand: stmt.X, key: s.varOf(stmt.Key), value: s.varOf(stmt.Value)}
	_, s.header.cheap = s.repeatable(stmt.X)
	// Go skips the operand if len would, but only where the clause has no second variable.
	if s.hasConstantLength(stmt.X) && s.header.value == nil {
		_, named := ast.Unparen(stmt.X).(*ast.Ident)
		s.header.cheap = stmt.Value == nil || named
	}
	if r.Once = !s.header.cheap; r.Once && r.Kind != "" && r.Kind != "int" {
		return s.uncounted(stmt.X.Pos(), "its count comes from a call and may not fit an int")
	}
	s.loop.Header.Range = r
	return nil
}

// hasConstantLength reports whether len(e) is a constant, and so does not evaluate e.
func (s *site) hasConstantLength(e ast.Expr) bool {
	t := s.info.TypeOf(e).Underlying()
	if p, ok := t.(*types.Pointer); ok {
		t = p.Elem().Underlying()
	}
	_, constant := t.(*types.Array)
	inspect(e, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.CallExpr:
			constant = constant && (s.info.Types[n].Value != nil || s.info.Types[n.Fun].IsType())
		case *ast.UnaryExpr:
			constant = constant && n.Op != token.ARROW
		}
		return constant
	})
	return constant
}

func (s *site) assignedRange(stmt *ast.RangeStmt) *plan.Refusal {
	return s.refuse(plan.Dependence, sharesVariable, stmt.TokPos,
		"the range clause assigns to variables declared outside it", "declare them with :=")
}

func (s *site) mentions(node ast.Node, v *types.Var) bool {
	for n := range ast.Preorder(node) {
		if id, ok := n.(*ast.Ident); ok && s.info.Uses[id] == v {
			return true
		}
	}
	return false
}

// constant returns the value of a small integer constant that is the same everywhere.
func (s *site) constant(e ast.Expr) (int64, bool) {
	v := s.info.Types[e].Value
	if v == nil {
		return 0, false
	}
	n, exact := constant.Int64Val(constant.ToInt(v))
	return n, exact && -1<<31 < n && n < 1<<31 && !s.builds.Varies(n)
}

// maxCheapCall is the cost of the heaviest call that a hook may repeat.
const maxCheapCall = 40

// repeatable reports whether evaluating node twice changes nothing, and whether it
// also costs next to nothing.
func (s *site) repeatable(node ast.Node) (pure, cheap bool) {
	pure, cheap = true, true
	if node == nil {
		return pure, cheap
	}
	for n := range ast.Preorder(node) {
		switch n := n.(type) {
		case *ast.CompositeLit, *ast.FuncLit:
			cheap = false
		case *ast.UnaryExpr:
			pure = pure && n.Op != token.ARROW
		case *ast.CallExpr:
			switch callee := typeutil.Callee(s.info, n); {
			case s.info.Types[n].Value != nil:
			case s.info.Types[n.Fun].IsType():
				cheap = cheap && flow.IntKind(s.info.TypeOf(n)) != nil
			case s.info.Types[n.Fun].IsBuiltin():
				_, channel := flow.Core(s.info.TypeOf(n.Args[0])).(*types.Chan)
				name := callee.Name()
				pure = pure && !channel && (name == "len" || name == "cap" || name == "min" || name == "max")
			case typeutil.StaticCallee(s.info, n) != nil && s.effects.ReadOnly(callee.(*types.Func)):
				cost := s.effects.OfFunc(callee.(*types.Func)).Cost
				cheap = cheap && !cost.Open && cost.Ops <= maxCheapCall
			default:
				pure = false
			}
		}
	}
	return pure, pure && cheap
}
