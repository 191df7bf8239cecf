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

// maxLimitBits is the size of the largest limit that the runtime counts to.
const maxLimitBits = 61

func (s *site) readCounter(stmt *ast.ForStmt) *plan.Refusal {
	h, c := &s.header, &plan.Counter{}
	h.init, h.post = stmt.Init, stmt.Post
	test, _ := ast.Unparen(stmt.Cond).(*ast.BinaryExpr)
	if c.Length = s.readLength(test, c); !c.Length {
		if refusal := s.readTest(stmt, test, c); refusal != nil {
			return refusal
		}
	}
	if limit := s.info.Types[h.limit].Value; limit != nil && constant.BitLen(constant.ToInt(limit)) > maxLimitBits {
		return s.refuse(plan.Uncounted, noTripCount, h.limit.Pos(), "its limit is too large ever to be reached", "give it a real limit")
	}

	// If a guard fails, the original loop evaluates all of these again.
	h.cheap = true
	for _, part := range []ast.Node{h.init, test, h.step} {
		pure, cheap := s.repeatable(part)
		if h.cheap = h.cheap && cheap; !pure {
			return s.refuse(plan.Uncounted, noTripCount, part.Pos(), "this part of the header may have effects", "compute it before the loop")
		}
	}
	if init, ok := h.init.(*ast.AssignStmt); h.init != nil &&
		(!ok || init.Tok != token.DEFINE && (init.Tok != token.ASSIGN || len(init.Lhs) > 1 || h.counter == nil || s.varOf(init.Lhs[0]) != h.counter)) {
		return s.refuse(plan.Uncounted, noTripCount, h.init.Pos(), "the header changes more than its counter", "move this statement before the loop")
	}

	c.Init, c.Tested, c.Limit, c.Step = s.spanOf(h.init), s.spanOf(h.tested), s.operand(h.limit), s.operand(h.step)
	if s.loop.Header.Counter = c; c.Length {
		return nil
	}
	c.Kind = types.Typ[flow.IntKind(h.counter.Type()).Kind()].Name()
	if init, ok := h.init.(*ast.AssignStmt); ok && len(init.Lhs) == 1 && s.varOf(init.Lhs[0]) == h.counter {
		first, ok := s.constant(init.Rhs[0])
		c.Plain = ok && first == 0 && h.step == nil && !c.Down && types.Identical(h.counter.Type(), types.Typ[types.Int])
	}
	return nil
}

// readTest finds the counter, and what it is compared with.
func (s *site) readTest(stmt *ast.ForStmt, test *ast.BinaryExpr, c *plan.Counter) *plan.Refusal {
	h := &s.header
	if h.post == nil && len(s.body) > 0 && !s.continues() {
		h.post, s.body = s.body[len(s.body)-1], s.body[:len(s.body)-1] // "for i < n { ...; i++ }"
	}
	if c.Down = s.readStep(h.post, stmt.Cond); h.counter == nil || flow.IntKind(h.counter.Type()) == nil {
		return s.uncounted(stmt.Pos(), "it does not step one integer counter")
	}
	if test == nil || flow.Mirror[test.Op] == token.ILLEGAL {
		return s.uncounted(stmt.Pos(), "its condition is not one comparison of "+h.counter.Name()+" with a limit")
	}
	h.tested, h.limit, c.Test = test.X, test.Y, test.Op.String()
	if !s.follows(h.tested) {
		h.tested, h.limit, c.Test = test.Y, test.X, flow.Mirror[test.Op].String()
	}
	if !s.follows(h.tested) || s.mentions(h.limit, h.counter) || h.step != nil && s.mentions(h.step, h.counter) {
		return s.uncounted(test.Pos(), h.counter.Name()+" does not move evenly towards a fixed limit")
	}
	return nil
}

func (s *site) isSliceLength(call *ast.CallExpr) bool {
	return typeutil.Callee(s.info, call) == types.Universe.Lookup("len") && s.isSlice(call.Args[0])
}

