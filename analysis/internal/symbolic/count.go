package symbolic

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// A count says how often a loop goes round, at most.
type count struct {
	start, limit, step *Expr
	test               token.Token

	exit *ssa.BasicBlock // where the test is
	body *ssa.BasicBlock // dominates what runs only after the test has passed
}

func (c *count) trips() *Expr {
	if c == nil {
		return nil
	}
	return trips(c.start, c.test.String(), c.limit, c.step)
}

// count finds a test that every way round a loop has to pass.
func (f *Frame) count(l *flow.Loop) *count {
	c, ok := f.loops[l]
	if ok {
		return c
	}
	f.loops[l] = nil
	if rotated := l.Counter; rotated != nil && rotated.Guard != nil {
		if c = (&count{f.ordered(rotated.Start, rotated.Guard), f.ordered(rotated.Bound, rotated.Guard), Const(1), token.LSS, rotated.Test, l.Header}); c.limit == nil {
			c = nil
		}
	}
	for _, b := range l.Blocks {
		if c == nil && f.Nest.Innermost(b) == l && l.AlwaysPasses(b) {
			c = f.countBy(l, b)
		}
	}
	f.loops[l] = c
	return c
}

func (f *Frame) countBy(l *flow.Loop, b *ssa.BasicBlock) *count {
	test := flow.Comparison(b)
	if test == nil || flow.IntKind(test.X.Type()) == nil || l.Has(b.Succs[0]) == l.Has(b.Succs[1]) {
		return nil
	}
	c := &count{test: test.Op, exit: b, body: b.Succs[0]}
	if !l.Has(c.body) {
		c.test, c.body = flow.Negation[c.test], b.Succs[1]
	}
	if len(c.body.Preds) != 1 {
		c.body = nil
	}
	tested, limit := test.X, test.Y
	if !f.dependsOn(f.use(tested, "", b), l) {
		tested, limit, c.test = limit, tested, flow.Mirror[c.test]
	} else if f.dependsOn(f.use(limit, "", b), l) {
		return f.countDown(l, c, test)
	}
	c.limit = f.ordered(limit, b)
	return f.finishCount(l, c, f.use(tested, "", b), tested.Type())
}

// countDown handles a test in which both sides move, such as "i < j".
func (f *Frame) countDown(l *flow.Loop, c *count, test *ssa.BinOp) *count {
	if kindName(test.X.Type()) != "int" || c.test == token.NEQ {
		return nil
	}
	x, y := f.linear(l, f.use(test.X, "", c.exit)), f.linear(l, f.use(test.Y, "", c.exit))
	if x == nil || y == nil {
		return nil
	}
	// Each has to move towards the other, or one might wrap around before they meet.
	a, fixedX := x.step.Constant()
	b, fixedY := y.step.Constant()
	if rising := c.test == token.LSS || c.test == token.LEQ; !fixedX || !fixedY || (a > 0) != rising || (b < 0) != rising {
		return nil
	}
	if x.entry.Has(Below, Either) || y.entry.Has(Below, Either) {
		return nil // it might be chosen anew in each iteration
	}
	c.start, c.limit, c.step = x.entry, y.entry, Const(a-b)
	return c
}

// linear returns e as an induction of a loop, or nil.
func (f *Frame) linear(l *flow.Loop, e *Expr) *induction {
	n := node(Below, "n", Const(0))
	step, entry := e.Replace(func(part *Expr) (*Expr, bool) {
		if part.Op == phi && f.loopOf(part) == l {
			return f.after(part, n), true
		}
		return nil, false
	}).split(n)
	mentions := func(part *Expr) bool { return Same(part, n) }
	if step == nil || step.Is(0) || step.Contains(mentions) || entry.Contains(mentions) {
		return nil
	}
	return &induction{entry, step}
}

