package sites

import (
	"go/ast"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/directive"
	"github.com/detpar/detpar/internal/layout"
	"github.com/detpar/detpar/internal/plan"
	"github.com/detpar/detpar/internal/twins"
)

// planMarked lists a file's functions that ask for a twin. f is nil if the file is
// generated.
func (p *planner) planMarked(syntax *ast.File, f *file) {
	var set *directive.Set
	if f == nil {
		set = directive.Parse(p.pass.Fset, syntax)
	} else {
		set, syntax = f.directives, f.syntax
		for _, m := range set.Mistakes {
			p.out.Mistakes = append(p.out.Mistakes, p.note(m.Pos, m.Text))
		}
	}
	for _, decl := range syntax.Decls {
		decl, ok := decl.(*ast.FuncDecl)
		if !ok || !set.Has(decl, directive.Parallel) {
			continue
		}
		m := &plan.Marked{Pos: p.effects.Position(decl.Pos()), Name: p.declName(decl)}
		if m.Unfit = p.unfit(f, decl); m.Unfit == nil {
			m.Root = p.reach(p.bySrc[decl])
		}
		p.out.Marked = append(p.out.Marked, m)
	}
}

func (p *planner) unfit(f *file, decl *ast.FuncDecl) *plan.Refusal {
	refuse := func(why, try string) *plan.Refusal {
		return &plan.Refusal{Kind: plan.Unsupported, Summary: why, Try: try}
	}
	const move = "move the loop to a function of its own, and mark that"
	switch {
	case f == nil:
		return refuse("it is in a generated file", "mark a function in a file of your own")
	case f.usesC[decl]:
		return refuse("it uses cgo", move)
	case !twins.Callable(decl):
		return refuse("nothing can call a function of this name", move)
	}
	name := decl.Name.Name + twins.Suffix
	taken := p.pass.Pkg.Scope().Lookup(name)
	if recv := p.bySrc[decl].Signature.Recv(); recv != nil {
		taken, _, _ = types.LookupFieldOrMethod(recv.Type(), true, p.pass.Pkg, name)
	}
	if taken != nil && !layout.IsTwins(p.effects.Position(taken.Pos()).File) {
		why := refuse("the name "+name+" is taken", "rename one of the two")
		why.Chain = []plan.Note{p.note(taken.Pos(), name+" is declared here")}
		return why
	}
	return nil
}

// reach follows the calls that could go to a copy with hooks.
func (p *planner) reach(fn *ssa.Function) *plan.Reached {
	if r := p.reached[fn]; r != nil {
		return r
	}
	decl := p.declOf(fn)
	r := &plan.Reached{Func: p.funcPlan(decl)}
	p.reached[fn] = r
	syntax := callsIn(decl)
	for todo := []*ssa.Function{fn}; len(todo) > 0; todo = append(todo[1:], todo[0].AnonFuncs...) {
		for _, instr := range flow.Instructions(todo[0].Blocks) {
			call, ok := instr.(*ssa.Call)
			if !ok {
				continue
			}
			// A copy is not inlined where the original is, which could change rounding.
			callee := effects.Callee(&call.Call)
			if callee == nil || p.declOf(callee) == nil || p.builds.File(callee.Pos()) != p.builds.File(fn.Pos()) || p.fusesWithCallers(callee) {
				continue
			}
			if name := p.calleeName(syntax[call.Pos()], callee); name != nil && !p.switchedOff(fn, call) {
				r.Calls = append(r.Calls, plan.ReachedCall{Offset: p.offset(name.Pos()), Callee: p.reach(callee)})
			}
		}
	}
	return r
}
