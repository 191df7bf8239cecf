package extents

import (
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A subject is a parameter, a phi or a call's result. It is the same in every round.
type subject struct {
	frame  *frame
	value  ssa.Value
	result int
}

// A term is a subject that others are compared with.
type term struct {
	subject
	value form
}

// A comparison says that sign*(of - to) is at least 1 - slack.
type comparison struct {
	of, to subject
	sign   int64
}

// maxSlack is the last at which a comparison is kept.
const maxSlack = 2

// phis returns a block's integer phis, as they come in on an edge or, for -1, as themselves.
func (c *checker) phis(f *frame, b *ssa.BasicBlock, edge int) (list []term) {
	for _, instr := range b.Instrs {
		if phi, ok := instr.(*ssa.Phi); ok && isInt(phi.Type()) && len(b.Preds) > 1 {
			v := ssa.Value(phi)
			if edge >= 0 {
				v = phi.Edges[edge]
			}
			list = append(list, term{subject{f, phi, 0}, c.value(f, v)})
		}
	}
	return list
}

// compare visits each comparison of some new terms with the old ones and with each other.
func (c *checker) compare(old, added []term, visit func(key comparison, difference form)) {
	for i, of := range added {
		for _, to := range slices.Concat(old, added[:i]) {
			for _, sign := range []int64{1, -1} {
				if key := (comparison{of.subject, to.subject, sign}); c.slack[key] <= maxSlack {
					visit(key, form{}.plus(sign, of.value.minus(to.value)))
				}
			}
		}
	}
}

// assume adds terms, and the comparisons that have held so far.
func (c *checker) assume(s state, added []term) state {
	c.compare(s.terms, added, func(key comparison, difference form) { s = s.given(difference.add(c.slack[key] - 1)) })
	s.terms = slices.Concat(s.terms, added)
	return s
}

// weaken makes the comparisons hold for one way of reaching some terms.
func (c *checker) weaken(s state, added []term) {
	c.compare(s.terms, added, func(key comparison, difference form) {
		for c.slack[key] <= maxSlack && !c.proves(s, difference.add(c.slack[key]-1)) {
			c.slack[key], c.changed = c.slack[key]+1, true
		}
	})
}
