package sites

import (
	"go/token"
	"sort"

	"github.com/detpar/detpar/internal/plan"
)

// Later items run ahead of one that may stop the loop, by an exit or a panic. What they write
// must then not show.

// seenAfterStop says how a write of a later item might show, or returns nil.
func (s *site) seenAfterStop(w *use) *plan.Note {
	l := w.event.Loc
	if exit := s.exitAfter(s.unit(w.pos)); exit.IsValid() && (l.Output() || s.region.SeenLater(l) || s.region.Reentered(l)) {
		return new(s.note(exit, "an earlier iteration may leave here, and that would be seen afterwards"))
	} else if l.Output() || !w.event.Draws() && (!s.region.Private(l) || s.defers() || s.region.Raises) && s.mayPanicAfter(s.unit(w.pos)) {
		return new(s.note(w.pos, "that would be seen if an earlier iteration went on to panic"))
	}
	return nil
}

func (s *site) mayPanicAfter(unit int) bool {
	if s.pipe.lastPanic == nil {
		last := inHead
		for _, instr := range s.instrs {
			if at := s.unit(s.posOf(instr)); at > last && s.effects.MayPanic(instr) {
				last = at
			}
		}
		s.pipe.lastPanic = &last
	}
	return *s.pipe.lastPanic > unit
}

// exitAfter returns an exit that comes in a later statement than some, or NoPos.
func (s *site) exitAfter(unit int) token.Pos {
	p := s.pipe
	if p.furthest == nil {
		p.furthest = []token.Pos{}
		for _, pos := range s.pipeExits() {
			if n := len(p.furthest); n == 0 || s.unit(pos) > s.unit(p.furthest[n-1]) {
				p.furthest = append(p.furthest, pos)
			}
		}
	}
	if i := sort.Search(len(p.furthest), func(i int) bool { return s.unit(p.furthest[i]) > unit }); i < len(p.furthest) {
		return p.furthest[i]
	}
	return token.NoPos
}

func (s *site) pipeExits() (list []token.Pos) {
	for _, e := range s.exits.extents {
		list = append(list, e.from)
	}
	for _, r := range s.pipe.returns {
		if !r.isNil {
			list = append(list, r.stmt.Pos())
		}
	}
	return append(list, s.testExits()...)
}

// testExits returns where a stage tests the loop's condition.
func (s *site) testExits() (list []token.Pos) {
	for _, e := range s.pipe.late {
		list = append(list, e.Pos())
	}
	if s.pipe.search != nil {
		list = append(list, s.pipe.search.Pos())
	}
	return list
}