// readLength recognises "for len(rest) >= n", where the loop cuts rest from the front.
func (s *site) readLength(test *ast.BinaryExpr, c *plan.Counter) bool {
	if test == nil || test.Op != token.GTR && test.Op != token.GEQ && test.Op != token.NEQ {
		return false
	}
	call, ok := ast.Unparen(test.X).(*ast.CallExpr)
	if !ok || !s.isSliceLength(call) {
		return false
	}
	h, rest := &s.header, s.varOf(call.Args[0])
	if rest == nil || !s.isLocal(rest) || s.mentions(test.Y, rest) || s.findMutations(s.stmt).assigned[rest] == nil {
		return false
	}
	if h.post != nil {
		post, ok := h.post.(*ast.AssignStmt)
		if pure, _ := s.repeatable(h.post); !ok || !pure || len(post.Lhs) > 1 || s.varOf(post.Lhs[0]) != rest {
			return false
		}
		h.stepped, h.steps = []*types.Var{rest}, []extent{{post.Pos(), post.End()}}
	}
	h.shrinks, h.tested, h.limit = rest, test.X, test.Y
	c.Test, c.Down, c.Kind = test.Op.String(), true, "uint"
	return true
}

func (s *site) continues() bool {
	for branch, target := range s.exits.targets {
		if branch.Tok == token.CONTINUE && target == s.stmt {
			return true
		}
	}
	return false
}

// readStep sets the counter and its step, and reports whether that is subtracted.
func (s *site) readStep(post ast.Stmt, cond ast.Expr) (down bool) {
	h := &s.header
	switch n := post.(type) {
	case *ast.IncDecStmt:
		h.counter = s.varOf(n.X)
		return n.Tok == token.DEC
	case *ast.AssignStmt:
		at := s.counterAmong(n, cond)
		if at < 0 {
			return false
		}
		v := s.varOf(n.Lhs[at])
		sum, _ := ast.Unparen(n.Rhs[at]).(*ast.BinaryExpr)
		switch {
		case n.Tok == token.ADD_ASSIGN || n.Tok == token.SUB_ASSIGN:
			h.counter, h.step = v, n.Rhs[0]
			return n.Tok == token.SUB_ASSIGN
		case n.Tok != token.ASSIGN || sum == nil:
		case (sum.Op == token.ADD || sum.Op == token.SUB) && s.varOf(sum.X) == v:
			h.counter, h.step = v, sum.Y
			return sum.Op == token.SUB
		case sum.Op == token.ADD && s.varOf(sum.Y) == v:
			h.counter, h.step = v, sum.X
		}
	}
	return false
}

// counterAmong returns which of the variables that post assigns is tested, or -1, and
// notes the others.
func (s *site) counterAmong(post *ast.AssignStmt, cond ast.Expr) int {
	at := -1
	for i, target := range post.Lhs {
		v := s.varOf(target)
		if v == nil || cond == nil || len(post.Lhs) != len(post.Rhs) {
			return -1
		}
		if at < 0 && (len(post.Lhs) == 1 || s.mentions(cond, v)) {
			at = i
			continue
		}
		if pure, _ := s.repeatable(post.Rhs[i]); !pure || !s.isLocal(v) || flow.IntKind(v.Type()) == nil {
			return -1
		}
		s.header.stepped = append(s.header.stepped, v)
		s.header.steps = append(s.header.steps, extent{post.Rhs[i].Pos(), post.Rhs[i].End()})
	}
	return at
}

// follows reports whether e is the counter plus something that is not.
func (s *site) follows(e ast.Expr) bool {
	counter := s.header.counter
	sum, ok := ast.Unparen(e).(*ast.BinaryExpr)
	if !ok || !flow.Wide(counter.Type()) {
		return s.varOf(e) == counter
	}
	return (sum.Op == token.ADD || sum.Op == token.SUB) && s.follows(sum.X) && !s.mentions(sum.Y, counter) ||
		sum.Op == token.ADD && s.follows(sum.Y) && !s.mentions(sum.X, counter)
}

func (s *site) operand(e ast.Expr) plan.Operand {
	if e == nil {
		return plan.Operand{}
	}
	op := plan.Operand{Span: s.spanOf(e), Constant: s.info.Types[e].Value != nil}
	for n := range ast.Preorder(e) {
		if shift, ok := n.(*ast.BinaryExpr); ok && (shift.Op == token.SHL || shift.Op == token.SHR) && s.info.Types[shift].Value == nil {
			op.Untyped = true // in "1 << n" the 1 gets the counter's type
		}
	}
	return op
}
