package sites

import (
	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// covered reports whether an iteration that does not fail touches every element
// of a write's footprint. Only then can those be saved beforehand without racing
// with a goroutine that owns the elements which the loop skips.
func (s *site) covered(w *use) bool {
	nest := s.effects.Nest(s.fn)
	l, key := nest.Innermost(w.event.Instr.Block()), w.footprint.Key()
	touches := map[*ssa.BasicBlock]bool{}
	for _, u := range s.uses {
		_, call := u.event.Instr.(ssa.CallInstruction) // a callee may skip its access
		if b := u.event.Instr.Block(); !call && u.footprint != nil && u.footprint.Exact && nest.Innermost(b) == l && u.footprint.Key() == key {
			touches[b] = true
		}
	}
	if len(touches) == 0 {
		return false
	}
	for ; l != s.cycle; l = l.Parent {
		if !alwaysPasses(l, touches) || !s.runsToItsEnd(l) {
			return false
		}
		touches = map[*ssa.BasicBlock]bool{l.Header: true, l.Counter.Guard: true}
	}
	return alwaysPasses(l, touches)
}

// alwaysPasses reports whether every way round l goes through one of the blocks.
func alwaysPasses(l *flow.Loop, blocks map[*ssa.BasicBlock]bool) bool {
	seen := map[*ssa.BasicBlock]bool{}
	for todo := []*ssa.BasicBlock{l.Header}; len(todo) > 0; todo = todo[1:] {
		if blocks[todo[0]] {
			continue
		}
		for _, next := range todo[0].Succs {
			if next == l.Header {
				return false
			}
			if l.Has(next) && !seen[next] {
				seen[next], todo = true, append(todo, next)
			}
		}
	}
	return true
}

// runsToItsEnd reports whether an inner loop is left only by its counter's test,
// or by leaving the site.
func (s *site) runsToItsEnd(l *flow.Loop) bool {
	for _, b := range l.Blocks {
		for _, next := range b.Succs {
			if !l.Has(next) && b != l.Counter.Test && s.cycle.Has(next) {
				return false
			}
		}
	}
	return true
}
