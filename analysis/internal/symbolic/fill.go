package symbolic

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// A Fill is a nest of loops that stores to the first Count elements of a slice or array.
type Fill struct {
	Of, Count *Expr
	Loop      *flow.Loop // the outermost
}

// Fill returns what a store is sure to have covered once the loops around it have
// ended, or nil.
func (f *Frame) Fill(store *ssa.Store) *Fill {
	at, ok := store.Addr.(*ssa.IndexAddr)
	if !ok {
		return nil
	}
	return f.fill(at, store.Block(), store.Block())
}

// fill is given the block that each iteration of the innermost loop must pass.
func (f *Frame) fill(at *ssa.IndexAddr, home, passed *ssa.BasicBlock) *Fill {
	addr := f.Value(at, home)
	if addr == nil || addr.Op != Elem { // an address from before the loop is an input
		return nil
	}
	out := &Fill{Of: addr.Args[0], Count: Const(1)}
	rest, width, l := addr.Args[1], Const(1), f.Nest.Innermost(passed)
	for ; !rest.Is(0); l = out.Loop.Parent {
		if l == nil || l == f.Site || !f.runsThrough(l, passed) {
			return nil
		}
		t := f.closed(f.counter(l, home), home)
		if t == nil || t.Op != Counter || !t.tally().Fixed() {
			return nil
		}
		var by *Expr
		if by, rest = rest.split(t); !Same(by, width) {
			return nil
		}
		// A negative limit leaves nothing filled, and the count says so.
		trips := t.tally()
		if t.Args[0].Is(0) && t.Args[2].Is(1) && t.Test() == token.LSS {
			trips = t.Args[1]
		}
		out.Count, width, out.Loop, passed = out.Count.Times(t.tally()), width.Times(trips), l, l.Way()
	}
	if out.Loop == nil || out.Count == nil {
		return nil
	}
	if out.Of.Fixed() {
		return out
	}
	// A whole row of an array of arrays.
	row, ok := at.X.(*ssa.IndexAddr)
	if _, array := flow.Core(at.X.Type()).(*types.Pointer); !ok || !array || !Same(out.Count, f.Length(row, home)) {
		return nil
	}
	return f.fill(row, home, out.Loop.Way())
}

// runsThrough reports whether a loop passes b for each value of its counter.
func (f *Frame) runsThrough(l *flow.Loop, b *ssa.BasicBlock) bool {
	c := f.count(l)
	return c != nil && l.AlwaysPasses(b) && !slices.ContainsFunc(l.Blocks, func(from *ssa.BasicBlock) bool {
		return from != c.exit && slices.ContainsFunc(from.Succs, func(to *ssa.BasicBlock) bool { return !l.Has(to) })
	})
}
