package sites

import (
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/symbolic"
	"github.com/detpar/detpar/internal/plan"
)

// An excuse is conditions of which a guard shows that they do not all hold. Code that
// runs only when they do is left out of the proof.
type excuse struct {
	when []symbolic.Cond
	pos  token.Pos
}

func (e excuse) covers(when []symbolic.Cond) bool {
	return !slices.ContainsFunc(e.when, func(c symbolic.Cond) bool { return !c.Among(when) })
}

func (s *site) excused(when []symbolic.Cond) bool {
	return slices.ContainsFunc(s.excuses, func(e excuse) bool { return e.covers(when) })
}

func (s *site) neverRuns(instr ssa.Instruction) bool {
	return s.excuses != nil && s.excused(s.region.Frame().Conds(instr.Block()))
}

func (s *site) testable(when []symbolic.Cond) []symbolic.Cond {
	return slices.DeleteFunc(slices.Clone(when), func(c symbolic.Cond) bool { return !s.scope.Cond(c) })
}

// excuse reports whether a guard can show that some code does not run.
func (s *site) excuse(when []symbolic.Cond, pos token.Pos) bool {
	if when = s.testable(when); len(when) > 0 && !s.excused(when) {
		s.excuses = append(s.excuses, excuse{when, pos})
	}
	return len(when) > 0 && !contradict(s.excuses)
}

// contradict reports whether a condition and its opposite are both excused.
func contradict(list []excuse) bool {
	return slices.ContainsFunc(list, func(e excuse) bool {
		return len(e.when) == 1 && slices.ContainsFunc(list, func(f excuse) bool { return f.covers([]symbolic.Cond{e.when[0].Not()}) })
	})
}

func (s *site) excuseFences() *plan.Refusal {
	for _, assumed := range s.region.Assumes {
		if !s.excuse(assumed.When, s.stmt.Pos()) {
			return fenced(assumed.Cause)
		}
	}
	return nil
}

func (s *site) dropExcused() *plan.Refusal {
	gone := func(u *use) bool { return s.excused(u.event.When) }
	s.uses, s.writes = slices.DeleteFunc(s.uses, gone), slices.DeleteFunc(s.writes, gone)
	return nil
}

// usefulFlags returns excuses for the accesses that the latest attempt pinned.
func (s *site) usefulFlags() (list []excuse) {
	for _, u := range s.uses {
		if !u.pinned {
			continue
		}
		when := s.testable(u.event.When)
		more := append(slices.Clip(list), excuse{when, u.pos})
		if len(when) > 0 && !contradict(more) && !slices.ContainsFunc(list, func(e excuse) bool { return e.covers(when) }) {
			list = more
		}
	}
	return list
}

func (s *site) guardFlags() {
	for _, e := range s.excuses {
		var tests, labels []string
		for _, c := range e.when {
			tests, labels = append(tests, s.guards.Holds(c.Not())), append(labels, s.scope.LabelCond(c.Not()))
		}
		s.require(anyOf(tests...), s.note(e.pos, strings.Join(labels, " || ")+" holds, so that some code never runs"))
	}
}
