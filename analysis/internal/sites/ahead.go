package sites

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/plan"
)

// placePolls makes the parallel stage cancellable if the loop has an exit. The
// original would never have started the work beyond it, so that may not end.
func (s *site) placePolls() *plan.Refusal {
	if len(s.loop.Tails) == 0 {
		return nil
	}
	if cause := s.region.Unstoppable; cause != nil && s.exits.normal().IsValid() {
		return s.uncancellable(chain(cause))
	}
	own := s.pollOwn(func(pos token.Pos) bool { return inAny(s.parallel, pos) })
	s.loop.Nudges = own.polls() && slices.ContainsFunc(s.exits.extents, func(e extent) bool { return !inAny(s.parallel, e.from) })
	return s.adoptTwins(own, []token.Pos{s.exits.extents[0].from})
}

// pollOwn finds what in some of the loop's own text needs keeping in check.
func (s *site) pollOwn(where func(token.Pos) bool) *twin {
	var instrs []ssa.Instruction
	for _, instr := range s.instrs {
		if pos := s.posOf(instr); where(pos) && !s.options.TriedPure(pos) {
			instrs = append(instrs, instr)
		}
	}
	loops := slices.DeleteFunc(loopsIn(flow.BodyOf(s.stmt)), func(l ast.Stmt) bool { return !where(l.Pos()) || s.inTail(l.Pos()) })
	own := &twin{plan: &plan.Twin{}}
	s.instrument(own, s.fn, loops, instrs, func(v ssa.Value) bool {
		if param, ok := v.(*ssa.Parameter); ok && s.cycle.Whole && param.Parent() == s.fn {
			return false
		}
		instr, ok := v.(ssa.Instruction)
		return !ok || !s.inside[instr] || s.invariant(v, instr.Block()) // the same for every task
	})
	return own
}

// adoptTwins puts the loop's own polls in the plan, with the twins that they lead to.
func (s *site) adoptTwins(own *twin, exits []token.Pos) *plan.Refusal {
	s.loop.Ahead = own.plan.Ahead
	if s.pipe != nil {
		for _, c := range s.pipe.segments {
			for _, e := range hoistsOf(c) {
				if h := s.halfAt(e.Pos()); h != nil {
					own.callees = append(own.callees, h.twin)
				}
			}
		}
	}
	for _, t := range own.closure() {
		// Ahead of a failure, such work is assumed to end.
		if t.stuck != nil && s.exits.normal().IsValid() {
			notes := chain(t.stuck)
			if t != own {
				notes[0].Text = t.stuck.Who + " " + t.stuck.Text
			}
			return s.uncancellable(notes)
		}
		if t.plan.Func.Name != "" {
			s.loop.Twins = append(s.loop.Twins, t.plan)
		}
	}
	if len(exits) == 0 {
		return nil
	}
	text := "the first in loop order wins, and later work is cancelled"
	if n := len(s.loop.Twins); n > 0 {
		text += fmt.Sprintf(" (functions copied so that they poll: %d)", n)
	}
	s.remark(plan.OnExit, s.note(exits[0], text))
	return nil
}

func (s *site) uncancellable(notes []plan.Note) *plan.Refusal {
	return &plan.Refusal{Kind: plan.Speculation, Summary: cannotCancel,
		Chain: append(notes, s.note(s.exits.normal(), "an earlier iteration may leave here, and only this package's named functions can be made to stop")),
		Try:   "find the end in a loop of its own, before the heavy one"}
}
