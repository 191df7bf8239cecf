package sites

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/plan"
)

// An emitter turns a linking into a plan.
type emitter struct {
	*linking
	out     *plan.Calls
	remarks []plan.Remark
	said    map[plan.Remark]bool
	fusing  plan.Note
}

func (l *linking) finish() (*plan.Calls, []plan.Remark) {
	e := &emitter{linking: l, out: &plan.Calls{Size: l.size()}, said: map[plan.Remark]bool{}}
	twins := l.needed()
	for _, k := range twins {
		for _, s := range k.steps {
			e.out.Chains |= s.wait
		}
		for _, r := range k.runs {
			for _, u := range r.futures {
				e.out.Chains |= k.bracket(u)
				e.out.UsesThread = e.out.UsesThread || slices.ContainsFunc(r.events(u.call), usesThread)
			}
		}
		e.out.Chains |= k.leafWait()
	}
	if e.out.InOrder = e.out.Chains != 0; l.boldest.kind != byPanic {
		e.out.Chains |= plan.Control
	}
	for _, k := range twins {
		e.out.Linked = append(e.out.Linked, e.twin(k))
	}
	for _, t := range l.cancellable() {
		if t.plan.Func.Name != "" {
			e.out.Twins = append(e.out.Twins, t.plan)
		}
	}
	e.out.Digest = l.effects.Digest(l.decl, func() {
		for _, p := range l.placed {
			l.effects.Cost(p.instr) // which consults each callee
		}
	})
	e.checkFusing(twins)
	return e.out, e.remarks
}

// bracket returns what is waited for before a future that has no twin.
func (k *linked) bracket(u *future) plan.Chains {
	if k.callees[u.call] != nil {
		return 0
	}
	return missing(k.claim(u.call).needs, 0)
}

func (k *linked) leafWait() plan.Chains {
	if !k.recurs() {
		return 0
	}
	var c claim
	for _, p := range k.placed {
		c = c.and(k.of.claimOf(k.text, p.instr, k.body().Events[p.instr], false))
	}
	return missing(c.needs, 0)
}

func (k *linked) recurs() bool { return k.of.recursive && k.of.isMember(k.fn) }

func (e *emitter) wait(chains plan.Chains) plan.Wait {
	chains &= e.out.Chains
	return plan.Wait{Chains: chains, Label: e.label(chains)}
}

func (e *emitter) twin(k *linked) *plan.Linked {
	out := &plan.Linked{Func: e.funcPlan(k.decl), Recursive: k.recurs(), LeafWait: e.wait(k.leafWait()), Sure: k.sure}
	if out.Forward, _ = k.text.forward(); k.ahead != nil {
		out.Ahead, out.Polls = k.ahead.plan.Ahead, out.Recursive
	}
	leaf := plan.Leaf{Func: out.Func}
	for _, call := range k.callsOfFunctions(k.decl) {
		callee := k.callees[call]
		if callee == nil {
			continue
		}
		linked := plan.LinkedCall{TwinCall: e.twinCall(k.syntax[call.Pos()], callee.fn)}
		if !k.isFuture(call) {
			linked.Keep = k.keeps[call] & e.out.Chains
		}
		if out.Calls = append(out.Calls, linked); callee.recurs() {
			leaf.Calls = append(leaf.Calls, linked.TwinCall)
		}
	}
	if out.Recursive {
		e.out.Leaves = append(e.out.Leaves, leaf)
	}
	for _, r := range k.runs {
		out.Runs = append(out.Runs, e.run(k, r))
	}
	for _, s := range k.steps {
		step := plan.Step{Stmt: e.spanOf(s.stmt), Else: k.followsElse(s.stmt), Signal: e.wait(s.signal), Wait: e.wait(s.wait)}
		for _, call := range s.early {
			results, _ := k.resultsOf(k.file, k.syntax[call.Pos()])
			step.Early = append(step.Early, plan.Early{Span: e.spanOf(k.syntax[call.Pos()]), Results: results})
		}
		if step.Signal.Chains != 0 || step.Wait.Chains != 0 {
			out.Steps = append(out.Steps, step)
			e.explainStep(k, s, step)
		}
	}
	inspect(k.decl.Body, func(node ast.Node) bool {
		if n, ok := node.(*ast.DeferStmt); ok {
			out.Defers = append(out.Defers, e.offset(n.End()))
		}
		return true
	})
	out.Renames = k.renames(out)
	return out
}

func (e *emitter) run(k *linked, r *run) *plan.Run {
	out, planned := &plan.Run{Span: e.spanOf(r), Falls: r.falls()}, map[*future]*plan.Future{}
	for i, u := range r.futures {
		f := &plan.Future{Span: e.spanOf(u.syntax), Gap: e.gap(r, i) & e.out.Chains, Holds: k.claim(u.call).holds & e.out.Chains, Wait: e.wait(k.bracket(u))}
		r.planOperands(u, f, planned)
		f.Results, _ = r.resultsOf(r.file, u.syntax)
		e.planExtents(r, u, f)
		planned[u], out.Futures = f, append(out.Futures, f)
	}
	for _, exit := range r.exits {
		if exit.from < exit.to {
			out.Tails = append(out.Tails, e.offset(exit.from))
		}
	}
	for _, s := range r.sentinels {
		code := e.qualified(r.file, s.Path, s.Package, s.Name)
		code.Text = "$rt.PlainError(" + code.Text + ")"
		if !slices.ContainsFunc(out.Requires, func(c plan.Code) bool { return c.Text == code.Text }) {
			out.Requires = append(out.Requires, code)
		}
	}
	r.planScout(out, planned)
	e.explainRun(k, r, out)
	return out
}

// falls reports whether a statement may follow the run.
func (r *run) falls() bool {
	loop, ok := r.loop.(*ast.ForStmt)
	if !ok || loop.Cond != nil {
		return !r.closes([]ast.Stmt{unlabelled(r.list[len(r.list)-1])})
	}
	for node := range ast.Preorder(loop) {
		if n, ok := node.(*ast.BranchStmt); ok && n.Tok == token.BREAK && r.target(n) == loop {
			return true
		}
	}
	return false
}

// size adds up what the arguments say about the amount of work.
func (f *family) size() string {
	var terms []string
	hidden := func(name string) bool { return f.info.Scopes[f.decl.Type].Lookup(name) != nil }
	for _, param := range f.fn.Params {
		switch t := param.Type(); {
		case types.Identical(t, types.Typ[types.Int]):
			terms = append(terms, param.Name())
		case flow.IntKind(t) != nil && !hidden("int"):
			terms = append(terms, "int("+param.Name()+")")
		case hidden("len"):
		default:
			if flow.IsSlice(t) || types.Identical(t.Underlying(), types.Typ[types.String]) {
				terms = append(terms, "len("+param.Name()+")")
			}
		}
	}
	const most = 4
	if terms == nil {
		return "0"
	}
	return strings.Join(terms[:min(len(terms), most)], " + ")
}
