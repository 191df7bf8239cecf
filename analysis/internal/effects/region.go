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

	seenLater map[Loc]bool

	shared   *prefix    // if before is one
	sharedAt *flow.Loop // its loop at the time
}

// Options say how a region is to be analysed.
type Options struct {
	Piped       bool    // readers get gates
	Independent bool    // the loop is marked so
	Tried       []Vouch // directives that the source does not have

	// If the loop is the whole of a callback, Driver is the call that is given that, and
	// Iterator what it does unless it walks files.
	Driver   *ssa.Call
	Iterator *Iterator
}

// Region analyses the given instructions of a loop.
func (p *Package) Region(loop *flow.Loop, instrs []ssa.Instruction, o Options) *Region {
	s := p.newSolver(instrs)
	s.hopeful, s.site, s.Options = true, loop, o
	s.solve(true)
	r := &Region{Fence: s.fenced, Provisos: s.Provisos, body: s, header: loop.Header, memo: map[Loc]refs{}, seenLater: map[Loc]bool{}}
	if r.Fence == nil {
		r.Events = append(s.located(s.events), s.driverEvents()...)
	}
	return r
}

// driverEvents returns the accesses of the function that calls the region.
func (s *solver) driverEvents() []Event {
	if s.Driver == nil {
		return nil
	}
	s.current, s.events = s.Driver, nil
	if s.Iterator == nil {
		if isCallOf(s.Driver, "path/filepath.Walk") { // WalkDir can wait before it reads a folder
			s.touch(outside, Access{Cell: listingCell}, nil)
		}
		return s.events
	}
	for _, a := range s.Iterator.Reads {
		at := refs{{To: a.Loc}}
		if a.Loc.Root.Kind == rootInput {
			at = s.refsOf(s.Driver.Call.Value).offset(stepDeep)
		}
		s.touch(at, a, nil)
	}
	return s.events
}

// Fenced returns each instruction that is a fence, or an open call whose code is not known.
func (r *Region) Fenced() (list []ssa.Instruction) {
	s := r.body.pkg.newSolver(r.body.instrs)
	s.hopeful, s.site, s.Options = true, r.body.site, r.body.Options
	s.solve(false)
	for _, s.current = range s.instrs {
		s.findings = findings{}
		if s.step(s.current); s.fenced != nil || s.Assumes != nil || slices.ContainsFunc(s.Opens, func(o Open) bool {
			return o.Kind == AnyKnown || o.Kind == GatedReader && !s.gateable(o)
		}) {
			list = append(list, s.current)
		}
	}
	return list
}

func (s *solver) gateable(o Open) bool {
	return ReadsDirectly(o.Instr) || o.Subject.Op != symbolic.Input || Gateable(s.inputs[o.Subject.N].Type())
}

// Frame returns what evaluates the region's values.
func (r *Region) Frame() *symbolic.Frame { return r.body.frame() }

// Input returns the value from outside that has a number.
func (r *Region) Input(n int) ssa.Value { return r.body.inputs[n] }

// Outlives reports whether the address of a variable that the region allocates
// may be kept past the iteration.
func (r *Region) Outlives(variable *ssa.Alloc) bool {
	return slices.ContainsFunc(r.body.refsOf(variable).locs(), r.Lasts)
}

// origins returns what a location of the region is in the enclosing function.
func (r *Region) origins(l Loc) refs {
	if r.before == nil || r.shared != nil && r.shared.loop != r.sharedAt {
		r.solveBefore()
	}
	found, ok := r.memo[l]
	if !ok {
		if l.Root.Kind == rootInput {
			found = r.before.followValue(r.before.refsOf(r.body.inputs[l.Root.Index]), l.Path)
		} else {
			found = r.before.follow(pointerTo(l.Root), l.Path)
		}
		r.memo[l] = found
	}
	return found
}

