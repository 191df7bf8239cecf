package sites

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/plan"
)

const (
	// heavyCall is the least fixed cost of a call that is worth a goroutine.
	heavyCall = 10_000
	// maxMembers is the most functions of a recursion. Each is copied for each site.
	maxMembers = 8
	// maxRun is the most statements with heavy calls that are tried together.
	maxRun = 16
)

// A family is a function whose calls may be split, and the recursion that it is part of.
type family struct {
	*text
	site    *plan.Site // nil if no two of its calls could overlap
	members []*text    // the root first; nil unless it is recursive
	group   *group     // likewise
	heavies map[*text][]*ssa.Call

	runs []*run

	// The heaviest attempt that failed.
	refusal *plan.Refusal
	tried   extent
	weight  int64
}

// familyOf decides on a declared function's calls.
func (p *planner) familyOf(fn *ssa.Function) *family {
	if p.families[fn] != nil {
		return p.families[fn]
	}
	f := &family{text: p.textOf(fn), heavies: map[*text][]*ssa.Call{}}
	if p.families[fn] = f; f.text == nil || f.file.usesC[f.decl] || fn.Name() == "_" || f.whollyOff() {
		return f
	}
	out := &plan.Site{What: plan.ARun, Func: p.declName(f.decl), FuncLine: p.lineOf(f.decl.Pos())}
	if f.decide(out); out.Calls == nil && out.Refusal == nil {
		return f
	}
	if f.recurses(f.text, f.tried) {
		out.What = plan.ARecursion
	}
	out.Pos, out.Offset, out.LastLine = p.effects.Position(f.tried.from), p.offset(f.tried.from), p.lineOf(f.tried.to)
	out.Weight, out.Proved = f.weight, out.Calls != nil
	f.site, p.hooked[fn] = out, p.hooked[fn] || out.Proved
	return f
}

// split returns the runs that the function's hook leads to.
func (f *family) split() []*run {
	if f.site == nil || !f.site.Proved {
		return nil
	}
	return f.runs
}

func (f *family) decide(out *plan.Site) {
	defer func() {
		if bug := recover(); bug != nil {
			note := f.note(f.decl.Pos(), fmt.Sprintf("the calls of this function could not be analysed because of a bug in detpar: %v", bug))
			f.out.Faults, f.tried = append(f.out.Faults, note), extent{f.decl.Pos(), f.decl.End()}
			out.Refuse(plan.Faulted("could not be analysed", note))
		}
	}()
	if calls := f.callsOfFunctions(f.decl); len(calls) == 0 || len(calls) == 1 && f.effects.Nest(f.fn).Innermost(calls[0].Block()) == nil {
		return
	}
	if excess := f.effects.Excess(f.fn); excess != nil {
		if f.mightOverlap() {
			out.Refusal, f.tried = f.pastLimit("the function", excess), extent{f.decl.Pos(), f.decl.End()}
		}
		return
	}
	f.findMembers()
	if f.search(f.text, f.decl.Body.List); f.runs == nil {
		out.Refusal = f.refusal
		return
	}
	tried, weight := extent{f.runs[0].from, f.runs[len(f.runs)-1].to}, int64(0)
	for _, r := range f.runs {
		weight += f.weigh(f.text, r)
	}
	if slices.ContainsFunc(f.runs, (*run).recurses) {
		for _, m := range f.members[1:] {
			f.search(m, m.decl.Body.List)
		}
	}
	f.tried, f.weight = tried, weight
	if out.Refusal = f.checkRoot(); out.Refusal == nil {
		var l *linking
		if l, out.Refusal = f.link(f.runs); out.Refusal == nil {
			out.Calls, out.Remarks = l.finish()
		}
	}
}

// mightOverlap reports whether the function has two heavy calls outside its loops, which have
// verdicts of their own.
func (f *family) mightOverlap() bool {
	inLoop := func(call *ssa.Call) bool { return f.effects.Nest(f.fn).Innermost(call.Block()) != nil }
	return len(slices.DeleteFunc(f.heavyCalls(f.text, f.decl), inLoop)) > 1
}

