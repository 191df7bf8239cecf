package flow

import (
	"slices"

	"golang.org/x/tools/go/ssa"
)

// order is where each instruction is in its block, and each block on the ways forward.
type order struct {
	places map[ssa.Instruction]int
	ranks  []int           // by the block's index; no way forward leads to a lower one
	leads  map[[2]int]bool // the answers so far, by the blocks' indices
}

// Place returns the index of an instruction in its block.
func (n *Nest) Place(instr ssa.Instruction) int {
	if _, known := n.places[instr]; !known {
		for i, other := range instr.Block().Instrs {
			n.places[other] = i
		}
	}
	return n.places[instr]
}

// Precedes reports whether every way to b goes through a first.
func (n *Nest) Precedes(a, b ssa.Instruction) bool {
	if a.Block() != b.Block() {
		return a.Block().Dominates(b.Block())
	}
	return n.Place(a) < n.Place(b)
}

// Leads reports whether b may come after a without any loop going round.
func (n *Nest) Leads(a, b ssa.Instruction) bool {
	if n.Precedes(a, b) || a.Block() == b.Block() {
		return n.Precedes(a, b)
	}
	pair := [2]int{a.Block().Index, b.Block().Index}
	leads, known := n.leads[pair]
	if !known {
		if n.leads == nil {
			n.leads = map[[2]int]bool{}
		}
		leads = n.reaches([]*ssa.BasicBlock{a.Block()}, []*ssa.BasicBlock{b.Block()})
		n.leads[pair] = leads
	}
	return leads
}

// InSequence reports whether one of some calls leads to another.
func (n *Nest) InSequence(calls []*ssa.Call) bool {
	var blocks []*ssa.BasicBlock
	seen := map[*ssa.BasicBlock]bool{}
	for _, call := range calls {
		if seen[call.Block()] {
			return true
		}
		seen[call.Block()], blocks = true, append(blocks, call.Block())
	}
	return len(blocks) > 1 && n.reaches(blocks, blocks)
}

// reaches reports whether a way forward leads from one of some blocks to one of the goals.
func (n *Nest) reaches(from, goals []*ssa.BasicBlock) bool {
	if n.ranks == nil {
		n.ranks = rank(from[0].Parent().Blocks)
	}
	last := 0
	for _, b := range goals {
		last = max(last, n.ranks[b.Index])
	}
	seen := map[*ssa.BasicBlock]bool{}
	for todo := slices.Clone(from); len(todo) > 0; todo = todo[1:] {
		for _, next := range todo[0].Succs {
			if !seen[next] && !next.Dominates(todo[0]) && n.ranks[next.Index] <= last {
				seen[next], todo = true, append(todo, next)
			}
		}
	}
	return slices.ContainsFunc(goals, func(b *ssa.BasicBlock) bool { return seen[b] })
}

// rank sorts blocks topologically. Those in or after a cycle that has no one header share the last rank.
func rank(blocks []*ssa.BasicBlock) []int {
	ranks, waits := slices.Repeat([]int{len(blocks)}, len(blocks)), make([]int, len(blocks))
	var sorted []*ssa.BasicBlock
	for _, b := range blocks {
		for _, pred := range b.Preds {
			if !b.Dominates(pred) {
				waits[b.Index]++
			}
		}
		if waits[b.Index] == 0 {
			sorted = append(sorted, b)
		}
	}
	for i := 0; i < len(sorted); i++ {
		ranks[sorted[i].Index] = i
		for _, next := range sorted[i].Succs {
			if next.Dominates(sorted[i]) {
				continue
			}
			if waits[next.Index]--; waits[next.Index] == 0 {
				sorted = append(sorted, next)
			}
		}
	}
	return ranks
}
