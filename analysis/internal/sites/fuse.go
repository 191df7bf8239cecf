package sites

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/internal/plan"
)

// checkFusing guards the loop if the plan parts a float product from its sum.
func (s *site) checkFusing() *plan.Refusal {
	side := func(instr ssa.Instruction) int {
		switch pos := s.posOf(instr); {
		case s.inside[instr] && s.isParallel(pos):
			return 1
		case s.inside[instr]:
			return 2
		case inAny(s.exits.extents, pos):
			return 3
		}
		return 0
	}
	guard := func(pos token.Pos, why string) {
		if !s.loop.Unfused {
			s.loop.Unfused = true
			s.notes = append(s.notes, s.note(pos, "guard: only on builds that do not fuse multiply and add; "+why))
		}
	}
	for _, b := range s.fn.Blocks {
		for _, sum := range b.Instrs {
			for _, addend := range s.effects.Addends(sum) {
				for _, origin := range s.effects.Origins(addend) {
					if effects.IsProduct(origin) && side(origin.(ssa.Instruction)) != side(sum) {
						guard(s.posOf(sum), "this sum is parted from a product")
					}
				}
			}
		}
	}
	for fn, t := range s.twins {
		if sum := s.effects.Summary(fn); slices.Contains(s.loop.Twins, t.plan) && (sum.Products || sum.Adds) {
			guard(s.stmt.Pos(), "a cancellable copy of a callee may not be inlined")
		}
	}
	if s.declOf(s.fn) != nil && s.fusesWithCallers(s.fn) {
		if s.fn.Object().Exported() && s.pass.Pkg.Name() != "main" {
			return s.refuse(plan.Unsupported, "could change float rounding in callers", s.fn.Pos(),
				s.fn.Name()+" is small enough to inline, which lets the compiler fuse its float arithmetic with a caller's; a hook would end that",
				"mark the function //go:noinline")
		}
		guard(s.fn.Pos(), "this function's arithmetic may be fused with its callers'")
	}
	return nil
}

func (p *planner) fusesWithCallers(fn *ssa.Function) bool {
	sum := p.effects.Summary(fn)
	return sum.Products || sum.Adds
}
