package effects

import (
	"math"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// spareRounds bounds the rounds of a recursive group, beyond one for each member.
const spareRounds = 32

// underWay reports whether fn is in a recursive group that has yet to settle.
func (p *Package) underWay(fn *ssa.Function) bool {
	return p.states[fn] != nil && p.states[fn].index >= 0
}

func (p *Package) visit(st *state) {
	p.stack = append(p.stack, st)
	outer := p.low
	p.low = math.MaxInt
	p.guarded(st, func() { p.start(st) })
	if p.low < st.index {
		p.low = min(outer, p.low)
		return // part of a group that an earlier function heads
	}

	group, recursive := slices.Clone(p.stack[st.index:]), p.low == st.index
	if recursive {
		p.settle(group)
	}
	p.stack = p.stack[:st.index]
	for _, member := range group {
		member.index = -1
		if recursive {
			member.summary.Recursive, member.summary.Cost = true, Cost{Ops: guessedTrips * callOps, Open: true}
			member.summary.Endless = p.causeAt(member.fn, member.fn.Pos(), "is recursive")
		}
	}
	for _, member := range group {
		p.guarded(member, func() { p.finish(member.fn, &member.summary, member.work) })
		member.work, member.complete = nil, true
	}
	p.digestGroup(group)
	p.low = outer
}

// settle repeats a recursive group until its summaries stay the same, or fences it.
func (p *Package) settle(group []*state) {
	if p.converges(group) {
		return
	}
	for _, member := range group {
		if member.summary.Fence == nil {
			member.summary = Summary{Fence: p.causeAt(member.fn, member.fn.Pos(), "is part of a recursion that is too tangled to follow")}
		}
	}
}

// converges repeats the members whose callees have news, until a round of all finds none.
func (p *Package) converges(group []*state) bool {
	callers := map[*Summary][]int{}
	for i, member := range group {
		for callee := range member.consulted {
			callers[callee] = append(callers[callee], i)
		}
	}
	stale, all := make([]bool, len(group)), true
	// News may need a round for each member to get around the group.
	for range spareRounds + len(group) {
		news, whole := false, true
		for i, member := range group {
			if member.summary.Fence != nil {
				continue
			} else if !all && !stale[i] {
				whole = false
				continue
			}
			before := member.summary.size()
			p.guarded(member, member.work.update)
			if stale[i] = false; member.summary.size() != before {
				news = true
				for _, caller := range callers[&member.summary] {
					stale[caller] = true
				}
			}
		}
		if whole && !news {
			return true
		}
		all = !news
	}
	return false
}
