package sites

import (
	"go/ast"
	"go/token"
	"slices"
	"sort"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/internal/plan"
)

// A linked is a twin that takes links. A backward pass over its statements finds what each
// may still hold; a forward pass then puts a Signal wherever that has shrunk, and a Wait
// before the first use on each path.
type linked struct {
	*text
	of   *linking
	runs []*run // in source order
	sure bool   // only the hook calls it, so it has control throughout

	callees map[*ssa.Call]*linked
	keeps   map[*ssa.Call]plan.Chains
	live    map[ast.Stmt]plan.Chains // before it
	later   map[ast.Stmt]plan.Chains // after it

	steps []step
	work  []work
	ahead *twin
}

// A step is a plan.Step, and why it is there.
type step struct {
	stmt      ast.Stmt
	signal    plan.Chains
	renounces bool
	early     []*ssa.Call
	wait      plan.Chains
	cause     *effects.Event
	holdsUp   token.Pos // heavy work after the wait
}

// A work is something heavy, and what has been waited for and is held meanwhile.
type work struct{ waited, held plan.Chains }

func (l *linking) add(t *text) *linked {
	k := &linked{
		text: t, of: l, sure: t == l.top && !l.recursive,
		runs:    slices.DeleteFunc(slices.Clone(l.runs), func(r *run) bool { return r.text != t }),
		callees: map[*ssa.Call]*linked{}, keeps: map[*ssa.Call]plan.Chains{}, live: map[ast.Stmt]plan.Chains{}, later: map[ast.Stmt]plan.Chains{},
	}
	l.byFunc[t.fn] = k
	return k
}

func (k *linked) runAt(pos token.Pos) *run {
	if i := sort.Search(len(k.runs), func(i int) bool { return pos < k.runs[i].to }); i < len(k.runs) && k.runs[i].from <= pos {
		return k.runs[i]
	}
	return nil
}

func (k *linked) isFuture(instr ssa.Instruction) bool {
	r := k.runAt(k.posOf(instr))
	return r != nil && r.futureOf(instr) != nil
}

func (k *linked) claim(instr ssa.Instruction) claim {
	if !k.isFuture(instr) {
		return k.of.claimOf(k.text, instr, k.body().Events[instr], false)
	}
	r := k.runAt(instr.Pos())
	c := k.of.claimOf(k.text, instr, r.events(instr), true)
	// Whoever makes the call may read its operands, and if that is late they may panic.
	u := r.futureOf(instr)
	if u.late || slices.ContainsFunc(r.makers(u.call), func(maker ssa.Instruction) bool { return k.of.claimOf(k.text, maker, r.events(maker), true).needs != 0 }) {
		c.holds |= plan.Control
	}
	return c
}

// onHelper reports whether an instruction is a future, or runs along with one.
func (k *linked) onHelper(instr ssa.Instruction) bool {
	r := k.runAt(k.posOf(instr))
	return r != nil && slices.ContainsFunc(r.futures, func(u *future) bool { return u.call == instr || u.late && r.makes(u.call, instr) })
}

func (k *linked) claimOfAll(instrs []ssa.Instruction) (c claim) {
	for _, instr := range instrs {
		c = c.and(k.claim(instr))
	}
	return c
}

// direct returns the claim of what cannot wait for itself, as futures and twins do.
func (k *linked) direct(instrs []ssa.Instruction) claim {
	return k.claimOfAll(slices.DeleteFunc(slices.Clone(instrs), func(instr ssa.Instruction) bool {
		call, _ := instr.(*ssa.Call)
		return k.callees[call] != nil || k.isFuture(instr)
	}))
}

// linkedCalls returns the calls that may go to twins.
func (k *linked) linkedCalls() (list []*ssa.Call) {
	if !k.sure {
		return k.callsOfFunctions(k.decl)
	}
	for _, r := range k.runs {
		list = append(list, k.callsOfFunctions(r)...)
	}
	return list
}

func (k *linked) place() {
	for _, call := range k.linkedCalls() {
		if !k.sure || k.isFuture(call) {
			k.callees[call] = k.twinFor(call)
		}
	}
	if !k.sure {
		holds := k.backward(k.decl.Body.List, 0, 0)
		k.forward(k.decl.Body.List, progress{held: holds}, token.NoPos)
	}
}

// twinFor returns the twin that a call goes to, or nil if waiting before the call and
// signalling after it is as good, or all that can be done.
func (k *linked) twinFor(call *ssa.Call) *linked {
	l, callee, c := k.of, effects.Callee(&call.Call), k.claim(call)
	if l.isMember(callee) {
		if !l.recursive {
			return nil
		}
		return l.byFunc[callee]
	}
	t := k.textOf(callee)
	if c.needs == 0 || t == nil || k.effects.Summary(callee).Recursive || !l.heavy(k.effects.Summary(callee).Cost) ||
		!k.canTwin(callee, k.syntax[call.Pos()]) || t.unlinkable() != nil {
		return nil
	}
	if k.familyOf(callee); k.hooked[callee] {
		return nil // a twin would lose the callee's own hooks
	}
	twin := l.byFunc[callee]
	if twin == nil {
		twin = l.add(t)
		twin.place()
	}
	if slices.ContainsFunc(twin.work, func(w work) bool { return missing(c.needs, w.waited) != 0 || c.holds&^w.held != 0 }) {
		return twin
	}
	return nil
}

// workOf returns the heavy work within a call.
func (k *linked) workOf(call *ssa.Call) (list []work) {
	c, callee := k.claim(call), k.callees[call]
	switch {
	case callee == nil || c.needs == 0:
		return []work{{c.needs, c.holds}}
	case !k.of.isMember(callee.fn):
		return callee.work
	}
	for _, m := range k.of.members {
		list = append(list, k.of.byFunc[m.fn].work...)
	}
	return list
}
