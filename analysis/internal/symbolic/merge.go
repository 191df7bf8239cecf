package symbolic

import (
	"go/token"
	"go/types"
	"slices"
	"strconv"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// A way is a value that comes out of a block: along the edge to another, or returned.
type way struct {
	from, to *ssa.BasicBlock
	value    *Expr
}

func (f *Frame) merge(v *ssa.Phi, path string) *Expr {
	b := v.Block()
	if l := f.Nest.Innermost(b); l != nil && l.Header == b {
		if flow.IsSlice(v.Type()) {
			return f.advancing(v)
		} else if flow.IntKind(v.Type()) == nil {
			return nil
		}
		return f.placeholder(v)
	}
	return f.choose(f.ways(v, path, func(*ssa.BasicBlock) bool { return true }), f.Name(v)+path, types.Identical(v.Type(), types.Typ[types.Int]))
}

// ways returns the values that come to a phi from the chosen predecessors.
func (f *Frame) ways(v *ssa.Phi, path string, chosen func(*ssa.BasicBlock) bool) (ways []way) {
	b := v.Block()
	for i, pred := range b.Preds {
		if chosen(pred) {
			ways = append(ways, way{pred, b, f.leave(f.raw(v.Edges[i], path), b, pred)})
		}
	}
	// A range over an integer is skipped if it is empty, which is the same as no trips.
	return slices.DeleteFunc(slices.Clone(ways), func(skip way) bool {
		return slices.ContainsFunc(ways, func(w way) bool {
			l := f.Nest.Innermost(w.from)
			if l == nil || l.Counter == nil || l.Counter.Guard != skip.from || l.Counter.Test != w.from || l.Has(b) {
				return false
			}
			n := f.count(l).trips()
			return n != nil && Same(skip.value, w.value.Replace(func(part *Expr) (*Expr, bool) { return Const(0), Same(part, n) }))
		})
	})
}

// choose returns a value that is one of the ways'. With plain set they are integers that
// need no Fit, so that a branch on two of them may be a minimum or a maximum.
func (f *Frame) choose(ways []way, name string, plain bool) *Expr {
	if len(ways) == 0 {
		return nil
	}
	if e := f.extremum(ways); plain && e != nil {
		return e
	}
	e := ways[0].value
	for i, w := range ways[1:] {
		e = either(name+strconv.Itoa(i), e, w.value)
	}
	return e
}

func either(name string, a, b *Expr) *Expr {
	switch {
	case a == nil || b == nil:
		return nil
	case Same(a, b):
		return a
	case a.Op == Window && b.Op == Window && Same(a.Args[0], b.Args[0]):
		return a.Args[0].window(either(name+"o", a.Args[1], b.Args[1]), either(name+"l", a.Args[2], b.Args[2]), either(name+"c", a.Args[3], b.Args[3]))
	}
	return node(Either, name, a, b)
}

// extremum recognises "if x < y { x } else { y }" and its variants.
func (f *Frame) extremum(ways []way) *Expr {
	if len(ways) != 2 {
		return nil
	}
	fork := ways[0].from
	for fork != nil && !fork.Dominates(ways[1].from) {
		fork = fork.Idom()
	}
	test := flow.Comparison(fork)
	if test == nil || !f.inside(test) {
		return nil
	}
	takes := func(w way, succ *ssa.BasicBlock) bool {
		return w.from == fork && w.to == succ || len(succ.Preds) == 1 && succ.Dominates(w.from)
	}
	then, els := ways[0], ways[1]
	if !takes(then, fork.Succs[0]) {
		then, els = els, then
	}
	if !takes(then, fork.Succs[0]) || !takes(els, fork.Succs[1]) {
		return nil
	}
	x, y := f.ordered(test.X, fork), f.ordered(test.Y, fork)
	switch test.Op {
	case token.GTR, token.GEQ:
		x, y = y, x
	case token.EQL, token.NEQ:
		return nil
	}
	switch {
	case Same(then.value, x) && Same(els.value, y):
		return node(Min, "", x, y)
	case Same(then.value, y) && Same(els.value, x):
		return node(Max, "", x, y)
	}
	return nil
}
