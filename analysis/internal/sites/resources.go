package sites

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/internal/plan"
)

// A linking is the resources of some runs, and the twins that wait for and signal them.
type linking struct {
	*family
	runs      []*run
	top       *text // whose hook leads to the others
	recursive bool
	boldest   exit

	resources []resource
	ordered   map[*run]bool // its calls' slices are resources too, and have no extents

	byFunc map[*ssa.Function]*linked
}

// A resource is memory that one call may write while another call, or a statement between
// them, uses it. It goes by type, so that it is the same in every twin. Whatever else a call
// writes is its own: either new, or within its extents.
type resource struct {
	effects.Class
	chain plan.Chains
	label string
}

// resourceChains is the chains besides control. Further resources share them.
const resourceChains = 7

func (f *family) link(runs []*run) (*linking, *plan.Refusal) {
	l := &linking{family: f, runs: runs, top: runs[0].text, recursive: slices.ContainsFunc(runs, (*run).recurses),
		ordered: map[*run]bool{}, byFunc: map[*ssa.Function]*linked{}}
	for _, r := range runs {
		if e := r.speculates(); e.kind > l.boldest.kind {
			l.boldest = e
		}
	}
	for _, r := range runs {
		// Other goroutines may see memory after a normal exit, so it cannot be undone.
		l.ordered[r] = l.boldest.kind == normally || !l.keepsApart(r)
	}
	for l.findResources() {
	}
	texts := []*text{l.top}
	if l.recursive {
		texts = append(texts, slices.DeleteFunc(slices.Clone(f.members), func(m *text) bool { return m == l.top })...)
	}
	for _, t := range texts {
		l.add(t)
	}
	for _, t := range texts {
		l.byFunc[t.fn].place()
	}
	return l, l.planPolls()
}

// findResources reports whether it has to start again.
func (l *linking) findResources() (again bool) {
	l.resources = nil
	for _, r := range l.runs {
		var used []effects.Event
		for _, u := range r.futures {
			for _, e := range r.events(u.call) {
				if used = append(used, e); e.Write && !l.inExtent(r, u, e) {
					l.addResource(e)
				}
			}
		}
		for _, instr := range r.rest {
			for _, w := range r.events(instr) {
				if w.Write && !l.isResource(w) && slices.ContainsFunc(used, func(e effects.Event) bool { return r.body().MayAlias(w.Access, e.Access) && r.before(instr, e.Instr) }) {
					l.addResource(w)
				}
			}
		}
	}
	for _, r := range l.runs {
		for _, u := range r.futures {
			if slices.ContainsFunc(r.events(u.call), func(e effects.Event) bool { return e.Write && l.inExtent(r, u, e) && l.chainsOf(e) != 0 }) {
				l.ordered[r], again = true, true
			}
		}
	}
	return again
}

func (l *linking) isResource(e effects.Event) bool {
	class := e.Class()
	return slices.ContainsFunc(l.resources, func(r resource) bool { return r.Class == class })
}

func (l *linking) addResource(e effects.Event) {
	if l.isResource(e) {
		return
	}
	_, label, _ := strings.Cut(lastOf(l.effects.Describe(e)).Text, "writes ")
	l.resources = append(l.resources, resource{e.Class(), plan.Control << (1 + len(l.resources)%resourceChains), label})
}

func (l *linking) chainsOf(e effects.Event) (chains plan.Chains) {
	for _, r := range l.resources {
		if r.Meets(e.Class()) {
			chains |= r.chain
		}
	}
	return chains
}

// label names some chains for people.
func (l *linking) label(chains plan.Chains) string {
	var names []string
	if chains&plan.Control != 0 {
		names = append(names, "control")
	}
	for _, r := range l.resources {
		if chains&r.chain != 0 && !slices.Contains(names, r.label) {
			names = append(names, r.label)
		}
	}
	return strings.Join(names, ", ")
}

// A claim is what some code waits for first, and what it holds until it is done.
type claim struct {
	needs, holds plan.Chains
	first        *effects.Event // that needs the most
}

func (c claim) and(d claim) claim {
	if c.first == nil || c.needs&plan.Control == 0 && d.needs&plan.Control != 0 {
		c.first = d.first
	}
	c.needs, c.holds = c.needs|d.needs, c.holds|d.holds
	return c
}

// missing returns what is still to be waited for. Control is signalled last.
func missing(needs, waited plan.Chains) plan.Chains {
	if waited&plan.Control != 0 {
		return 0
	} else if needs&plan.Control != 0 {
		return plan.Control
	}
	return needs &^ waited
}

// claimOf is for one instruction. A function's own allocations count only if its own
// futures may share them.
func (l *linking) claimOf(t *text, instr ssa.Instruction, events []effects.Event, shared bool) (c claim) {
	for i, e := range events {
		if t.body().Published(e.Loc) {
			c.holds = plan.AllChains // whoever found it must not see it change
		}
		switch chains := l.chainsOf(e); {
		case chains == 0, e.Loc.Fresh() && !shared:
		case e.Write:
			c = c.and(claim{plan.Control, plan.Control | chains, &events[i]})
		default:
			c = c.and(claim{chains, plan.Control, &events[i]})
		}
	}
	call, calls := instr.(*ssa.Call)
	switch {
	case calls && l.recursive && l.isMember(effects.Callee(&call.Call)):
		c.holds = plan.AllChains // it may need links for its own futures
	case l.effects.MayPanic(instr), calls && l.effects.Trusting().Call(call) != nil:
		c.holds |= plan.Control
	}
	return c
}

// mayNotEnd reports whether one of a function's loops might run for ever.
func (l *linking) mayNotEnd(t *text, loops []ast.Stmt) bool {
	return slices.ContainsFunc(loops, func(stmt ast.Stmt) bool {
		loop := l.effects.Nest(t.fn).Of(stmt)
		return loop == nil || !l.effects.Trusting().Loop(loop)
	})
}

// gap returns what a run's own statements may hold on the way to a future.
func (l *linking) gap(r *run, at int) (holds plan.Chains) {
	since := r.extent
	if r.loop == nil {
		around := func(u *future) ast.Stmt {
			return r.list[slices.IndexFunc(r.list, func(stmt ast.Stmt) bool { return u.syntax.Pos() < stmt.End() })]
		}
		for _, earlier := range r.futures[:at] {
			if earlier.always {
				since.from = around(earlier).Pos()
			}
		}
		since.to = around(r.futures[at]).End()
	}
	within := func(pos token.Pos) bool { return since.from <= pos && pos < since.to }
	for _, instr := range r.rest {
		// The scout has got through the operands, so they do not panic.
		if within(r.posOf(instr)) && !slices.ContainsFunc(r.futures[:at+1], func(u *future) bool { return r.makes(u.call, instr) }) {
			holds |= l.claimOf(r.text, instr, r.events(instr), true).holds
		}
	}
	if slices.ContainsFunc(r.exits, func(e exit) bool { return !e.foreseen && within(e.from) }) ||
		l.mayNotEnd(r.text, slices.DeleteFunc(slices.Clone(r.loopsWithin(since)), func(loop ast.Stmt) bool { return loop == r.loop })) {
		holds |= plan.Control
	}
	return holds
}