// checkMembers says why the recursion can have no twins, or returns nil.
func (f *family) checkMembers() *obstacle {
	if len(f.members) > maxMembers {
		return &obstacle{f.decl.Pos(), fmt.Sprintf("the recursion takes in over %d functions, the most that detpar copies", maxMembers), ""}
	}
	var unfit *obstacle
	for _, m := range f.members {
		if _, why := m.forward(); unfit == nil {
			if unfit = m.unlinkable(); why != nil {
				unfit = why
			}
		}
		for _, call := range m.callsOfFunctions(m.decl) {
			if callee := effects.Callee(&call.Call); f.isMember(callee) && !f.canTwin(callee, m.syntax[call.Pos()]) {
				unfit = &obstacle{call.Pos(), "this call cannot be sent to a copy", "pass each argument on its own, within files of one build constraint"}
			}
		}
	}
	return unfit
}

func (f *family) isMember(fn *ssa.Function) bool {
	return f.group != nil && f.groups[f.texts[fn]] == f.group
}

func (f *family) recurses(t *text, node ast.Node) bool {
	return slices.ContainsFunc(t.callsOfFunctions(node), func(call *ssa.Call) bool { return f.isMember(effects.Callee(&call.Call)) })
}

func (f *family) heavy(c effects.Cost) bool {
	return c.Open && c.Ops >= heavyOps || c.Ops >= heavyCall || f.all && c.Ops >= heavyOps
}

// heavyCalls returns the calls in some text that may be worth starting ahead.
func (f *family) heavyCalls(t *text, node ast.Node) []*ssa.Call {
	if _, known := f.heavies[t]; !known {
		f.heavies[t] = f.findHeavyCalls(t)
	}
	return t.among(f.heavies[t], node)
}

func (f *family) findHeavyCalls(t *text) (list []*ssa.Call) {
	for _, call := range t.calls {
		callee := effects.Callee(&call.Call)
		// What the library does to strings and single values is seldom much.
		bulk := slices.ContainsFunc(call.Call.Args, func(arg ssa.Value) bool { return flow.IsSlice(arg.Type()) })
		standard := effects.InTable(callee) || callee.Blocks == nil && f.effects.Summary(callee).Digest == 0
		if cost := f.effects.CostGiven(call); f.isMember(callee) || f.heavy(cost) && (!standard || bulk && cost.Open) {
			list = append(list, call)
		}
	}
	return list
}

func (f *family) weigh(t *text, node ast.Node) (ops int64) {
	for _, instr := range t.in(node) {
		ops += int64(f.effects.RepeatedCost(instr, nil).Ops)
	}
	if f.recurses(t, node) {
		ops *= rankedTrips
	}
	return ops
}

// checkRoot refuses a function that cannot hand over to a twin.
func (f *family) checkRoot() *plan.Refusal {
	_, why := f.forward()
	switch name := f.redefined(); {
	case why != nil:
	case name != "":
		why = &obstacle{f.decl.Pos(), "the package redefines " + name + ", which generated code needs", "rename it"}
	case f.fusesWithCallers(f.fn):
		why = &obstacle{f.decl.Pos(), "it is small enough to inline, so a hook could change float rounding in its callers", "mark the function //go:noinline"}
	default:
		why = f.uncopyable()
	}
	return f.cannotCopy(why)
}

func (p *planner) cannotCopy(why *obstacle) *plan.Refusal {
	if why == nil {
		return nil
	}
	return p.unsupported(why.pos, why.text, why.try)
}

// forward returns how the function would pass on all that it is given.
func (t *text) forward() (out plan.Forward, why *obstacle) {
	name := func(v types.Object) string {
		if v.Name() == "" || v.Name() == "_" {
			why = &obstacle{max(v.Pos(), t.decl.Pos()), "a parameter or the receiver has no name", "name it"}
		}
		return v.Name()
	}
	signature := t.fn.Signature
	if signature.Recv() != nil {
		out.Receiver = name(signature.Recv())
	}
	for param := range signature.TypeParams().TypeParams() {
		out.TypeArgs = append(out.TypeArgs, name(param.Obj()))
	}
	for param := range signature.Params().Variables() {
		out.Args = append(out.Args, name(param))
	}
	if signature.Variadic() {
		out.Args[len(out.Args)-1] += "..."
	}
	return out, why
}
