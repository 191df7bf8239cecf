package sites

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"sort"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/guard"
	"github.com/detpar/detpar/internal/plan"
)

// findTies is findDependences for a pipe.
func (s *site) findTies() {
	p := s.pipe
	p.changers, p.tokens = map[*variable]tie{}, s.findTokens()
	s.numberUses()
	for _, u := range s.uses {
		u.unit = s.unit(u.pos)
	}
	uses := slices.DeleteFunc(slices.Clone(s.uses), func(u *use) bool { return s.inAside(u.pos) || s.isToken(u) })
	for _, v := range s.listed {
		if own := s.namedUses(v); s.lasting(v) && v.changed.IsValid() && (v.cell == nil || own != nil) {
			s.tieVariable(v)
			uses = slices.DeleteFunc(uses, func(u *use) bool { return slices.Contains(own, u) })
		}
	}
	for _, w := range uses {
		if w.event.Files() || !w.event.Write {
			continue
		}
		if !s.goesAhead(w) {
			w.pinned = true
			s.tieWrite(w)
		}
		for _, u := range uses {
			s.tiePair(w, u)
		}
	}
	s.tieFiles(append(uses, s.lastingUses()...))
	for _, b := range p.asides {
		s.tie(tie{lo: inHead}, pin{pos: b.Pos(), reason: s.because(b.Pos(), "this branch waits for all earlier iterations")})
	}
	for _, call := range p.lifts {
		s.tie(tie{lo: inHead}, pin{pos: call.Lparen, reason: s.because(call.Pos(), "this call is made before the rest of its statement")})
	}
	for _, r := range p.returns {
		if r.skips {
			s.tie(tie{lo: inHead}, pin{pos: r.stmt.Pos(), crosses: true, reason: s.because(r.stmt.Pos(), "this may skip a folder, so the walk cannot go on before it"),
				try: "decide what to skip before the heavy work"})
		}
	}
}

func (s *site) because(pos token.Pos, text string) func() []plan.Note {
	return func() []plan.Note { return []plan.Note{s.note(pos, text)} }
}

// tie adds a tie over some pins. Of the rest of t, only last counts, and lo if it is inHead.
func (s *site) tie(t tie, pins ...pin) {
	first := s.unit(pins[0].pos)
	if t.lo != inHead {
		t.lo = first
	}
	t.hi, t.pins = first, pins
	for _, p := range pins {
		t.lo, t.hi = min(t.lo, s.unit(p.pos)), max(t.hi, s.unit(p.pos))
	}
	s.pipe.ties = append(s.pipe.ties, t)
}

// tieVariable ties a variable's assignments, and the reads that come before them. A later
// stage reads its item's copy.
func (s *site) tieVariable(v *variable) {
	var pins []pin
	assigned, last := s.assignments(v), inHead
	for _, pos := range assigned {
		if s.repeated(pos) {
			last = max(last, s.unit(pos))
		}
	}
	if !slices.ContainsFunc(assigned, s.repeated) {
		return
	}
	for _, id := range v.idents {
		if s.repeated(id.Pos()) && (s.unit(id.Pos()) <= last || s.putOff(id.Pos()) && last == len(s.body)-1) {
			pins = append(pins, s.variablePin(v, id))
		}
	}
	pins[0].crosses = s.unit(pins[0].pos) < s.pipe.heaviest && s.pipe.heaviest <= last
	s.tie(tie{}, pins...)
	s.pipe.changers[v] = s.pipe.ties[len(s.pipe.ties)-1]
}

