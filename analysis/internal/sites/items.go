package sites

import (
	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/guard"
)

// Two accesses need no tie if they can only meet within one item, or if a guard keeps them apart.

// tiePair ties two accesses, unless they are apart or a guard can show them to be.
func (s *site) tiePair(w, u *use) {
	a, b := &w.event, &u.event
	switch {
	case a.Loc.Output() || b.Loc.Output(): // all of that is in the last stage
	case !s.mayMeet(w, u):
	case a.Input || b.Input:
		s.pipe.exact = s.pipe.exact || a.Stream == effects.AnyKnown || b.Stream == effects.AnyKnown && !s.isView(u)
	case onlyGuessed(w, u):
	case a.Trusted && !b.Write && !s.inHeader(u.pos), b.Trusted && !b.Write && a.Trusted:
	default:
		if !s.swapped(w.pos, u.pos) && s.itemsApart(w, u) {
			return
		}
		if w.places != nil && u.places != nil && !a.Loc.Overlaps(b.Loc) {
			w.conflict(u)
			return
		}
		w.pinned, u.pinned = true, true
		if crosses := (w.unit < s.pipe.heaviest) != (u.unit < s.pipe.heaviest); addsTie(w, u, crosses) {
			first := s.conflictPin(w, u)
			first.crosses = crosses
			s.tie(tie{}, first, s.conflictPin(u, w))
		}
	}
}

// A reach is the statements that a use has been tied to, and all between.
type reach struct {
	lo, hi int
	tied   bool
}

// widen reports whether it did not start as early, and whether it did not cover as much.
func (r *reach) widen(lo, hi int) (earlier, wider bool) {
	if !r.tied {
		*r = reach{lo, hi, true}
		return true, true
	}
	earlier, wider = lo < r.lo, lo < r.lo || hi > r.hi
	r.lo, r.hi = min(r.lo, lo), max(r.hi, hi)
	return earlier, wider
}

// addsTie reports whether a tie between two uses would join more statements, or would give
// either a pin that comes before those it has.
func addsTie(w, u *use, crosses bool) bool {
	lo, hi := min(w.unit, u.unit), max(w.unit, u.unit)
	earlierW, widerW := w.reach.widen(lo, hi)
	earlierU, widerU := u.reach.widen(lo, hi)
	if crosses {
		crosses, _ = w.crossing.widen(lo, hi)
	}
	return earlierW || earlierU || widerW && widerU || crosses
}

// itemsApart reports whether two accesses can only meet within one item.
func (s *site) itemsApart(w, u *use) bool {
	verdict := s.compareItems(w, u)
	if verdict == guard.Apart || verdict == guard.Unsure && s.options.Independent && !s.definite(w) {
		return true
	}
	c, own := s.cursorOf(w, u)
	if own {
		s.pipe.cursors = append(s.pipe.cursors, listed{c, w, u})
	}
	return own
}

// compareItems is compare without guards, since those cannot number a pipe's items.
func (s *site) compareItems(w, u *use) guard.Verdict {
	if !s.pipe.counted || s.header.counter != nil && !flow.Wide(s.header.counter.Type()) {
		return guard.Unsure
	}
	if a, b := s.exactPlaces(w), s.exactPlaces(u); a != nil && b != nil {
		return s.comparer.Compare(a, b)
	}
	return guard.Unsure
}

func (s *site) exactPlaces(u *use) []guard.Place {
	if u.exactKnown {
		return u.exact
	}
	scope := s.certain()
	scope.Unnumbered, u.exactKnown = false, true
	for _, place := range u.event.Places {
		more := scope.Places(place, guard.NoTables)
		if u.exact = append(u.exact, s.comparer.Places(more)...); more == nil {
			u.exact = nil
			break
		}
	}
	return u.exact
}
