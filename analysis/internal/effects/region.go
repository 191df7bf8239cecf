package effects

import (
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/symbolic"
)

// A Region is the effects of one iteration of a loop. Memory that is fresh here
// belongs to that iteration.
type Region struct {
	Events []Event
	Fence  *Cause // if set, the rest is incomplete
	Provisos

	body   *solver
	header *ssa.BasicBlock
	before *solver // all that can run up to and in the loop; made on demand
	memo   map[Loc]refs
}

// Region analyses the given instructions of a loop.
func (p *Package) Region(loop *flow.Loop, instrs []ssa.Instruction) *Region {
	s := p.newSolver(instrs)
	s.hopeful, s.site = true, loop
	s.solve(true)
	r := &Region{Fence: s.fenced, Provisos: s.Provisos, body: s, header: loop.Header, memo: map[Loc]refs{}}
	if r.Fence == nil {
		r.Events = s.located(s.events)
	}
	return r
}

// Frame returns what evaluates the region's values.
func (r *Region) Frame() *symbolic.Frame { return r.body.frame() }

// Input returns the value from outside that has a number.
func (r *Region) Input(n int) ssa.Value { return r.body.inputs[n] }

// Outlives reports whether the address of a variable that the region allocates
// may be kept past the iteration.
func (r *Region) Outlives(variable *ssa.Alloc) bool {
	root := r.body.refsOf(variable)[0].To.Root
	if r.body.escaped[root] {
		return true
	}
	for _, instr := range r.header.Instrs {
		if phi, ok := instr.(*ssa.Phi); ok {
			if slices.ContainsFunc(r.body.reachable(r.body.refsOf(phi)), func(x Ref) bool { return x.To.Root == root }) {
				return true
			}
		}
	}
	return false
}

// origins returns what a location of the region is in the enclosing function.
func (r *Region) origins(l Loc) refs {
	if r.before == nil {
		r.before = r.body.pkg.newSolver(flow.Instructions(blocksLeadingTo(r.header)))
		r.before.solve(false)
	}
	found, ok := r.memo[l]
	if !ok {
		if l.Root.Kind == rootInput {
			found = r.before.followValue(r.before.refsOf(r.body.inputs[l.Root.Index]), l.Path)
		} else {
			found = r.before.follow(refs{{To: Loc{Root: l.Root}}}, l.Path)
		}
		r.memo[l] = found
	}
	return found
}

func blocksLeadingTo(b *ssa.BasicBlock) []*ssa.BasicBlock {
	seen := map[*ssa.BasicBlock]bool{b: true}
	for todo := []*ssa.BasicBlock{b}; len(todo) > 0; todo = todo[1:] {
		for _, p := range todo[0].Preds {
			if !seen[p] {
				seen[p] = true
				todo = append(todo, p)
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(b.Parent().Blocks), func(b *ssa.BasicBlock) bool { return !seen[b] })
}

// MayAlias reports whether two accesses to shared memory may touch the same cell.
func (r *Region) MayAlias(a, b Access) bool { return a.Cell.agrees(b.Cell) && r.MayShare(a.Loc, b.Loc) }

// MayShare is MayAlias without trusting the types.
func (r *Region) MayShare(a, b Loc) bool {
	if a.Output() || b.Output() {
		return a.Output() && b.Output()
	}
	for _, x := range r.origins(a) {
		for _, y := range r.origins(b) {
			if r.before.mayBeOne(x.To, y.To) {
				return true
			}
		}
	}
	return false
}

// mayBeOne reports whether two locations of a whole function may have a cell in common.
func (h *heap) mayBeOne(x, y Loc) bool {
	return x.Root == y.Root && overlap(x.Path, y.Path) || h.mayName(x, y) || h.mayName(y, x)
}

// mayName reports whether alias may be another name for l.
func (h *heap) mayName(alias, l Loc) bool {
	if !alias.indirect() || !l.Fresh() {
		return alias.indirect()
	}
	// What a parameter points to directly is older than the function's allocations.
	older := alias.Root.Kind == rootInput && !alias.deep() && strings.Count(alias.Path, stepDeref) == 1
	return h.escaped[l.Root] && !older
}

// Private reports whether only the enclosing call can see l while the loop runs.
func (r *Region) Private(l Loc) bool {
	return !slices.ContainsFunc(r.origins(l), func(x Ref) bool { return !x.To.Fresh() || r.before.escaped[x.To.Root] })
}
