package sites

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/guard"
	"github.com/detpar/detpar/analysis/internal/limits"
	"github.com/detpar/detpar/analysis/internal/symbolic"
	"github.com/detpar/detpar/internal/plan"
)

// placeGuards writes the tests that the proof relies on.
func (s *site) placeGuards() *plan.Refusal {
	if refusal := s.startGuards(); refusal != nil {
		return refusal
	}
	s.planAdvances()
	s.joinPlaces()
	s.planScratch()
	s.placeUndo()
	s.guardConflicts(func(w, u *use) bool { return s.isParallel(w.pos) || s.isParallel(u.pos) })
	return s.finishGuards()
}

// startGuards writes the tests on which code runs, which the others take for granted.
func (s *site) startGuards() *plan.Refusal {
	s.guards = &guard.Writer{Scope: s.scope, Out: &s.loop.Guards}
	s.guardFlags()
	if refusal := s.guardSentinels(); refusal != nil {
		return refusal
	}
	s.guardOpens()
	return nil
}

func (s *site) finishGuards() *plan.Refusal {
	s.guardLoads()
	if len(s.loop.Guards.Conditions) > limits.Guards {
		return s.refuse(plan.Unsupported, "needs too many guards", s.stmt.Pos(), fmt.Sprintf("over %d pairs of accesses might overlap", limits.Guards), "split the loop")
	}
	s.passCaptured()
	s.digestLines()
	return nil
}

// require adds a test, and says what it is for.
func (s *site) require(test string, why plan.Note) {
	if list := &s.loop.Guards.Conditions; !slices.Contains(*list, test) {
		*list = append(*list, test)
		s.remarkOnce(plan.OnGuard, why)
	}
}

func (s *site) remarkOnce(topic plan.Topic, note plan.Note) {
	if !slices.ContainsFunc(s.remarks, func(r plan.Remark) bool { return r.Text == note.Text }) {
		s.remark(topic, note)
	}
}

func anyOf(tests ...string) string {
	if len(tests) == 1 {
		return tests[0]
	}
	return "(" + strings.Join(tests, " || ") + ")"
}

// guardSentinels checks at entry that fmt will run no code of the user's when it is
// given a package-level error.
func (s *site) guardSentinels() *plan.Refusal {
	for _, e := range s.region.Sentinels {
		notes := chain(e.Cause)
		if !s.importable(e.Path) || slices.ContainsFunc(s.writes, func(w *use) bool { return s.region.MayAlias(w.event.Access, e.Access()) }) {
			return &plan.Refusal{Kind: plan.Fence, Summary: formatsUnknown, Chain: notes,
				Try: "leave " + e.Name + " as it was declared while the loop runs, or format the error after the loop"}
		}
		name := s.guards.Code(s.qualified(s.file, e.Path, e.Package, e.Name))
		s.require("$rt.PlainError("+name+")", plan.Note{Pos: notes[0].Pos, Text: name + " was made by errors.New or fmt.Errorf"})
	}
	return nil
}

// joinPlaces lets one footprint stand for neighbouring accesses of a kind.
func (s *site) joinPlaces() {
	type kind struct{ write, parallel bool }
	groups := map[kind][]*use{}
	for _, u := range s.uses {
		k := kind{u.event.Write, s.isParallel(u.pos)}
		groups[k] = append(groups[k], u)
	}
	for k, group := range groups {
		var all []*symbolic.Expr
		at := map[string]int{}
		for _, u := range group {
			for _, p := range u.places {
				if _, ok := at[p.Identity()]; !ok {
					at[p.Identity()], all = len(all), append(all, p)
				}
			}
		}
		all = symbolic.Join(all, !k.write)
		for _, u := range group {
			for i, p := range u.places {
				u.places[i] = all[at[p.Identity()]]
			}
		}
	}
}

func (s *site) footprint(u *use, place *symbolic.Expr) string {
	if u.event.Write {
		return s.guards.Footprint(place, "Writes")
	}
	return s.guards.Footprint(place, "Reads")
}

