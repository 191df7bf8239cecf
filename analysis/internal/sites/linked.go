package sites

import (
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/plan"
)

// A linked is a twin that takes links. A backward pass over its statements finds what each
// may still hold; a forward pass then puts a Signal wherever that has shrunk, and a Wait
// before the first use on each path.
type linked struct {
	*text
	of   *linking
	runs []*run
	sure bool // only the hook calls it, so it has control throughout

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
	l.byFunc[t.fn], l.linked = k, append(l.linked, k)
	return k
}

func (k *linked) runAt(pos token.Pos) *run {
	if i := slices.IndexFunc(k.runs, func(r *run) bool { return flow.Within(r, pos) }); i >= 0 {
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
	if r.futureOf(instr).late {
		c.holds |= plan.Control // an operand may panic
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

func (k *linked) place() {
	for _, call := range k.callsOfFunctions(k.decl) {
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

// holds returns what some text may hold.
func (k *linked) holds(node ast.Node, instrs []ssa.Instruction) plan.Chains {
	within := func(pos token.Pos) bool { return flow.Within(node, pos) }
	if slices.ContainsFunc(k.runs, func(r *run) bool { return within(r.from) || flow.Within(r, node.Pos()) }) {
		return plan.AllChains
	} else if k.of.mayNotEnd(k.text, within) {
		return k.claimOfAll(instrs).holds | plan.Control
	}
	return k.claimOfAll(instrs).holds
}

// backward returns what may be held from the start of a list on, given that for its end and
// for wherever a break or a continue may lead.
func (k *linked) backward(list []ast.Stmt, after, jump plan.Chains) plan.Chains {
	for _, stmt := range slices.Backward(list) {
		k.later[stmt] = after
		switch n := unlabelled(stmt).(type) {
		case *ast.ReturnStmt:
			after, k.later[stmt] = k.holds(n, k.in(n)), 0
		case *ast.BranchStmt:
			after = jump
		case *ast.IfStmt, *ast.BlockStmt:
			var before plan.Chains
			lists := listsOf(n)
			for _, inner := range lists {
				before |= k.backward(inner, after, jump)
			}
			if _, block := n.(*ast.BlockStmt); !block && len(lists) == 1 {
				before |= after
			}
			k.later[stmt], after = before, before|k.holds(extent{n.Pos(), n.Pos() + 1}, k.own(n))
		default:
			whole, end := k.holds(n, k.in(n))|after, after
			if listsOf(n) != nil {
				whole |= jump
				k.later[stmt] = whole
			}
			if flow.BodyOf(n) != nil {
				end = whole
			}
			for _, inner := range listsOf(n) {
				k.backward(inner, end, whole)
			}
			after = whole
		}
		k.live[stmt] = after
	}
	return after
}

// progress is what has surely been waited for, and what may not yet have been signalled.
type progress struct{ waited, held plan.Chains }

// forward places a list's steps. beyond is the first heavy work after its end, if any.
func (k *linked) forward(list []ast.Stmt, p progress, beyond token.Pos) progress {
	if k.closes(list) {
		beyond = token.NoPos
	}
	next := make([]token.Pos, len(list)+1)
	next[len(list)] = beyond
	for i, stmt := range slices.Backward(list) {
		if next[i] = k.firstHeavy(stmt); !next[i].IsValid() {
			next[i] = next[i+1]
		}
	}
	for i, stmt := range list {
		s := step{stmt: stmt, holdsUp: next[i]}
		// With nothing heavy to come, the caller's own signal is soon enough.
		if k.runAt(stmt.Pos()) == nil && next[i].IsValid() {
			s.signal, s.renounces = p.held&^k.live[stmt], p.waited == 0
			p.held &^= s.signal
		}
		c := k.before(stmt)
		if s.wait, s.cause = missing(c.needs, p.waited), c.first; s.wait != 0 {
			if s.early = k.earlyCalls(stmt); s.early != nil {
				k.work, s.holdsUp = append(k.work, work{p.waited, k.live[stmt]}), next[i+1]
			}
		}
		if p.waited |= s.wait; s.signal != 0 || s.wait != 0 {
			k.steps = append(k.steps, s)
		}
		k.noteCalls(stmt, p.waited)
		p = k.within(stmt, p, next[i+1])
	}
	return p
}

// before returns the claim that has to be met before a statement.
func (k *linked) before(stmt ast.Stmt) claim {
	c := k.direct(k.own(stmt))
	if r := k.runAt(stmt.Pos()); r != nil && r.from == stmt.Pos() {
		for _, node := range r.planScout(&plan.Run{}, nil) {
			c = c.and(k.direct(k.in(node)))
		}
	}
	if body := flow.BodyOf(unlabelled(stmt)); body != nil {
		// What the first iteration needs at once is not asked for again in each.
		for _, inner := range body.List {
			if k.firstHeavy(inner).IsValid() || k.closes([]ast.Stmt{inner}) {
				break
			}
			c = c.and(k.before(inner))
		}
	}
	return c
}

func (k *linked) within(stmt ast.Stmt, p progress, beyond token.Pos) progress {
	lists := listsOf(stmt)
	if _, forks := unlabelled(stmt).(*ast.IfStmt); !forks {
		if flow.BodyOf(unlabelled(stmt)) != nil && k.firstHeavy(stmt) == stmt.Pos() {
			k.work = append(k.work, work{p.waited, k.live[stmt]})
		}
		for _, list := range lists {
			k.forward(list, p, beyond)
		}
		return p
	}
	merged := progress{waited: plan.AllChains}
	if len(lists) == 1 {
		merged = p
	}
	for _, list := range lists {
		if end := k.forward(list, p, beyond); !k.closes(list) {
			merged = progress{merged.waited & end.waited, merged.held | end.held}
		}
	}
	// A break or a call that does not return still counts as closing, so stay on the safe side.
	if merged.waited == plan.AllChains {
		return p
	}
	return merged
}

// firstHeavy returns where a statement's first heavy call or loop is, or NoPos.
func (k *linked) firstHeavy(stmt ast.Stmt) token.Pos {
	if calls := k.of.heavyCalls(k.text, stmt); calls != nil {
		return k.syntax[calls[0].Pos()].Pos()
	}
	for _, loop := range loopsIn(&ast.BlockStmt{List: []ast.Stmt{stmt}}) {
		var cost effects.Cost
		for _, instr := range k.in(loop) {
			cost = cost.Plus(k.effects.RepeatedCost(instr, nil))
		}
		if k.of.heavy(cost) {
			return loop.Pos()
		}
	}
	return token.NoPos
}

// noteCalls says what a statement's twins may not signal, and lists its heavy work.
func (k *linked) noteCalls(stmt ast.Stmt, waited plan.Chains) {
	own, heavy := k.own(stmt), k.of.heavyCalls(k.text, stmt)
	for _, instr := range own {
		call, ok := instr.(*ssa.Call)
		if !ok {
			continue
		}
		keep := k.live[stmt]
		if k.callees[call] != nil && k.runAt(stmt.Pos()) == nil {
			// Its operands come first, but anything else in the statement may follow it.
			others := slices.DeleteFunc(slices.Clone(own), func(other ssa.Instruction) bool { return k.makes(call, other) })
			keep = k.later[stmt] | k.claimOfAll(others).holds
			if slices.ContainsFunc(k.body().Events[call], func(e effects.Event) bool { return k.body().Published(e.Loc) }) {
				keep = plan.AllChains
			}
		}
		if k.keeps[call] = keep; slices.Contains(heavy, call) && !k.of.isMember(effects.Callee(&call.Call)) {
			for _, w := range k.workOf(call) {
				k.work = append(k.work, work{w.waited | waited, w.held | keep})
			}
		}
	}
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

// earlyCalls returns the heavy calls of a statement that can run before its wait.
func (k *linked) earlyCalls(stmt ast.Stmt) (calls []*ssa.Call) {
	first := evaluatedFirst(stmt)
	if _, returns := stmt.(*ast.ReturnStmt); returns {
		first = stmt
	}
	// Where a run starts, its scout comes between the step and the statement.
	if _, loop := stmt.(*ast.RangeStmt); first == nil || loop || k.runAt(stmt.Pos()) != nil {
		return nil
	}
	heavy := k.of.heavyCalls(k.text, first)
	inspect(first, func(node ast.Node) bool {
		if n, ok := node.(*ast.BinaryExpr); ok && (n.Op == token.LAND || n.Op == token.LOR) {
			return false
		}
		i := slices.IndexFunc(heavy, func(call *ssa.Call) bool { return k.syntax[call.Pos()] == node })
		if i >= 0 && k.goesEarly(heavy[i], first) {
			calls = append(calls, heavy[i])
			return false
		}
		return true
	})
	return calls
}

func (k *linked) goesEarly(call *ssa.Call, stmt ast.Node) bool {
	syntax := k.syntax[call.Pos()]
	results, named := k.resultsOf(syntax)
	return named && len(results) > 0 && k.claimOfAll(k.makers(call)).needs == 0 && !k.of.recurses(k.text, syntax) &&
		!slices.ContainsFunc(k.in(extent{stmt.Pos(), syntax.End()}), func(instr ssa.Instruction) bool {
			_, calls := instr.(*ssa.Call)
			encloses := calls && k.syntax[instr.Pos()] != nil && k.syntax[instr.Pos()].End() > syntax.End()
			return calls && !encloses &&
				slices.ContainsFunc(k.body().Events[instr], func(e effects.Event) bool { return e.Write })
		})
}
