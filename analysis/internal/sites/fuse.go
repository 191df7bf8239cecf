package sites

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/internal/plan"
)

// A side is the generated function or stage that an instruction ends up in.
type side int

const (
	outside side = iota
	tail
	parallelStage
	orderedStage
	firstOfPipe // its head; the stages follow
)

func (s *site) sideOf(instr ssa.Instruction) side {
	switch pos := s.posOf(instr); {
	case s.inside[instr] && s.pipe != nil:
		return firstOfPipe + side(s.stageOf(pos)-inHead)
	case s.inside[instr] && s.isParallel(pos):
		return parallelStage
	case s.inside[instr]:
		return orderedStage
	case s.inTail(pos):
		return tail
	}
	return outside
}

// checkFusing keeps the loop sequential on builds where moving its code could
// change which float multiplications are fused with additions.
func (s *site) checkFusing() *plan.Refusal {
	var why plan.Note
	need := func(level plan.Fusing, pos token.Pos, text string) {
		if level > s.loop.Fusing {
			s.loop.Fusing, why = level, s.note(pos, text)
		}
	}
	const (
		never = "only on builds that never fuse multiply and add, since "
		alike = "not with GOAMD64=v3, which might round a copy of "
	)
	for _, sum := range s.sumsIn(s.fn) {
		instr := sum.instr
		at := s.sideOf(instr)
		if at != outside {
			need(plan.FusesAlike, s.posOf(instr), alike+"this differently")
		}
		for _, product := range sum.products {
			if s.sideOf(product) != at || at != outside && foldable(product) {
				need(plan.Unfused, s.posOf(instr), never+"this sum is parted from a product")
			}
		}
	}
	if s.region.Fusible || slices.ContainsFunc(s.resolved, (*open).fusible) {
		need(plan.Unfused, s.stmt.Pos(), never+"what a func value or an interface runs may be inlined in the original")
	}
	for _, t := range s.loop.Twins {
		switch fn := s.originals[t]; {
		case s.fusesWithCallers(fn):
			need(plan.Unfused, s.stmt.Pos(), never+"a callee is copied so that it can be cancelled")
		case s.effects.Summary(fn).Floats.Fuses:
			need(plan.FusesAlike, s.stmt.Pos(), alike+"a callee differently")
		}
	}
	if s.pipe != nil {
		for _, h := range s.pipe.halves {
			if s.effects.Summary(h.fn).Floats != (effects.Floats{}) {
				need(plan.Unfused, s.stmt.Pos(), never+"a callee is cut in two")
			}
		}
	}
	if s.declOf(s.host) != nil && s.fusesWithCallers(s.host) {
		if s.host.Object().Exported() && s.pass.Pkg.Name() != "main" {
			return s.refuse(plan.Unsupported, "could change float rounding in callers", s.host.Pos(),
				s.host.Name()+" is small enough to inline, which lets the compiler fuse its float arithmetic with a caller's; a hook would end that",
				"mark the function //go:noinline")
		}
		need(plan.Unfused, s.host.Pos(), never+"this function's arithmetic may be fused with its callers'")
	}
	if s.loop.Fusing != plan.AnyBuild {
		s.remark(plan.OnGuard, why)
	}
	return nil
}

// foldable reports whether the compiler can work out a product of two variables,
// which in a copy are parameters.
func foldable(product ssa.Instruction) bool {
	op, ok := product.(*ssa.BinOp)
	if !ok {
		return false
	}
	_, x := op.X.(*ssa.Const)
	_, y := op.Y.(*ssa.Const)
	return x && y
}

func (p *planner) fusesWithCallers(fn *ssa.Function) bool {
	return p.effects.Summary(fn).Floats.Crosses()
}
