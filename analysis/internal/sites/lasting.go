package sites

import (
	"slices"

	"github.com/detpar/detpar/analysis/internal/effects"
)

// Memory that an iteration makes is its own only until it stores a pointer where a later one
// can find it. From that stage on, any access may be to an earlier item's.

// lastingUses returns the accesses to such memory.
func (s *site) lastingUses() (list []*use) {
	for _, e := range s.region.Events {
		if pos := s.posOf(e.Instr); e.Loc.Fresh() && !s.inAside(pos) && s.region.Lasts(e.Loc) {
			list = append(list, &use{event: e, pos: pos})
		}
	}
	return list
}

// publishedIn returns the first stage that may show a location to later items.
func (s *site) publishedIn(l effects.Loc) int {
	first, made := s.lastStage(), inHead
	if maker := s.region.MadeBy(l); maker != nil {
		made = s.stageOf(s.posOf(maker))
	}
	for _, v := range s.listed {
		if s.lasting(v) && v.changed.IsValid() && effects.HasPointers(v.obj.Type()) && (v.phi == nil || s.region.Leads(v.phi, []effects.Loc{l})) {
			for _, pos := range s.assignments(v) {
				if s.stageOf(pos) >= made {
					first = min(first, s.stageOf(pos))
				}
			}
		}
	}
	for _, w := range s.writes {
		if s.stageOf(w.pos) >= made && s.region.Escapes(l) && w.event.MayStorePointers() {
			first = min(first, s.stageOf(w.pos))
		}
	}
	return first
}

// tieLasting treats published memory as shared.
func (s *site) tieLasting() {
	var shared []*use
	published := map[effects.Root]int{}
	for _, u := range s.lastingUses() {
		l := u.event.Loc
		if _, known := published[l.Root]; !known {
			published[l.Root] = s.publishedIn(effects.Loc{Root: l.Root})
		}
		if s.stageOf(u.pos) >= published[l.Root] && published[l.Root] < s.lastStage() {
			shared = append(shared, u)
		}
	}
	for _, own := range shared {
		e, stage := own.event, s.stageOf(own.pos)
		seen := s.exitAfter(s.unit(own.pos)).IsValid() || (s.region.Escapes(e.Loc) || s.defers() || s.region.Raises) && s.mayPanicAfter(s.unit(own.pos))
		if e.Write && stage != s.lastStage() && (seen || inParallel(stage)) {
			s.tie(tie{last: seen}, s.usePin(own, "make a new one in each iteration", s.note(own.pos, "an earlier iteration may have made that")))
		}
		for _, u := range slices.Concat(shared, s.uses) {
			other := s.stageOf(u.pos)
			if (e.Write || u.event.Write) && other >= published[e.Loc.Root] && other != stage && !s.inAside(u.pos) && s.region.MayBe(u.event.Access, e) {
				s.tie(tie{}, s.conflictPin(u, own), s.conflictPin(own, u))
				break
			}
		}
	}
}
