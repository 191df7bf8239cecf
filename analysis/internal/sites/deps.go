package sites

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/affine"
	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/internal/plan"
)

// maxPairs bounds the comparisons between one loop's accesses.
const maxPairs = 1 << 20

// A use is an access to memory that iterations may share.
type use struct {
	event     effects.Event
	pos       token.Pos
	footprint *affine.Footprint // nil unless it is within a slice that a guard can name
	pinned    bool
	needsCalm bool // it cannot be undone
}

// A pin is a place in the body that must run in loop order.
type pin struct {
	pos    token.Pos
	reason func() []plan.Note
	try    string
}

// findDependences pins what cannot be parallel, and lists what needs a guard.
func (s *site) findDependences() *plan.Refusal {
	s.pinVariables()
	for _, e := range s.region.Events {
		if !e.Loc.Fresh() {
			u := &use{event: e, pos: s.posOf(e.Instr)}
			if s.uses = append(s.uses, u); e.Write {
				s.writes = append(s.writes, u)
			}
		}
	}
	if len(s.writes)*len(s.uses) > maxPairs {
		return s.refuse(plan.Unsupported, "is too large", s.stmt.Pos(),
			fmt.Sprintf("its %d writes and %d accesses make over %d pairs, the most that detpar compares", len(s.writes), len(s.uses), maxPairs), "split the loop")
	}
	s.bindSymbols()
	for _, u := range s.uses {
		if u.event.Via != nil {
			u.footprint = s.env.FootprintOf(u.event.Via, u.event.Instr.Block())
		}
		if u.footprint == nil {
			if slice := s.sliceHolding(u.event.Loc); slice != "" {
				u.footprint = &affine.Footprint{Slice: slice, Anywhere: true}
			}
		}
	}

	s.calm = s.findCalm()
	for _, w := range s.writes {
		s.pinWrite(w)
	}
	for _, w := range s.writes {
		for _, u := range s.uses {
			switch s.compare(w, u) {
			case affine.Unsure:
				s.conflicts = append(s.conflicts, [2]*use{w, u})
			case affine.Shared:
				s.pinConflict(w, u)
				s.pinConflict(u, w)
			case affine.Apart:
			}
		}
	}
	slices.SortStableFunc(s.pins, func(a, b pin) int { return cmp.Compare(a.pos, b.pos) })
	for _, p := range s.pins {
		if s.inHeader(p.pos) {
			return &plan.Refusal{Kind: plan.Dependence, Summary: "changes what its own header reads", Chain: p.reason(),
				Try: "range over indices, or over a copy of what the header reads"}
		}
	}
	return nil
}

// pinVariables pins every use of a variable that iterations hand on in a register.
// Those in memory are found like any other memory.
func (s *site) pinVariables() {
	for _, v := range s.listed {
		if !v.plan.Outer || v.cell != nil || !v.changed.IsValid() {
			continue
		}
		for _, id := range v.idents {
			if s.inHeader(id.Pos()) || inAny(s.exits.extents, id.Pos()) {
				continue // a range operand is read before the first iteration
			}
			s.pins = append(s.pins, pin{id.Pos(), func() []plan.Note {
				notes := []plan.Note{s.note(id.Pos(), "all iterations share "+id.Name)}
				if id.Pos() != v.changed {
					notes = append(notes, s.note(v.changed, "the body assigns to "+id.Name))
				}
				return notes
			}, "if each iteration can do with its own " + id.Name + ", declare it inside the loop"})
		}
	}
}

func (s *site) pinUse(u *use, try string, more func() []plan.Note) {
	if !u.pinned {
		u.pinned = true
		s.pins = append(s.pins, pin{u.pos, func() []plan.Note { return append(chain(s.effects.Describe(u.event)), more()...) }, try})
	}
}

// pinWrite pins a write that cannot safely go ahead of earlier iterations.
func (s *site) pinWrite(w *use) {
	because := func(pos token.Pos, text, try string) {
		s.pinUse(w, try, func() []plan.Note { return []plan.Note{s.note(pos, text)} })
	}
	const separate = "compute the values in a statement of their own, and then store them"
	switch f := w.footprint; {
	case w.event.Loc.Output():
		s.pinUse(w, "print after the heavy work", func() []plan.Note { return nil })
	case f == nil || f.Anywhere || len(f.Stride) == 0:
		because(w.pos, "different iterations may write the same place", separate)
	case s.region.Private(w.event.Loc):
	case s.exits.normal.IsValid():
		because(s.exits.normal, "an earlier iteration may leave here, and then other goroutines must not see that write", separate)
	case s.covered(w):
	case s.calm != nil && s.env.Nest.Innermost(w.event.Instr.Block()) != s.cycle:
		w.needsCalm = true // no cut could take it out of its inner loop
	default:
		because(w.pos, "not every iteration is sure to touch its part of "+f.Slice+", so that part cannot be saved in case of a panic", separate)
	}
}

func (s *site) pinConflict(u, other *use) {
	s.pinUse(u, "read from one buffer and write to another", func() []plan.Note {
		if u == other {
			return []plan.Note{s.note(u.pos, "different iterations write the same place")}
		}
		notes := chain(s.effects.Describe(other.event))
		notes[0].Text = "in another iteration " + notes[0].Text
		notes[len(notes)-1].Text += ", which may be the same memory"
		return notes
	})
}

// compare decides whether a write shares a cell with u in another iteration.
func (s *site) compare(w, u *use) affine.Verdict {
	a, b, written := w.footprint, u.footprint, w.event.Access
	if _, call := w.event.Instr.(ssa.CallInstruction); a != nil && !a.Anywhere && u.event.Write && (call || !a.Exact) {
		// Undoing puts back more of the element than was written.
		written = effects.Access{Loc: written.Loc.Array()}
	}
	switch {
	case a != nil && b != nil && a.Slice != b.Slice:
		// Slices in view are compared by address, whatever their types.
		if s.region.MayShare(written.Loc, u.event.Loc) {
			return affine.Unsure
		}
	case !s.region.MayAlias(written, u.event.Access):
	case a == nil || b == nil:
		return affine.Shared
	default:
		return affine.Compare(a, b)
	}
	return affine.Apart
}

// firstPin returns the first pin in node, or nil.
func (s *site) firstPin(node ast.Node) *pin {
	i, _ := slices.BinarySearchFunc(s.pins, node.Pos(), func(p pin, pos token.Pos) int { return cmp.Compare(p.pos, pos) })
	if i < len(s.pins) && s.pins[i].pos < node.End() {
		return &s.pins[i]
	}
	return nil
}
