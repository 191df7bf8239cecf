package sites

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/guard"
	"github.com/detpar/detpar/internal/plan"
)

// measure collects an iteration's instructions and their cost. Besides the cycle
// there are paths that end in a panic or a tail.
func (s *site) measure() *plan.Refusal {
	s.inside = map[ssa.Instruction]bool{}
	blocks := slices.Clone(s.cycle.Blocks)
	seen := map[*ssa.BasicBlock]bool{}
	for i := 0; i < len(blocks); i++ {
		for _, next := range blocks[i].Succs {
			if seen[next] || s.cycle.Has(next) || !s.cycle.Header.Dominates(next) {
				continue
			}
			if pos := s.effects.Pos(next.Instrs[0]); !pos.IsValid() || flow.Within(flow.BodyOf(s.stmt), pos) {
				seen[next], blocks = true, append(blocks, next)
			}
		}
	}
	for _, b := range blocks {
		for _, instr := range b.Instrs {
			pos := s.posOf(instr)
			if s.inTail(pos) || s.cycle.Invariant(instr) || steers(instr) || !s.cycle.Has(b) && !flow.Within(flow.BodyOf(s.stmt), pos) {
				continue
			}
			s.inside[instr], s.instrs = true, append(s.instrs, instr)
		}
	}
	return s.weigh()
}

// findEffects refuses a body that holds a fence.
func (s *site) findEffects() *plan.Refusal {
	if cause := s.effects.BuildDependent(s.fn, s.stmt); cause != nil {
		return &plan.Refusal{Kind: plan.Fence, Summary: dependsOnTags, Chain: chain(cause),
			Try: "move the loop to a file with the same constraint"}
	}

	// Before Go 1.22 a range clause has one variable for all iterations. That is
	// as good as one each, unless its address is kept.
	var shared []*ssa.Alloc
	instrs := slices.Clone(s.instrs)
	for _, v := range []*types.Var{s.header.key, s.header.value} {
		if v == nil {
			continue
		}
		for _, cell := range s.indexOf(s.fn).allocs[v.Pos()] {
			if !s.inside[cell] {
				shared, instrs = append(shared, cell), append(instrs, cell)
			}
		}
	}
	s.loop.Digest = s.effects.Digest(s.around[1], func() {
		if s.options.Iterator != nil {
			s.effects.IteratorOf(s.options.Driver.Call.Value) // which consults it
		}
		if s.region = s.effects.Region(s.cycle, instrs, s.options); s.region.Fence == nil {
			s.scope = &guard.Scope{Package: s.pass.Pkg, Type: s.typeOfRoot, Name: s.nameOfRoot, Stable: s.stable}
			s.findOpens()
		}
	})
	if s.region.Fence != nil {
		return fenced(s.region.Fence)
	}
	for _, cell := range shared {
		if s.region.Outlives(cell) {
			return s.refuse(plan.Dependence, sharesVariable, cell.Pos(),
				"before Go 1.22 all iterations share "+cell.Comment+", and the body keeps its address",
				"start the body with "+cell.Comment+" := "+cell.Comment+", if each is meant to have its own")
		}
	}
	return nil
}

func fenced(cause *effects.Cause) *plan.Refusal {
	return &plan.Refusal{Kind: plan.Fence, Summary: holdsFence, Chain: chain(cause),
		Try: "do the heavy work in a loop of its own, or keep this one sequential with //detpar:off"}
}

// inHeader reports whether pos is not in the statements that the stages divide.
func (s *site) inHeader(pos token.Pos) bool { return !flow.Within(extentOf(s.body), pos) }

func (s *site) isParallel(pos token.Pos) bool { return s.inHeader(pos) || inAny(s.parallel, pos) }

func (s *site) defers() bool { return s.indexOf(s.host).defers }
