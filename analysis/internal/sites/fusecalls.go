package sites

import (
	"go/ast"
	"go/token"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/internal/plan"
)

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
	// In the plan's order, since the remark points at the first that needs the guard.
	for _, planned := range e.out.Twins {
		copied(e.originals[planned])
	}
	for _, k := range twins {
		if copied(k.fn); k.body().Fusible {
			need(plan.Unfused, k.fn.Pos())
		}
		moved := map[ssa.Instruction]bool{}
		move := func(node ast.Node) {
			for _, instr := range k.in(node) {
				moved[instr] = true
			}
		}
		for _, r := range k.runs {
			for _, node := range r.planScout(&plan.Run{}, nil) {
				move(node)
			}
		}
		for _, s := range k.steps {
			for _, call := range s.early {
				move(k.syntax[call.Pos()])
			}
		}
		for _, p := range k.placed {
			callee := effects.CalleeOf(p.instr)
			inlined := callee != nil && e.fusesWithCallers(callee)
			if moved[p.instr] && (inlined || e.effects.ProductsAdded(p.instr) != nil) {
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