// namedUses returns the accesses to a scalar in memory if only its name leads to it, or nil.
func (s *site) namedUses(v *variable) (own []*use) {
	if v.cell == nil || !isScalar(v.obj.Type()) || s.mutationsIn(s.stmt).addressed[v.obj] || s.inLiteral(s.stmt, v.obj) {
		return nil
	}
	for _, u := range s.uses {
		switch in := u.event.Instr.(type) {
		case *ssa.Store:
			if in.Addr == v.cell {
				own = append(own, u)
			}
		case *ssa.UnOp:
			if in.X == v.cell {
				own = append(own, u)
			}
		}
	}
	if own == nil || slices.ContainsFunc(s.uses, func(u *use) bool {
		return !slices.Contains(own, u) && !u.event.Trusted && s.region.MayAlias(own[0].event.Access, u.event.Access)
	}) {
		return nil
	}
	return own
}

// inLiteral reports whether a func literal within root shares a variable.
func (s *site) inLiteral(root ast.Node, v *types.Var) bool {
	for node := range ast.Preorder(root) {
		if literal, ok := node.(*ast.FuncLit); ok && !flow.Within(literal, v.Pos()) && s.mentions(literal, v) {
			return true
		}
	}
	return false
}

// tieWrite puts a write in an ordered stage: the last, if it could be seen after a stop.
func (s *site) tieWrite(w *use) {
	if w.event.Stream == effects.GatedReader {
		p := s.usePin(w, "read all of an item before the heavy work")
		p.crosses = s.unit(w.pos) > s.pipe.heaviest
		s.tie(tie{lo: inHead}, p)
	} else if seen := s.seenAfterStop(w); seen == nil {
		s.tie(tie{}, s.usePin(w, ""))
	} else if s.unit(w.pos) >= s.pipe.heaviest {
		s.tie(tie{last: true}, s.usePin(w, "do the heavy work before the first use of what is shared"))
	} else {
		p := s.usePin(w, "move it after the heavy work, or leave what it changes unused once the loop has stopped", *seen)
		p.crosses = true
		s.tie(tie{last: true}, p)
	}
}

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

// goesAhead reports whether a store may be parallel on the word of //detpar:independent.
// It cannot be undone, so that needs a loop that no statement leaves.
func (s *site) goesAhead(w *use) bool {
	return s.options.Independent && !s.cuttable(w) && !s.definite(w) && (s.pipeExits() == nil || s.seenAfterStop(w) == nil)
}

// definite reports whether iterations are seen to share what a write is to.
func (s *site) definite(w *use) bool {
	e := w.event
	if e.Loc.Output() || e.Stream != effects.AnyKnown || e.Trusted || e.Draws() {
		return true
	}
	return !slices.ContainsFunc(s.writes, func(other *use) bool {
		return other.event.Instr == e.Instr && other.event.Cell == e.Cell && s.region.Varies(other.event.Loc)
	})
}

// tieStrays ties what has turned out to be in a stage that cannot have it, and reports
// whether there was any.
func (s *site) tieStrays() bool {
	before := len(s.pipe.ties)
	for _, u := range s.uses {
		if stage := s.stageOf(u.pos); u.event.Opens() && !s.inAside(u.pos) && !inParallel(stage) && stage != s.lastStage() && s.pipe.segments != nil {
			s.tie(tie{last: true}, s.usePin(u, "read the file in the statement that works on it, or just before"))
		}
	}
	for _, c := range s.pipe.segments[:max(0, len(s.pipe.segments)-1)] {
		for _, e := range hoistsOf(c) {
			if s.halfAt(e.Pos()) != nil {
				s.tie(tie{last: true}, pin{pos: e.(*ast.CallExpr).Lparen, reason: s.because(e.Pos(), "the rest of this call is in order")})
			}
		}
	}

	if s.pipe.segments != nil {
		s.tieLasting()
	}
	return len(s.pipe.ties) > before && len(s.pipe.segments) > 0
}

func hoistsOf(c *cut) []ast.Expr {
	if c == nil {
		return nil
	}
	list := slices.Clone(c.hoists)
	for _, p := range c.pieces {
		list = slices.Concat(list, hoistsOf(p.then), hoistsOf(p.els))
	}
	return list
}
