package sites

import (
	"go/ast"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/plan"
)

// An emitter turns a linking into a plan.
type emitter struct {
	*linking
	out     *plan.Calls
	remarks []plan.Remark
	fusing  plan.Note
}

func (l *linking) finish() (*plan.Calls, []plan.Remark) {
	e := &emitter{linking: l, out: &plan.Calls{Size: l.size()}}
	twins := l.needed()
	for _, k := range twins {
		for _, s := range k.steps {
			e.out.Chains |= s.wait
		}
		for _, r := range k.runs {
			for _, u := range r.futures {
				e.out.Chains |= k.bracket(u)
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
			results, _ := k.resultsOf(k.syntax[call.Pos()])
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
		f.Results, _ = r.resultsOf(u.syntax)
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
			if _, slice := flow.Core(t).(*types.Slice); slice || types.Identical(t.Underlying(), types.Typ[types.String]) {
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

var identifier = regexp.MustCompile(`[\pL_][\pL\pN_]*`)

// renames moves the local names that would hide what generated code says among them.
func (t *text) renames(out *plan.Linked) (list []plan.Rename) {
	var code []plan.Code
	for _, s := range out.Steps {
		for _, early := range s.Early {
			code = append(code, early.Results...)
		}
	}
	for _, r := range out.Runs {
		code = append(code, r.Requires...)
		for _, f := range r.Futures {
			code = append(code, f.Results...)
			for _, arg := range f.Operands {
				code = append(code, arg.Type)
			}
		}
	}
	said := slices.Clone(builtins)
	for _, c := range code {
		said = append(said, identifier.FindAllString(strings.TrimPrefix(c.Text, "$rt"), -1)...)
	}
	for node := range ast.Preorder(t.decl) {
		id, ok := node.(*ast.Ident)
		if !ok || !slices.Contains(said, id.Name) || !t.namesLocal(id) {
			continue
		}
		i := slices.IndexFunc(list, func(r plan.Rename) bool { return r.From == id.Name })
		if i < 0 {
			i, list = len(list), append(list, plan.Rename{From: id.Name, To: t.freshName(t.file, id.Name)})
		}
		list[i].At = append(list[i].At, t.offset(id.Pos()))
	}
	return list
}

func (t *text) namesLocal(id *ast.Ident) bool {
	obj, defines := t.info.Defs[id]
	if constant, ok := t.info.ObjectOf(id).(*types.Const); ok {
		return flow.Within(t.decl, constant.Pos())
	}
	return t.localVar(id) != nil || defines && obj == nil // the variable of a type switch
}

// checkFusing keeps the calls in order on builds where moving code could change float bits.
func (e *emitter) checkFusing(twins []*linked) {
	need := func(level plan.Fusing, pos token.Pos) {
		if level > e.out.Fusing {
			e.out.Fusing, e.fusing = level, e.note(pos, "not with GOAMD64=v3, which might round a copy of this differently")
			if level == plan.Unfused {
				e.fusing.Text = "only on builds that never fuse multiply and add, since a product may be parted from its sum here"
			}
		}
	}
	copied := func(fn *ssa.Function) {
		if e.fusesWithCallers(fn) {
			need(plan.Unfused, fn.Pos())
		} else if e.effects.Summary(fn).Floats.Fuses {
			need(plan.FusesAlike, fn.Pos())
		}
	}
	for fn, t := range e.planner.twins {
		if slices.Contains(e.out.Twins, t.plan) {
			copied(fn)
		}
	}
	for _, k := range twins {
		if copied(k.fn); k.body().Fusible {
			need(plan.Unfused, k.fn.Pos())
		}
		var moved []ssa.Instruction
		for _, r := range k.runs {
			for _, node := range r.planScout(&plan.Run{}, nil) {
				moved = append(moved, k.in(node)...)
			}
		}
		for _, s := range k.steps {
			for _, call := range s.early {
				moved = append(moved, k.in(k.syntax[call.Pos()])...)
			}
		}
		for _, p := range k.placed {
			call, _ := p.instr.(*ssa.Call)
			inlined := call != nil && effects.Callee(&call.Call) != nil && e.fusesWithCallers(effects.Callee(&call.Call))
			if slices.Contains(moved, p.instr) && (inlined || e.effects.ProductsAdded(p.instr) != nil) {
				need(plan.Unfused, p.pos)
			} else if e.effects.MayFuse(p.instr) {
				need(plan.FusesAlike, p.pos)
			}
		}
	}
	if e.out.Fusing != plan.AnyBuild {
		e.remark(plan.OnGuard, e.fusing)
	}
}
