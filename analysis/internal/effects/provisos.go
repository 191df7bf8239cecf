package effects

import (
	"cmp"
	"slices"

	"github.com/detpar/detpar/analysis/internal/symbolic"
)

// Provisos are what a site has to check, or allow for, before it relies on accesses.
type Provisos struct {
	Sentinels []Sentinel   // these must be plain
	Assumes   []Assumption // these fences must not be reached
	Opens     []Open       // these calls must run known code

	Raises bool // it may panic with a value that leads to its caller's memory

	// Lengthened is the arrays whose slices may be cut beyond their length, and Compared
	// is what pointers may be told apart by pointing to.
	Lengthened, Compared refs

	// These are about code that runs through an interface or a func value.
	Unstoppable *Cause // it might not end, and no copy of it can poll
	Fusible     bool   // it might be inlined, and its floats fused with the caller's

	Unknown bool // a loop marked independent runs code that is not known
}

// An Assumption is a fence that is reached only when all of some conditions hold.
type Assumption struct {
	When  []symbolic.Cond
	Cause *Cause
}

// maxProvisos bounds the assumptions, and the open calls, of one function or loop.
const maxProvisos = 16

// conds returns the conditions under which the current instruction runs, after those
// of a callee.
func (s *solver) conds(inner []symbolic.Cond) []symbolic.Cond {
	return slices.Concat(inner, s.frame().Conds(s.current.Block()))
}

// assume notes a fence behind a flag, and reports false if there is no flag.
func (s *solver) assume(inner []symbolic.Cond, cause *Cause) bool {
	if !s.hopeful || s.trial || s.trust != "" {
		return false
	}
	when := s.conds(inner)
	implies := func(old Assumption) bool { return len(common(old.When, when)) == len(old.When) }
	switch {
	case slices.ContainsFunc(s.Assumes, implies):
		return true
	case len(when) == 0 || len(s.Assumes) == maxProvisos:
		return false
	}
	s.Assumes = append(s.Assumes, Assumption{when, cause})
	return true
}

func common(a, b []symbolic.Cond) []symbolic.Cond {
	return slices.DeleteFunc(slices.Clone(a), func(c symbolic.Cond) bool { return !c.Among(b) })
}

// inherit takes on a callee's provisos.
func (a *application) inherit(p *Provisos) {
	a.Raises, a.Fusible = a.Raises || p.Raises, a.Fusible || p.Fusible
	a.Lengthened.addAll(a.resolveAll(p.Lengthened))
	a.Compared.addAll(a.resolveAll(p.Compared))
	if p.Unstoppable != nil {
		a.Unstoppable = cmp.Or(a.Unstoppable, a.through(a.callee, p.Unstoppable))
	}
	for _, sentinel := range p.Sentinels {
		a.needPlain(a.callee, sentinel)
	}
	for _, assumed := range p.Assumes {
		cause := a.through(a.callee, assumed.Cause)
		if when, possible := a.bound(assumed.When); possible && !a.assume(when, cause) {
			a.fence(cause)
		}
	}
	for i := range p.Opens {
		a.reopen(&p.Opens[i], i)
	}
}

// condSteps is about what binding a condition costs, in steps along a pointer. In a recursion
// their number can grow with each round.
const condSteps = 20

// bound is Binding.Conds for any solver.
func (a *application) bound(when []symbolic.Cond) (out []symbolic.Cond, possible bool) {
	if !a.hopeful {
		return nil, true
	}
	a.steps += condSteps * (1 + len(when))
	return a.Conds(when)
}

// operands returns what the open calls are given.
func (p *Provisos) operands() (all refs) {
	for _, o := range p.Opens {
		for _, arg := range o.Args {
			all.addAll(arg.Refs.flat())
		}
	}
	return all
}

// exported returns the provisos for a summary, in which allocations are merged.
func (p Provisos) exported(merged func(Loc) Loc) Provisos {
	shared := func(list refs) refs {
		return slices.DeleteFunc(slices.Clone(list), func(r Ref) bool { return r.To.Fresh() })
	}
	p.Lengthened, p.Compared, p.Opens = shared(p.Lengthened), shared(p.Compared), slices.Clone(p.Opens)
	for i := range p.Opens {
		o := &p.Opens[i]
		o.Instr, o.Self, o.Args = nil, shared(o.Self), slices.Clone(o.Args)
		for j, arg := range o.Args {
			o.Args[j].Refs = nil
			for _, r := range arg.Refs {
				o.Args[j].Refs.add(Ref{r.At, merged(r.To)})
			}
		}
	}
	return p
}

// size changes whenever a round of a recursive group finds something new.
func (p *Provisos) size() int {
	n := len(p.Sentinels) + len(p.Lengthened) + len(p.Compared)
	for _, flag := range []bool{p.Raises, p.Fusible, p.Unstoppable != nil} {
		if flag {
			n++
		}
	}
	for _, assumed := range p.Assumes {
		n += maxRefs - min(len(assumed.When), maxRefs-1)
	}
	for _, o := range p.Opens {
		n += o.size()
	}
	return n
}