func (f *Frame) finishCount(l *flow.Loop, c *count, tested *Expr, t types.Type) *count {
	in := f.linear(l, tested)
	// What is chosen anew in each iteration would not move evenly.
	if in == nil || c.limit == nil || flow.Mirror[c.test] == token.ILLEGAL || tested.Has(Below, Either) || c.test == token.NEQ && c.limit.Has(Below, Either) {
		return nil
	}
	c.start, c.step = in.entry, in.step
	if kind := kindName(t); kind != "int" {
		fit := func(e *Expr) *Expr {
			if _, narrow := Ranges[kind]; narrow {
				e = e.fit(kind)
			}
			return e.ordered(t)
		}
		c.start = fit(c.start)
		// The counter must not wrap as it steps over the limit.
		if exact := c.test == token.NEQ || c.test == token.LSS && c.step.Is(1) || c.test == token.GTR && c.step.Is(-1); !exact {
			c.limit = fit(c.limit.Plus(c.step)).Minus(c.step)
		}
	}
	if c.start == nil || c.limit == nil {
		return nil
	}
	return c
}

// counter returns the number of a loop's iteration, as seen from one of its blocks.
func (f *Frame) counter(l *flow.Loop, b *ssa.BasicBlock) *Expr {
	if l == f.Site {
		return NewIteration()
	}
	c := f.count(l)
	if c == nil {
		return nil
	}
	name := f.Name(l.Header.Instrs[0]) + "loop"
	if c.body == nil || !c.body.Dominates(b) {
		return node(Below, name+"test", c.trips().Add(1))
	}
	limit := c.limit
	for at := b; at != c.body && at.Idom() != nil; at = at.Idom() {
		if len(at.Preds) == 1 {
			if tighter := f.limitOn(l, c, at); tighter != nil {
				limit = node(Min, "", limit, tighter)
			}
		}
	}
	return build(Expr{Op: Counter, Name: name, N: int(c.test), Args: []*Expr{c.start, limit, c.step}})
}

// limitOn returns the limit that the branch into b puts on a rising counter, as
// "x < w" does in "for x := x0; x < x0+8 && x < w; x++".
func (f *Frame) limitOn(l *flow.Loop, c *count, b *ssa.BasicBlock) *Expr {
	fork := b.Preds[0]
	test := flow.Comparison(fork)
	if test == nil || c.test != token.LSS && c.test != token.LEQ || !types.Identical(test.X.Type(), types.Typ[types.Int]) {
		return nil
	}
	op, tested, limit := test.Op, f.use(test.X, "", fork), f.use(test.Y, "", fork)
	if b != fork.Succs[0] {
		op = flow.Negation[op]
	}
	if !f.dependsOn(tested, l) {
		op, tested, limit = flow.Mirror[op], limit, tested
	}
	moves := func(part *Expr) bool {
		return part.Op == Below || part.Op == Either || part.Op == phi && l.Has(f.loopOf(part).Header)
	}
	in := f.linear(l, tested)
	if op != token.LSS && op != token.LEQ || in == nil || !Same(in.step, c.step) || limit.Contains(moves) || in.entry.Contains(moves) {
		return nil
	}
	if !Same(in.entry, c.start) {
		limit = limit.Minus(in.entry.fit("int")).Plus(c.start) // a huge entry might wrap
	}
	if op == c.test {
		return limit
	}
	if op == token.LEQ {
		return limit.Add(1)
	}
	return limit.Add(-1)
}

// Span returns the distance that the counter of a loop within the frame covers, or nil.
func (f *Frame) Span(l *flow.Loop) *Expr {
	c := f.count(l)
	if c == nil {
		return nil
	}
	span := c.limit.Minus(c.start)
	if by, _ := c.step.Constant(); by < 0 {
		span = span.Times(Const(-1))
	} else if by == 0 && c.test != token.LSS && c.test != token.LEQ {
		return nil
	}
	if c.test == token.LEQ || c.test == token.GEQ {
		span = span.Add(1)
	}
	return f.closed(span, l.Header)
}
