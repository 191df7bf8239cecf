package sites

import (
	"fmt"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/guard"
	"github.com/detpar/detpar/analysis/internal/limits"
	"github.com/detpar/detpar/analysis/internal/symbolic"
	"github.com/detpar/detpar/internal/plan"
)

// A use is an access to memory that iterations may share.
type use struct {
	event  effects.Event
	pos    token.Pos
	places []*symbolic.Expr // nil unless a guard can describe it
	blind  bool             // a write that is known to have no places

	by     *candidate // nil unless it is made through an interface or a func value
	part   *part      // nil unless it is scratch
	copied *scratch   // nil unless it is in a struct that is copied along with scratch
	pinned bool
	paired
}

// findUses lists the accesses, and where each of them is.
func (s *site) findUses() *plan.Refusal {
	s.addUses(s.region.Events, nil)
	for _, o := range s.opens {
		for _, c := range o.candidates {
			if !s.dropped[c] {
				s.addUses(c.Events, c)
			}
		}
	}
	if len(s.writes)*len(s.uses) > limits.Pairs {
		return s.refuse(plan.Unsupported, "is too large", s.stmt.Pos(),
			fmt.Sprintf("its %d writes and %d accesses make over %d pairs, the most that detpar compares", len(s.writes), len(s.uses), limits.Pairs), "split the loop")
	}

	// A write with no places may change what the places of others are read from.
	for again := true; again; {
		again, s.stability = false, map[string]stability{}
		for _, w := range s.writes {
			if w.places = s.placesOf(w); w.places == nil && !w.blind {
				w.blind, again = true, true
			}
		}
	}
	for _, u := range s.uses {
		if !u.event.Write && slices.ContainsFunc(s.writes, func(w *use) bool { return s.region.MayShare(w.event.Loc, u.event.Loc) }) {
			u.places = s.placesOf(u)
		}
	}
	return nil
}

func (s *site) addUses(events []effects.Event, by *candidate) {
	for _, e := range events {
		if e.Loc.Fresh() {
			continue
		}
		u := &use{event: e, pos: s.posOf(e.Instr), by: by}
		if s.uses = append(s.uses, u); e.Write {
			s.writes = append(s.writes, u)
		}
		for _, c := range e.When {
			if c.Test == token.NEQ && !slices.ContainsFunc(s.scope.Optional, c.Flag.Equal) {
				s.scope.Optional = append(s.scope.Optional, c.Flag)
			}
		}
	}
}

func (s *site) placesOf(u *use) (list []*symbolic.Expr) {
	if u.event.Stream != effects.AnyKnown {
		return nil
	}

	// Reading a table of indices pays only for an array that is written.
	tables := guard.Tables(slices.ContainsFunc(s.writes, func(w *use) bool { return w.event.Loc.Array() == u.event.Loc.Array() }))
	for _, place := range u.event.Places {
		more := s.scope.Places(place, tables)
		if more == nil {
			list = nil
			break
		}
		list = append(list, more...)
	}
	if list == nil {
		return s.placesByPath(u.event.Loc)
	}
	return list
}

// placesByPath describes a location by the pointers that led to it on entry. What the loop
// stores in their place is a location of its own.
func (s *site) placesByPath(l effects.Loc) []*symbolic.Expr {
	place, replaced := s.region.PlaceOf(l), func(*symbolic.Expr) bool { return true }
	cell, rest, behind := l.Behind()
	if own := s.ownCell(cell); behind && own != nil {
		place, replaced = effects.Beyond(own, s.scope.Target(own), rest), own.Equal
	}
	scope := *s.scope
	scope.Stable = func(addr *symbolic.Expr) bool {
		// The runtime may look at rows after some iterations have run.
		return s.stable(addr) || s.stabilityOf(addr) == overwritten && replaced(addr) &&
			(addr.Fixed() || !s.region.Keeps([]effects.Loc{l}, []effects.Loc{cell}, nil))
	}
	return scope.Places(place, guard.OneEach)
}

// ownCell returns the one address at which an iteration uses a location, or nil.
func (s *site) ownCell(cell effects.Loc) (own *symbolic.Expr) {
	for _, u := range s.uses {
		if u.event.Loc != cell {
			continue
		}
		if len(u.event.Places) != 1 || own != nil && !own.Equal(u.event.Places[0]) {
			return nil
		}
		own = u.event.Places[0]
	}
	if !guard.Moves(own) || own.Has(symbolic.Counter, symbolic.Below, symbolic.Either, symbolic.Unknown) || s.scope.Target(own) == nil {
		return nil
	}
	return own
}

// A stability is what the loop's writes may do to a cell.
type stability int

const (
	untouched   stability = iota + 1
	aliased               // a guard can show that they miss it
	overwritten           // they do write it, but only under the same name
	unknown
)

func (s *site) stable(addr *symbolic.Expr) bool { return s.stabilityOf(addr) <= aliased }

func (s *site) stabilityOf(addr *symbolic.Expr) stability {
	if s.stability[addr.Key] == 0 {
		worst := untouched
		s.writesTo(addr, func(w *use, sameName bool) {
			switch {
			case sameName:
				worst = max(worst, overwritten)
			case w.blind:
				worst = unknown
			default:
				worst = max(worst, aliased)
			}
		})
		s.stability[addr.Key] = worst
	}
	return s.stability[addr.Key]
}

// writesTo visits the writes that may change a cell.
func (s *site) writesTo(addr *symbolic.Expr, visit func(w *use, sameName bool)) {
	for _, read := range s.region.Reads(addr, s.scope.Target(addr)) {
		for _, w := range s.writes {
			if !w.event.Trusted && s.region.MayAlias(w.event.Access, read) {
				visit(w, w.event.Loc.Holds(read.Loc))
			}
		}
	}
}

// certain returns a scope that reads only cells which need no guard.
func (s *site) certain() *guard.Scope {
	scope := *s.scope
	scope.Stable = func(addr *symbolic.Expr) bool { return s.stabilityOf(addr) == untouched }
	return &scope
}

// invariant reports whether an integer is the same in every iteration.
func (s *site) invariant(v ssa.Value, b *ssa.BasicBlock) bool {
	if flow.IntKind(v.Type()) == nil {
		return false
	}
	e := s.region.Frame().Value(v, b)
	return e.Fixed() && s.certain().Integer(e, guard.NoTables)
}

// calm returns what a guard must check to be sure that none of the chosen instructions
// panics. It reports false if no guard could be sure.
func (s *site) calm(chosen func(ssa.Instruction) bool) ([]symbolic.Check, bool) {
	checks := s.region.Checks(slices.DeleteFunc(slices.Clone(s.instrs), func(instr ssa.Instruction) bool { return !chosen(instr) || s.neverRuns(instr) }))
	scope := s.certain()
	return checks.List, !checks.Failed && !slices.ContainsFunc(checks.List, func(c symbolic.Check) bool { return !scope.Check(c) })
}
