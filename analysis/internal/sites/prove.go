package sites

import (
	"slices"

	"github.com/detpar/detpar/analysis/internal/symbolic"
	"github.com/detpar/detpar/internal/plan"
)

// A means is how far an attempt goes to keep work parallel. Each adds something that
// costs time or may fail at run time, so the first that works is taken.
type means int

const (
	plainGuards means = iota // stores that a cut can keep in order stay there
	allGuards                // those too get guards and undo
	withScratch
	withFlags
)

// A proof is what one attempt has found.
type proof struct {
	choices
	retry    bool // a choice has changed
	deferred bool // allGuards would pin less

	uses      []*use
	writes    []*use
	stability map[string]stability
	excuses   []excuse
	resolved  []*open
	advances  map[*variable]*symbolic.Expr // their steps
	scratch   []*scratch

	costs []costAt
	pairing
	pins []pin

	cut      *cut
	parallel []extent // the text of the parallel stage, tails aside
	ordered  []extent

	remarks []plan.Remark
}

// choices are what an attempt starts from.
type choices struct {
	means   means
	dropped map[*candidate]bool
	shared  map[string]bool // the keys of what turned out not to be scratch
}

func newChoices(m means) choices { return choices{m, map[*candidate]bool{}, map[string]bool{}} }

// prove divides the body into stages. A refusal names what no means could get round.
func (s *site) prove() *plan.Refusal {
	refusal := s.attempt(plainGuards, nil)
	if refusal != nil && s.deferred {
		refusal = s.attempt(allGuards, nil)
	}
	if refusal != nil && len(s.pins) > 0 {
		refusal = s.attempt(withScratch, nil)
	}
	if flags := s.usefulFlags(); refusal != nil && flags != nil && s.attempt(withFlags, flags) == nil {
		return nil
	}
	return refusal
}

func (s *site) attempt(m means, flags []excuse) (refusal *plan.Refusal) {
	c := newChoices(m)
	for s.retry = true; s.retry; {
		s.proof = proof{choices: c, excuses: slices.Clone(flags)}
		for _, step := range []func() *plan.Refusal{
			s.findUses, s.excuseFences, s.resolveOpens, s.dropExcused, s.weigh, s.findAdvances, s.findScratch,
			s.findDependences, s.cutBody, s.checkScratch,
		} {
			if refusal = step(); refusal != nil || s.retry {
				break
			}
		}
	}
	return refusal
}
