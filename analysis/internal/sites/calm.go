package sites

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/symbolic"
)

// calm returns what a guard must check to be sure that none of the chosen instructions
// panics. It reports false if no guard could be sure.
func (s *site) calm(chosen func(ssa.Instruction) bool) ([]symbolic.Check, bool) {
	checks := s.region.Checks(slices.DeleteFunc(slices.Clone(s.instrs), func(instr ssa.Instruction) bool { return !chosen(instr) || s.neverRuns(instr) }))
	scope := s.certain()
	return checks.List, !checks.Failed && !slices.ContainsFunc(checks.List, func(c symbolic.Check) bool { return !scope.Check(c) })
}
