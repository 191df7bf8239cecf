package symbolic

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// A value inside a loop is first found in terms of the loop's phis. One that grows by
// the same step each time round is then replaced by its closed form.

type induction struct{ entry, step *Expr }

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

func (f *Frame) placeholder(v *ssa.Phi) *Expr {
	if !slices.Contains(f.phis, v) {
		f.phis = append(f.phis, v)
	}
	return build(Expr{Op: phi, N: slices.Index(f.phis, v)})
}

func (f *Frame) loopOf(placeholder *Expr) *flow.Loop {
	return f.Nest.Innermost(f.phis[placeholder.N].Block())
}

func (f *Frame) dependsOn(e *Expr, l *flow.Loop) bool {
	return e.Contains(func(part *Expr) bool { return part.Op == phi && f.loopOf(part) == l })
}

// advancing returns a slice that a loop may cut from the front, as in "s = s[n:]". Its
// placeholder is the offset from where it began.
func (f *Frame) advancing(v *ssa.Phi) *Expr {
	l := f.Nest.Innermost(v.Block())
	if l == f.Site || l.Entry(v) == nil {
		return nil
	}
	for i, pred := range v.Block().Preds {
		if cut, ok := v.Edges[i].(*ssa.Slice); l.Has(pred) && (!ok || cut.X != v || cut.High != nil || cut.Max != nil) {
			return nil
		}
	}
	entry, at := f.entry(l, v), f.placeholder(v)
	return entry.window(at, entry.Len().Minus(at), entry.Cap().Minus(at))
}

func (f *Frame) entry(l *flow.Loop, v *ssa.Phi) *Expr {
	if l == f.Site && l.Entry(v) != nil {
		return f.raw(l.Entry(v), "")
	}
	return f.choose(f.ways(v, "", func(pred *ssa.BasicBlock) bool { return !l.Has(pred) }), f.name(v)+"entry", false)
}

// induction returns nil unless a phi grows evenly.
func (f *Frame) induction(v *ssa.Phi) *induction {
	in, ok := f.inductions[v]
	if ok {
		return in
	}
	f.inductions[v] = nil
	l := f.Nest.Innermost(v.Block())
	entry, next := f.entry(l, v), f.choose(f.ways(v, "", l.Has), f.name(v)+"next", false)
	step := next.Minus(f.placeholder(v))
	if own := f.raw(v, ""); own != nil && own.Op == Window {
		if entry, step = Const(0), nil; next != nil && next.Op == Window {
			step = next.Args[1].Minus(own.Args[1])
		}
	}
	if entry != nil && step != nil && !f.dependsOn(step, l) && !step.Has(Below, Either) {
		f.inductions[v] = &induction{entry, step}
	}
	return f.inductions[v]
}

// Step returns what each iteration of the site adds to one of its phis, or nil.
func (f *Frame) Step(v *ssa.Phi) *Expr {
	if flow.IntKind(v.Type()) == nil || f.induction(v) == nil || !f.induction(v).step.Fixed() {
		return nil
	}
	step := f.induction(v).step
	if kind := kindName(v.Type()); kind == "int64" || kind == "uint64" {
		return step.fit("int64")
	}
	return step
}

// after returns a phi's value once its loop has gone round n times.
func (f *Frame) after(placeholder, n *Expr) *Expr {
	in := f.induction(f.phis[placeholder.N])
	if in == nil {
		return nil
	}
	return in.entry.Plus(in.step.Times(n))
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

var negated = map[token.Token]token.Token{
	token.LSS: token.GEQ, token.LEQ: token.GTR, token.GTR: token.LEQ, token.GEQ: token.LSS, token.EQL: token.NEQ, token.NEQ: token.EQL,
}

func (f *Frame) countBy(l *flow.Loop, b *ssa.BasicBlock) *count {
	test := comparison(b)
	if test == nil || flow.IntKind(test.X.Type()) == nil || l.Has(b.Succs[0]) == l.Has(b.Succs[1]) {
		return nil
	}
	c := &count{test: test.Op, exit: b, body: b.Succs[0]}
	if !l.Has(c.body) {
		c.test, c.body = negated[c.test], b.Succs[1]
	}
	if len(c.body.Preds) != 1 {
		c.body = nil
	}
	tested, limit := test.X, test.Y
	if !f.dependsOn(f.use(tested, "", b), l) {
		tested, limit, c.test = limit, tested, flow.Mirror[c.test]
	}
	if f.dependsOn(f.use(limit, "", b), l) {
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
	}).Split(n)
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

// leave replaces the phis of loops that b is not in by their final values. If from is not
// nil, b is being entered from there.
func (f *Frame) leave(e *Expr, b, from *ssa.BasicBlock) *Expr {
	left := func(part *Expr) bool { return part.Op == phi && f.loopOf(part) != f.Site && !f.loopOf(part).Has(b) }
	for e.Contains(left) {
		e = e.Replace(func(part *Expr) (*Expr, bool) {
			if !left(part) {
				return nil, false
			}
			l := f.loopOf(part)
			c := f.count(l)
			if c == nil {
				return nil, true
			}
			done := c.exit.Succs[0]
			if l.Has(done) {
				done = c.exit.Succs[1]
			}
			n := c.trips()
			if l.Counter != nil && l.Counter.Guard != nil && c.body == l.Header {
				n = n.Add(-1)
			}
			if from == c.exit && b == done || len(done.Preds) == 1 && done.Dominates(b) {
				if !n.Has(Below, Either) {
					return f.after(part, n), true
				}
			}
			return nil, true
		})
	}
	return e
}

// closed replaces the phis of the loops around b by their closed forms.
func (f *Frame) closed(e *Expr, b *ssa.BasicBlock) *Expr {
	for e.Has(phi) || e != nil && e.Op == Elem && e.Args[2].Has(phi) {
		e = e.Replace(func(part *Expr) (*Expr, bool) {
			if part.Op != phi {
				return nil, false
			}
			return f.after(part, f.counter(f.loopOf(part), b)), true
		})
	}
	return e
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
	name := f.name(l.Header.Instrs[0]) + "loop"
	if c.body == nil || !c.body.Dominates(b) {
		return node(Below, name+"test", c.trips().Add(1))
	}
	return build(Expr{Op: Counter, Name: name, N: int(c.test), Args: []*Expr{c.start, c.limit, c.step}})
}

// Trips returns the most iterations of a loop within the frame, or nil.
func (f *Frame) Trips(l *flow.Loop) *Expr { return f.closed(f.count(l).trips(), l.Header) }
