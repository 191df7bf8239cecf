package sites

import (
	"go/types"
	"slices"
	"strings"

	"github.com/detpar/detpar/analysis/internal/guard"
	"github.com/detpar/detpar/analysis/internal/symbolic"
	"github.com/detpar/detpar/internal/plan"
)

// findAdvances finds the variables whose value in any iteration is known on entry.
func (s *site) findAdvances() *plan.Refusal {
	s.advances = map[*variable]*symbolic.Expr{}
	for _, v := range s.listed {
		if !s.lasting(v) || !v.changed.IsValid() {
			continue
		}
		if step := s.stepOf(v); step != nil {
			s.advances[v] = step
		} else if !v.plan.Outer || slices.Contains(s.header.stepped, v.obj) {
			return s.refuse(plan.Dependence, sharesVariable, v.changed,
				v.obj.Name()+" belongs to the header, and does not move by a step that is known on entry", "declare "+v.obj.Name()+" before the loop, and change it in the body")
		}
	}
	if v := s.vars[s.header.shrinks]; v != nil && (s.advances[v] == nil || !s.simple(s.advances[v])) {
		return s.uncounted(s.header.tested.Pos(), v.obj.Name()+" does not shrink by a step that is known on entry")
	}
	return nil
}

// simple reports whether an integer can be worked out before the iterations are counted.
func (s *site) simple(e *symbolic.Expr) bool {
	w := &guard.Writer{Scope: s.scope, Out: &plan.Guards{}}
	return !strings.Contains(w.Int(e), "$")
}

func (s *site) stepOf(v *variable) *symbolic.Expr {
	if v.phi == nil || v.plan.Pointer {
		return nil
	}
	step := s.region.Frame().Step(v.phi)
	_, constant := step.Constant()
	if r := s.loop.Header.Range; !s.scope.Integer(step, guard.NoTables) || !constant && r != nil && r.Once {
		return nil // once the operand has been evaluated, the step is needed even if the guards fail
	}
	// An exit leaves it part of the way through an iteration.
	seen := func(e plan.Exit) bool {
		if e.Resume == "return" {
			return e.Values.Empty() && v.obj.Kind() == types.ResultVar
		}
		return s.usedLater(v, true)
	}
	if slices.ContainsFunc(s.loop.Exits, seen) {
		return nil
	}
	return step
}

func (s *site) planAdvances() {
	for _, v := range s.listed {
		if step := s.advances[v]; step != nil {
			_, constant := step.Constant()
			_, slice := v.obj.Type().Underlying().(*types.Slice)
			v.needed = true
			s.loop.Advances = append(s.loop.Advances, plan.Advance{Var: v.plan, Step: s.guards.Int(step), Fixed: constant, Slice: slice})
			s.remark(plan.OnParallel, s.note(v.changed, v.obj.Name()+" moves by even steps, so each iteration works out its own"))
		}
	}
}
