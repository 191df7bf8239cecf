package extents

import "golang.org/x/tools/go/ssa"

// A balance says that one counter of a loop has moved as far as one or two others together,
// as the output index of a merge has.
type balance struct {
	frame           *frame
	of, first, last *ssa.Phi // last may be nil
}

// maxCounters is the most phis of a loop among which balances are tried.
const maxCounters = 4

// balances visits those that have held so far. at gives each phi's value.
func (c *checker) balances(f *frame, header *ssa.BasicBlock, at func(*ssa.Phi) form, visit func(key balance, zero form)) {
	loop := c.fx.Nest(f.fn).Innermost(header)
	if loop == nil || loop.Header != header {
		return
	}
	var phis []*ssa.Phi
	for _, instr := range header.Instrs {
		if phi, ok := instr.(*ssa.Phi); ok && isInt(phi.Type()) && loop.Entry(phi) != nil && len(phis) < maxCounters {
			phis = append(phis, phi)
		}
	}
	moved := func(phi *ssa.Phi) form {
		if phi == nil {
			return nil
		}
		return at(phi).minus(c.value(f, loop.Entry(phi)))
	}
	for _, of := range phis {
		for i, first := range phis {
			for _, last := range append([]*ssa.Phi{nil}, phis[i+1:]...) {
				if key := (balance{f, of, first, last}); of != first && of != last && !c.broken[key] {
					visit(key, moved(of).minus(moved(first)).minus(moved(last)))
				}
			}
		}
	}
}

func (c *checker) assumeSums(f *frame, b *ssa.BasicBlock, s state) state {
	c.balances(f, b, func(phi *ssa.Phi) form { return c.value(f, phi) }, func(_ balance, zero form) { s = s.given(zero, form{}.minus(zero)) })
	return s
}

func (c *checker) weakenSums(f *frame, b *ssa.BasicBlock, edge int, s state) {
	c.balances(f, b, func(phi *ssa.Phi) form { return c.value(f, phi.Edges[edge]) }, func(key balance, zero form) {
		if !c.proves(s, zero, form{}.minus(zero)) {
			c.broken[key], c.changed = true, true
		}
	})
}
