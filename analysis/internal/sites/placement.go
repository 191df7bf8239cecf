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

// holds returns what some text may hold.
func (k *linked) holds(node ast.Node, instrs []ssa.Instruction) plan.Chains {
	within := func(pos token.Pos) bool { return flow.Within(node, pos) }
	if slices.ContainsFunc(k.runs, func(r *run) bool { return within(r.from) || flow.Within(r, node.Pos()) }) {
		return plan.AllChains
	} else if k.of.mayNotEnd(k.text, k.loopsWithin(node)) {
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
		c, earlier := k.before(stmt), p.waited
		if s.wait, s.cause = missing(c.needs, p.waited), c.first; s.wait != 0 {
			if s.early = k.earlyCalls(stmt); s.early != nil {
				k.work, s.holdsUp = append(k.work, work{p.waited, k.live[stmt]}), next[i+1]
			}
		}
		if p.waited |= s.wait; s.signal != 0 || s.wait != 0 {
			k.steps = append(k.steps, s)
		}
		k.noteCalls(stmt, earlier, p.waited)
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

// noteCalls says what a statement's twins may not signal, and lists its heavy work. A call that
// an earlier statement's scout has started is held up only by the earlier waits.
func (k *linked) noteCalls(stmt ast.Stmt, earlier, all plan.Chains) {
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
			waited := all
			if r := k.runAt(stmt.Pos()); r != nil && r.from != stmt.Pos() && r.futureOf(call) != nil {
				waited = earlier
			}
			for _, w := range k.workOf(call) {
				k.work = append(k.work, work{w.waited | waited, w.held | keep})
			}
		}
	}
}
