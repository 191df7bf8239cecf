package effects

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// A prefix is all that can run up to and in a loop, solved. The next loop of the function
// usually comes after all of that, and then only the code between them is left to solve.
type prefix struct {
	*solver
	blocks map[*ssa.BasicBlock]bool
	loop   *flow.Loop // the outermost around the latest; each block leads to each of its own
}

// prefixOf returns the prefix of a loop. It holds until the next call.
func (p *Package) prefixOf(loop *flow.Loop) *prefix {
	for loop.Parent != nil {
		loop = loop.Parent
	}
	x := p.prefix
	if x != nil && x.loop == loop {
		return x
	}
	p.prefix = nil // until it is whole again, in case of a bug
	if x == nil || !x.extend(loop) {
		x = &prefix{solver: p.newSolver(nil), blocks: map[*ssa.BasicBlock]bool{}}
		x.extend(loop)
	}
	p.prefix = x
	return x
}

// extend moves on to another loop, and reports false unless that follows the latest.
func (x *prefix) extend(loop *flow.Loop) bool {
	if x.blocks[loop.Header] {
		return false
	}
	more := blocksLeadingTo(loop.Header, x.blocks)
	if x.loop != nil && !slices.ContainsFunc(more, func(b *ssa.BasicBlock) bool { return slices.ContainsFunc(b.Preds, x.loop.Has) }) {
		return false
	}
	for _, b := range more {
		x.blocks[b] = true
	}
	first := len(x.instrs)
	x.include(flow.Instructions(more))
	x.loop, x.settled, x.disturbed = loop, len(x.allocs), false
	// No earlier instruction uses a later one's value, so only the heap can bring it news.
	if x.solveFrom(first, false); x.disturbed && first > 0 {
		x.solve(false)
	}
	return true
}

// blocksLeadingTo returns b and the blocks that lead to it, less the known ones and theirs.
func blocksLeadingTo(b *ssa.BasicBlock, known map[*ssa.BasicBlock]bool) []*ssa.BasicBlock {
	list, seen := []*ssa.BasicBlock{b}, map[*ssa.BasicBlock]bool{b: true}
	for i := 0; i < len(list); i++ {
		for _, pred := range list[i].Preds {
			if !seen[pred] && !known[pred] {
				seen[pred], list = true, append(list, pred)
			}
		}
	}
	slices.SortFunc(list, func(a, b *ssa.BasicBlock) int { return a.Index - b.Index })
	return list
}
