package inject

import (
	"slices"

	"github.com/detpar/detpar/internal/plan"
)

// advanceOf returns the number of a variable that moves evenly, or -1.
func (s *site) advanceOf(v *plan.Var) int {
	return slices.IndexFunc(s.Advances, func(a plan.Advance) bool { return a.Var == v })
}

// writeSteps declares the steps that are not constant, which the guard works out.
func (s *site) writeSteps(w, guard *writer) {
	for i, a := range s.Advances {
		if a.Fixed {
			continue
		}
		if a.Var.Output || slices.ContainsFunc(a.Var.Uses, s.Body.Contains) {
			w.line("var %s int", s.stepOf(i))
			guard.line("%s = %s", s.stepOf(i), s.expand(a.Step))
		} else {
			guard.line("_ = %s", s.expand(a.Step)) // it may panic
		}
	}
}

func (s *site) stepOf(i int) string { return s.nth(s.Advances[i].Var.Name+"Step", i) }

// writeAdvances gives iteration k its own copy of each variable that moves evenly.
func (s *site) writeAdvances(w *writer, k string) {
	for i, a := range s.Advances {
		if slices.ContainsFunc(a.Var.Uses, s.Body.Contains) {
			w.line("%s := %s\n_ = %s", a.Var.Name, s.advanced(i, k), a.Var.Name)
		}
	}
}

// advanced returns what the ith such variable holds at the start of iteration k.
func (s *site) advanced(i int, k string) string {
	a := s.Advances[i]
	step, sign := a.Step, " + "
	if !a.Fixed {
		step = s.stepOf(i)
	} else if step[0] == '-' && !a.Slice {
		step, sign = step[1:], " - "
	}
	switch t := s.src.code(a.Var.Type); {
	case a.Slice:
		return a.Var.Name + "[" + k + "*" + parenthesised(step) + ":]"
	case t != "int":
		// In 64 bits, which any constant step fits and no type is wider than.
		return a.Var.Name + sign + t + "(int64(" + k + ")*int64(" + step + "))"
	case step == "1":
		return a.Var.Name + sign + k
	}
	return a.Var.Name + sign + k + "*" + step
}
