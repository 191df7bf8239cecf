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

// smallArray is the most elements that a local array can have for a heap
// allocation to be a fair share of the work done on it.
const smallArray = 64

// planCopies spares callers in this package what a hook would cost them. A hook
// stops a small function from being inlined, and makes what it is passed escape.
func (p *planner) planCopies() {
	type key struct {
		fn    *ssa.Function
		hooks bool
	}
	copies := map[key]*plan.Copy{}
	for _, caller := range p.effects.Funcs() {
		if caller.Syntax() == nil || p.fileAt(caller.Pos()) == nil {
			continue
		}
		hooked := p.hookedCalls(caller)
		if hooked == nil {
			continue
		}
		syntax := callsIn(caller.Syntax())
		for _, call := range hooked {
			callee := effects.Callee(&call.Call)
			k := key{callee, !p.passesLocalArray(call)}
			name := p.calleeName(syntax[call.Pos()], callee)
			if name == nil || k.hooks && !p.losesInlining(call, callee) {
				continue
			}
			if copies[k] == nil {
				decl := p.declOf(callee)
				c := &plan.Copy{Func: p.funcPlan(decl), Hooks: k.hooks}
				var ok bool
				if c.Results, ok = p.typeTexts(p.fileAt(decl.Pos()), callee.Signature.Results()); !ok {
					continue
				}
				copies[k], p.out.Copies = c, append(p.out.Copies, c)
			}
			copies[k].Calls = append(copies[k].Calls, plan.CallSite{File: p.fileAt(name.Pos()).plan.Name, Offset: p.offset(name.Pos())})
		}
	}
}

// hookedCalls returns the calls that a copy could stand in for.
func (p *planner) hookedCalls(caller *ssa.Function) (calls []*ssa.Call) {
	for _, b := range caller.Blocks {
		for _, instr := range b.Instrs {
			call, ok := instr.(*ssa.Call)
			if !ok {
				continue
			}
			callee := effects.Callee(&call.Call)
			// A copy has another name and frame, which unknown code might look at.
			if p.hooked[callee] && p.declOf(callee) != nil && !p.effects.Summary(callee).Opaque() &&
				p.builds.File(callee.Pos()) == p.builds.File(caller.Pos()) && !p.switchedOff(caller, call) {
				calls = append(calls, call)
			}
		}
	}
	return calls
}

func (p *planner) switchedOff(caller *ssa.Function, call *ssa.Call) bool {
	return slices.ContainsFunc(p.fileAt(caller.Pos()).off, func(node ast.Node) bool { return flow.Within(node, call.Pos()) })
}

func (p *planner) losesInlining(call *ssa.Call, callee *ssa.Function) bool {
	// A func literal may be called in a loop. If the callee calls something that is not inlined,
	// one more call is lost in the noise.
	hot := p.effects.Nest(call.Parent()).Innermost(call.Block()) != nil || call.Parent().Parent() != nil || p.familyOf(callee).split() != nil
	return p.effects.Summary(callee).Inline > 0 && (hot && !p.keepsACall(callee) || p.fusesWithCallers(callee))
}

func (p *planner) keepsACall(fn *ssa.Function) bool {
	return slices.ContainsFunc(flow.Instructions(fn.Blocks), func(instr ssa.Instruction) bool {
		callee := effects.CalleeOf(instr)
		return callee != nil && p.effects.Summary(callee).Inline == 0
	})
}

// passesLocalArray reports whether a call is given a small array that could stay on
// the stack, in a function that may run often.
func (p *planner) passesLocalArray(call *ssa.Call) bool {
	caller := call.Parent()
	decl, _ := caller.Syntax().(*ast.FuncDecl)
	once := decl != nil && decl.Recv == nil && (decl.Name.Name == "init" || decl.Name.Name == "main" && p.pass.Pkg.Name() == "main")
	return slices.ContainsFunc(call.Call.Args, func(arg ssa.Value) bool {
		if slice, ok := arg.(*ssa.Slice); ok {
			arg = slice.X
		}
		cell, ok := arg.(*ssa.Alloc)
		if !ok || once && p.effects.Nest(caller).Innermost(cell.Block()) == nil {
			return false
		}
		array, ok := cell.Type().(*types.Pointer).Elem().Underlying().(*types.Array)
		scope := p.pass.Pkg.Scope().Innermost(cell.Pos())
		return ok && array.Len() <= smallArray && scope != nil && scope.Lookup(cell.Comment) != nil
	})
}
