package symbolic

import (
	"cmp"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// A value inside a loop is first found in terms of the loop's phis. One that grows by
// the same step each time round is then replaced by its closed form.

type induction struct{ entry, step *Expr }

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
	if l.Entry(v) == nil {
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
	} else if l == f.Site {
		return NewInput(f.Number(v)) // as an input, the phi stands for its first value
	}
	return f.choose(f.ways(v, "", func(pred *ssa.BasicBlock) bool { return !l.Has(pred) }), f.Name(v)+"entry", false)
}

// induction returns nil unless a phi grows evenly.
func (f *Frame) induction(v *ssa.Phi) *induction {
	in, ok := f.inductions[v]
	if ok {
		return in
	}
	f.inductions[v] = nil
	l := f.Nest.Innermost(v.Block())
	entry, next := f.entry(l, v), f.choose(f.ways(v, "", l.Has), f.Name(v)+"next", false)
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

// Step returns what each iteration of the site adds to an integer phi, or cuts from the
// front of a slice. It is nil unless that is always the same.
func (f *Frame) Step(v *ssa.Phi) *Expr {
	if f.raw(v, "") == nil || f.induction(v) == nil || !f.induction(v).step.Fixed() {
		return nil
	}
	step := f.induction(v).step
	if flow.IntKind(v.Type()) != nil && (kindName(v.Type()) == "int64" || kindName(v.Type()) == "uint64") {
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
			if from == c.exit && b == done || len(done.Preds) == 1 && done.Dominates(cmp.Or(from, b)) {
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
