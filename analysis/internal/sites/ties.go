package sites

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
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
