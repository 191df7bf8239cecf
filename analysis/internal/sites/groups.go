package sites

import (
	"slices"

	"github.com/detpar/detpar/analysis/internal/effects"
)

// A group is functions that all lead to each other, by calls that name them.
type group struct {
	texts     []*text
	recursive bool
}

// A grouper finds groups by Tarjan's algorithm.
type grouper struct {
	*planner
	stack []*text
	index map[*text]int
}

func (p *planner) groupOf(t *text) *group {
	if p.groups[t] == nil {
		(&grouper{planner: p, index: map[*text]int{}}).visit(t)
	}
	return p.groups[t]
}

// visit returns the lowest place in the stack that t leads to.
func (g *grouper) visit(t *text) (low int) {
	own, callees := len(g.stack), t.callees()
	low, g.index[t], g.stack = own, own, append(g.stack, t)
	for _, callee := range callees {
		if at, seen := g.index[callee]; g.groups[callee] != nil {
			continue
		} else if seen {
			low = min(low, at)
		} else {
			low = min(low, g.visit(callee))
		}
	}
	if low == own {
		found := &group{slices.Clone(g.stack[own:]), len(g.stack) > own+1 || slices.Contains(callees, t)}
		for _, member := range found.texts {
			g.groups[member] = found
		}
		g.stack = g.stack[:own]
	}
	return low
}

func (t *text) callees() (list []*text) {
	for _, call := range t.calls {
		if callee := t.textOf(effects.Callee(&call.Call)); callee != nil {
			list = append(list, callee)
		}
	}
	return list
}

// findMembers finds the functions that the root calls and that call it, the nearest caller first.
func (f *family) findMembers() {
	if sum := f.effects.Summary(f.fn); !sum.Recursive && sum.Fence == nil || !f.groupOf(f.text).recursive {
		return
	}
	if f.group = f.groupOf(f.text); len(f.group.texts) > maxMembers {
		f.members = f.group.texts // too many to copy, so their order does not matter
		return
	}
	callers := map[*text][]*text{}
	for todo := []*text{f.text}; len(todo) > 0; todo = todo[1:] {
		for _, callee := range todo[0].callees() {
			if f.groups[callee] != f.group {
				continue
			}
			if callers[callee] == nil && callee != f.text {
				todo = append(todo, callee)
			}
			callers[callee] = append(callers[callee], todo[0])
		}
	}
	f.members = []*text{f.text}
	for i := 0; i < len(f.members); i++ {
		for _, caller := range callers[f.members[i]] {
			if !slices.Contains(f.members, caller) {
				f.members = append(f.members, caller)
			}
		}
	}
}
