package effects

import (
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/limits"
	"github.com/detpar/detpar/internal/plan"
)

// Init says how a package's initialisation deals with the world outside it.
func (p *Package) Init(pkg *ssa.Package) *plan.Init {
	fn := pkg.Func("init")
	if len(flow.Instructions(fn.Blocks)) > limits.Initialisers {
		return &plan.Init{Reads: true, Writes: true}
	}
	s := p.newSolver(slices.DeleteFunc(flow.Instructions(fn.Blocks), func(instr ssa.Instruction) bool {
		callee := CalleeOf(instr)
		return callee != nil && callee.Synthetic == fn.Synthetic // of an import
	}))
	s.solve(true)
	opaque := s.fenced != nil || s.Sentinels != nil
	out := &plan.Init{Reads: opaque, Writes: opaque}
	for _, e := range s.events {
		name, own := strings.CutPrefix(e.Loc.Root.Name, pkg.Pkg.Path()+".")
		if !e.Loc.Fresh() && (!own || pkg.Var(name) == nil) {
			out.Reads, out.Writes = true, out.Writes || e.Write
		}
	}
	return out
}