func (s *site) guardConflict(w, u *use) {
	// A task's copy would not show what the same iteration does under another name.
	strict := s.pipe != nil || w.part != nil || u.part != nil || u.copied != nil
	for _, p := range w.places {
		for _, q := range u.places {
			a, b, call := s.footprint(w, p), s.footprint(u, q), "$rt.Independent(%s, %s)"
			text := "what is written to " + s.scope.Label(p) + " does not overlap what other iterations use of " + s.scope.Label(q)
			if strict {
				call, text = "$rt.Disjoint(%s, %s)", "what is written to "+s.scope.Label(p)+" does not overlap "+s.scope.Label(q)
			} else if a == b {
				text = "iterations write different elements of " + s.scope.Label(p)
			}
			if !slices.Contains(s.loop.Guards.Conditions, fmt.Sprintf(call, b, a)) {
				s.require(fmt.Sprintf(call, a, b), s.note(u.pos, text))
			}
		}
	}
}

// guardLoads shows that what the guards have read stays as it is. Doing so may read more.
func (s *site) guardLoads() {
	for i := 0; i < len(s.guards.Loads); i++ {
		addr := s.guards.Loads[i]
		s.writesTo(addr, func(w *use, sameName bool) {
			for _, p := range w.places {
				if !sameName { // only placesByPath allows that
					s.require(fmt.Sprintf("$rt.Disjoint(%s, %s)", s.footprint(w, p), s.guards.Footprint(addr, "Cells")),
						s.note(w.pos, "what is written to "+s.scope.Label(p)+" does not overlap "+s.scope.Label(addr)))
				}
			}
		})
	}
}

// placeUndo has the parallel stage's stores undone where they could be seen after a stop.
func (s *site) placeUndo() {
	out, saved := &s.loop.Guards, map[string]bool{}
	for _, w := range s.writes {
		if !s.isParallel(w.pos) || w.part != nil || !s.needsUndo(w) {
			continue
		}
		for _, p := range w.places {
			if f := s.footprint(w, p); !saved[f] {
				if saved[f] = true; s.fills(w) {
					f += ".Filled()"
				}
				out.Undo = append(out.Undo, f)
				s.remarkOnce(plan.OnUndo, s.note(w.pos, "stores to "+s.scope.Label(p)+" are taken back if an earlier iteration stops the loop"))
			}
		}
	}
	if out.Undo == nil || len(s.loop.Tails) > 0 {
		return
	}
	if checks, ok := s.calm(func(ssa.Instruction) bool { return true }); ok {
		if out.Calm = s.guards.Checks(checks); out.Calm == nil {
			out.Calm = []string{"true"}
		}
	}
}

// fills reports whether every iteration makes a store for each value of its inner counters.
func (s *site) fills(w *use) bool {
	b := w.event.Instr.Block()
	if _, store := w.event.Instr.(*ssa.Store); !store || w.event.Places == nil || w.event.Places[0].Has(symbolic.Below, symbolic.Either) {
		return false
	}
	l := s.effects.Nest(s.fn).Innermost(b)
	for ; l != nil && l != s.cycle && l.AlwaysPasses(b); l = l.Parent {
		b = l.Way()
	}
	return l == s.cycle && l.AlwaysPasses(b) && s.scope.Exact(w.event.Places[0])
}

// needsUndo reports whether anything can see a store that went ahead: code after
// an exit or a panic, or the task itself when it is repeated.
func (s *site) needsUndo(w *use) bool {
	raises := s.region.Raises || slices.ContainsFunc(s.resolved, func(o *open) bool {
		return slices.ContainsFunc(o.candidates, func(c *candidate) bool { return c.Raises })
	})
	return !s.region.Private(w.event.Loc) || len(s.loop.Tails) > 0 || s.defers() || raises ||
		slices.ContainsFunc(s.uses, func(u *use) bool { return !u.event.Write && s.region.MayAlias(w.event.Access, u.event.Access) })
}
