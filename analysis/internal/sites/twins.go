package sites

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/plan"
)

// A twin is a cancellable copy of a function, or the plan for a loop's own text.
type twin struct {
	plan    *plan.Twin
	callees []*twin
	// stuck is work that might not end and cannot be made to poll.
	stuck *effects.Cause
	blind bool // it uses a file, and cannot be made to say which
}

// polls reports whether it, or a twin that it calls, can be interrupted.
func (t *twin) polls() bool {
	return slices.ContainsFunc(t.closure(), func(t *twin) bool { return t.plan.Ahead.Polls != nil || t.plan.Recursive })
}

// namesFiles reports whether it, and each twin that it calls, says which files it uses.
func (t *twin) namesFiles() bool {
	return !slices.ContainsFunc(t.closure(), func(t *twin) bool { return t.blind })
}

// closure returns t and all that it calls, directly or not.
func (t *twin) closure() []*twin {
	all, seen := []*twin{t}, map[*twin]bool{t: true}
	for i := 0; i < len(all); i++ {
		for _, callee := range all[i].callees {
			if !seen[callee] {
				seen[callee], all = true, append(all, callee)
			}
		}
	}
	return all
}

// instrument finds what in some of fn's loops and instructions needs keeping in check.
func (p *planner) instrument(t *twin, fn *ssa.Function, loops []ast.Stmt, instrs []ssa.Instruction, trusted func(ssa.Value) bool) {
	bounds, ahead := effects.Bounds{Package: p.effects, Trusted: trusted}, &t.plan.Ahead
	for _, stmt := range loops {
		if l := p.effects.Nest(fn).Of(stmt); l == nil || !bounds.Loop(l) {
			ahead.Polls = append(ahead.Polls, p.offset(flow.BodyOf(stmt).Lbrace)+1)
		}
	}
	calls := p.syntaxOf(fn.Syntax()).calls
	for _, instr := range instrs {
		if call := calls[instr.Pos()]; len(bounds.Sizes(instr)) > 0 {
			size := plan.Size{Span: p.spanOf(call.Args[len(call.Args)-1]), Bytes: elementSize(p.info.TypeOf(call))}
			ahead.Sizes = append(ahead.Sizes, size)
		}
		in, ok := instr.(ssa.CallInstruction)
		if !ok {
			continue
		}
		cause := bounds.Call(in)
		if cause == nil {
			continue
		}
		call, callee := calls[in.Common().Pos()], effects.Callee(in.Common())
		if p.calleeName(call, callee) != nil && p.canTwin(callee, call) {
			ahead.Calls = append(ahead.Calls, p.twinCall(call, callee))
			t.callees = append(t.callees, p.twinOf(callee))
		} else if t.stuck == nil {
			t.stuck = cause
		}
	}
}

func trustNothing(ssa.Value) bool { return false }

func (p *planner) twinCall(call *ast.CallExpr, callee *ssa.Function) plan.TwinCall {
	name := p.calleeName(call, callee)
	return plan.TwinCall{Name: name.Name, NameAt: p.offset(name.Pos()), Lparen: p.offset(call.Lparen), HasArgs: len(call.Args) > 0}
}

// calleeName returns the identifier by which a call names a function, or nil.
func (p *planner) calleeName(call *ast.CallExpr, callee *ssa.Function) *ast.Ident {
	if call == nil {
		return nil
	}
	fun := ast.Unparen(call.Fun)
	switch e := fun.(type) {
	case *ast.IndexExpr:
		fun = e.X
	case *ast.IndexListExpr:
		fun = e.X
	}
	if e, ok := fun.(*ast.SelectorExpr); ok && (p.info.Selections[e] == nil || p.info.Selections[e].Kind() == types.MethodVal) {
		fun = e.Sel
	}
	id, _ := fun.(*ast.Ident)
	if obj, ok := p.info.Uses[id].(*types.Func); ok && obj.Origin() == callee.Object() {
		return id
	}
	return nil
}

func (p *planner) canTwin(fn *ssa.Function, call *ast.CallExpr) bool {
	decl := p.declOf(fn)
	if decl == nil || p.syntaxOf(decl).gotos != nil || p.syntaxOf(decl).hidesInt64 || p.builds.File(decl.Pos()) != p.builds.File(call.Pos()) {
		return false
	}

	// The task goes in front of the other arguments.
	if params := decl.Type.Params.List; len(params) > 0 && params[0].Names == nil {
		return false
	}
	if len(call.Args) == 1 {
		_, spread := p.info.TypeOf(call.Args[0]).(*types.Tuple)
		return !spread
	}
	return true
}

func (p *planner) twinOf(fn *ssa.Function) *twin {
	if t := p.twins[fn]; t != nil {
		return t
	}
	decl := p.declOf(fn)
	t := &twin{plan: &plan.Twin{Func: p.funcPlan(decl), Recursive: p.effects.Summary(fn).Recursive}}
	p.twins[fn], p.originals[t.plan] = t, fn
	p.instrument(t, fn, loopsIn(decl.Body), flow.Instructions(fn.Blocks), trustNothing)
	p.trackAll(t, fn)
	return t
}
