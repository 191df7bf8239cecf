package flow

import (
	"go/token"

	"golang.org/x/tools/go/ssa"
)

// A Counter is a variable that moves by a constant towards a bound. The loop goes
// on while Phi+Offset is short of Bound. Bound need not be invariant.
type Counter struct {
	Phi          *ssa.Phi
	Tested       ssa.Value // Phi+Offset
	Start, Bound ssa.Value
	Step, Offset int64
	Inclusive    bool

	// Test is the block that leaves the loop when the bound is reached. If Guard
	// is set, Test comes after the body, and Guard skips an empty loop.
	Test, Guard *ssa.BasicBlock
}

func findCounter(l *Loop) *Counter {
	if c := testedAfter(l); c != nil {
		return c
	}
	test := continuesIf(l, l.Header)
	if test == nil {
		return nil
	}
	if c := counterOf(l, test.X, test.Op, test.Y); c != nil {
		return c
	}
	return counterOf(l, test.Y, Mirror[test.Op], test.X)
}

// testedAfter recognises "if start < n { do { ... } while ++i < n }", which is
// how a range over an integer is built.
func testedAfter(l *Loop) *Counter {
	if len(l.Header.Preds) != 2 {
		return nil
	}
	guard, latch := l.Header.Preds[0], l.Header.Preds[1]
	if l.Has(guard) {
		guard, latch = latch, guard
	}
	before, after := continuesIf(l, guard), continuesIf(l, latch)
	if before == nil || after == nil || before.Op != token.LSS || after.Op != token.LSS || before.Y != after.Y {
		return nil
	}
	c := counterOf(l, after.X, token.LSS, after.Y)
	if c == nil || c.Step != 1 || c.Offset != 1 {
		return nil
	}
	tested, ok1 := IntConst(before.X)
	start, ok2 := IntConst(c.Start)
	if !ok1 || !ok2 || tested != start {
		return nil
	}
	c.Tested, c.Offset, c.Test, c.Guard = c.Phi, 0, latch, guard
	return c
}

// continuesIf returns the comparison on which b goes into the loop and not out.
func continuesIf(l *Loop, b *ssa.BasicBlock) *ssa.BinOp {
	test := Comparison(b)
	if test == nil || !l.Has(b.Succs[0]) || l.Has(b.Succs[1]) {
		return nil
	}
	return test
}

// Steps reports whether v changes by the same constant in every iteration.
func (l *Loop) Steps(v ssa.Value) bool {
	base, _ := splitOffset(v)
	_, step := l.induction(base)
	return step != 0
}

// induction returns v as a phi of the header, and its constant step, or else 0.
func (l *Loop) induction(v ssa.Value) (phi *ssa.Phi, step int64) {
	phi, ok := v.(*ssa.Phi)
	if !ok || phi.Block() != l.Header || IntKind(phi.Type()) == nil {
		return nil, 0
	}
	for i, p := range l.Header.Preds {
		if l.Has(p) {
			from, by := splitOffset(phi.Edges[i])
			if from != phi || by == 0 || step != 0 && by != step {
				return nil, 0
			}
			step = by
		}
	}
	return phi, step
}

func counterOf(l *Loop, tested ssa.Value, op token.Token, bound ssa.Value) *Counter {
	base, offset := splitOffset(tested)
	phi, step := l.induction(base)
	if step == 0 || l.Entry(phi) == nil {
		return nil
	}
	if step > 0 && op != token.LSS && op != token.LEQ || step < 0 && op != token.GTR && op != token.GEQ {
		return nil
	}
	return &Counter{
		Phi: phi, Tested: tested, Start: l.Entry(phi), Bound: bound, Step: step, Offset: offset,
		Inclusive: op == token.LEQ || op == token.GEQ, Test: l.Header,
	}
}

// splitOffset returns x and c such that v is x+c.
func splitOffset(v ssa.Value) (ssa.Value, int64) {
	if op, ok := v.(*ssa.BinOp); ok {
		x, constX := IntConst(op.X)
		y, constY := IntConst(op.Y)
		switch {
		case op.Op == token.ADD && constY:
			return op.X, y
		case op.Op == token.ADD && constX:
			return op.Y, x
		case op.Op == token.SUB && constY:
			return op.X, -y
		}
	}
	return v, 0
}

// Exact reports whether the counter meets any bound without stepping over it, so
// that it cannot wrap around.
func (c *Counter) Exact() bool { return !c.Inclusive && (c.Step == 1 || c.Step == -1) }

// Trips returns the number of iterations, if that is a constant.
func (c *Counter) Trips() (int64, bool) {
	start, ok1 := IntConst(c.Start)
	bound, ok2 := IntConst(c.Bound)
	span, step := bound-start-c.Offset, c.Step
	if step < 0 {
		span, step = -span, -step
	}
	if c.Inclusive {
		span++
	}
	return (max(span, 0) + step - 1) / step, ok1 && ok2
}