func (r *Region) solveBefore() {
	driver := r.body.Driver
	if driver == nil && r.body.Tried == nil {
		r.shared = r.body.pkg.prefixOf(r.body.site)
		r.before, r.sharedAt, r.memo = r.shared.solver, r.shared.loop, map[Loc]refs{}
		return
	}
	instrs := flow.Instructions(blocksLeadingTo(r.header, nil))
	if driver != nil {
		instrs = slices.DeleteFunc(flow.Instructions(blocksLeadingTo(driver.Block(), nil)), func(instr ssa.Instruction) bool { return instr == driver })
		instrs = append(instrs, flow.Instructions(r.header.Parent().Blocks)...)
	}
	s := r.body.pkg.newSolver(instrs)
	if s.Tried, r.before = r.body.Tried, s; driver != nil {
		s.links = map[ssa.Value]func() refs{}
		callback := unconverted(driver.Call.Args[len(driver.Call.Args)-1])
		for i, binding := range inputsOf(&ssa.CallCommon{Value: callback}) {
			s.links[r.header.Parent().FreeVars[i]] = func() refs { return s.refsOf(binding) }
		}
		for _, param := range r.header.Parent().Params {
			if r.body.Iterator != nil && HasPointers(param.Type()) {
				s.links[param] = func() refs { return append(s.reachable(s.refsOf(driver.Call.Value).flat()), Ref{To: unknown}) }
			}
		}
	}
	s.solve(false)
}

// Lasts reports whether memory that an iteration makes may be in reach of a later one.
func (r *Region) Lasts(l Loc) bool {
	return r.body.escaped[l.Root] || slices.ContainsFunc(r.header.Instrs, func(instr ssa.Instruction) bool {
		phi, ok := instr.(*ssa.Phi)
		return ok && slices.ContainsFunc(r.body.reachable(r.body.refsOf(phi)), func(x Ref) bool { return x.To.Root == l.Root })
	})
}

// MadeBy returns the instruction that allocates a fresh location, or nil.
func (r *Region) MadeBy(l Loc) ssa.Instruction { return r.body.madeBy(l) }

func (s *solver) madeBy(l Loc) ssa.Instruction {
	if !l.Fresh() || l.Root == pool {
		return nil
	}
	return s.makers[l.Root.Index]
}

// MayBe reports whether an access may be to what an earlier iteration made,
// given an event on that.
func (r *Region) MayBe(a Access, made Event) bool {
	return (a.Loc.indirect() || a.Loc.Overlaps(made.Loc)) && a.Cell.agrees(made.Cell)
}

// Escapes reports whether shared memory may lead to a location that an iteration makes.
func (r *Region) Escapes(l Loc) bool { return r.body.escaped[l.Root] }

// MayStorePointers reports whether a write may leave a pointer of the user's in memory.
func (e Event) MayStorePointers() bool {
	return e.Vouched() || !e.Loc.Output() && e.Stream == AnyKnown && (e.Cell.Slot == stepMap || slices.Contains([]string{"", "func", "interface", "map", "pointer", "slice"}, e.Cell.Kind))
}

// Reentered reports whether an outer loop may run this one again on the same memory.
func (r *Region) Reentered(l Loc) bool {
	outer := r.body.site.Parent
	if driver := r.body.Driver; driver != nil {
		outer = r.body.pkg.Nest(driver.Parent()).Innermost(driver.Block())
	}
	return outer != nil && slices.ContainsFunc(r.origins(l), func(x Ref) bool {
		maker := r.before.madeBy(x.To)
		return !x.To.Fresh() || maker == nil || !outer.Has(maker.Block())
	})
}

// Varies reports whether a location may well be different memory in each iteration.
func (r *Region) Varies(l Loc) bool {
	if l.Deep() || strings.Contains(l.Path, stepElem) {
		return true
	} else if l.Root.Kind != rootInput {
		return false
	}
	input := r.body.inputs[l.Root.Index]
	if _, param := input.(*ssa.Parameter); param && r.body.site.Whole {
		return true
	}
	return slices.ContainsFunc(r.header.Instrs, func(instr ssa.Instruction) bool {
		phi, ok := instr.(*ssa.Phi)
		return ok && r.body.inside[phi] && slices.Contains(phi.Edges, input)
	})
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
	return x.Overlaps(y) || h.mayName(x, y) || h.mayName(y, x)
}

// mayName reports whether alias may be another name for l.
func (h *heap) mayName(alias, l Loc) bool {
	if !alias.indirect() || !l.Fresh() {
		return alias.indirect()
	}
	// What a parameter points to directly is older than the function's allocations.
	older := alias.Root.Kind == rootInput && !alias.Deep() && strings.Count(alias.Path, stepDeref) == 1
	return h.escaped[l.Root] && !older
}

// Private reports whether only the enclosing call can see l while the loop runs.
func (r *Region) Private(l Loc) bool {
	return !slices.ContainsFunc(r.origins(l), func(x Ref) bool { return !x.To.Fresh() || r.before.escaped[x.To.Root] })
}
