package sites

import (
	"cmp"
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/guard"
	"github.com/detpar/detpar/analysis/internal/symbolic"
	"github.com/detpar/detpar/internal/plan"
)

// A pin is a place in the body that must run in loop order.
type pin struct {
	pos    token.Pos
	reason func() []plan.Note
	try    string

	crosses bool // it is what ties the heavy work of a pipe to an ordered stage
	marked  bool // with //detpar:ordered
}

// findDependences pins what cannot be parallel, and lists what needs a guard.
func (s *site) findDependences() *plan.Refusal {
	s.numberUses()
	s.pinVariables()
	for _, w := range s.writes {
		s.pinWrite(w)
	}
	for _, w := range s.writes {
		for _, u := range s.uses {
			if s.retry {
				return nil
			}
			switch s.compare(w, u) {
			case guard.Unsure:
				w.conflict(u)
			case guard.Shared:
				if !s.giveUp(w, u) && !(w.pinned && u.pinned) {
					s.pinUse(w, s.conflictPin(w, u))
					s.pinUse(u, s.conflictPin(u, w))
				}
			case guard.Apart:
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
		if !v.plan.Outer || v.cell != nil || !v.changed.IsValid() || s.advances[v] != nil || s.carried(v) {
			continue
		}
		for _, id := range v.idents {
			if s.inHeader(id.Pos()) || s.inTail(id.Pos()) {
				continue // a range operand is read before the first iteration
			}
			s.pins = append(s.pins, s.variablePin(v, id))
		}
	}
}

func (s *site) variablePin(v *variable, id *ast.Ident) pin {
	return pin{pos: id.Pos(), try: "if each iteration can do with its own " + id.Name + ", declare it inside the loop", reason: func() []plan.Note {
		notes := []plan.Note{s.note(id.Pos(), "all iterations share "+id.Name)}
		if id.Pos() != v.changed {
			notes = append(notes, s.note(v.changed, "the body assigns to "+id.Name))
		}
		return notes
	}}
}

func (s *site) pinUse(u *use, p pin) {
	if u.by != nil {
		s.drop(u.by)
	} else if !u.pinned {
		u.pinned, s.pins = true, append(s.pins, p)
	}
}

func (s *site) usePin(u *use, try string, more ...plan.Note) pin {
	return pin{pos: u.pos, try: try, marked: u.event.Vouched(), reason: func() []plan.Note { return append(chain(s.effects.Describe(u.event)), more...) }}
}

// pinWrite pins a write that cannot safely go ahead of earlier iterations.
func (s *site) pinWrite(w *use) {
	because := func(pos token.Pos, text, try string) {
		s.pinUse(w, s.usePin(w, try, s.note(pos, text)))
	}
	const separate = "compute the values in a statement of their own, and then store them"
	some := func(is func(*symbolic.Expr) bool) bool { return slices.ContainsFunc(w.places, is) }
	prefersOrder := func(text string) {
		s.deferred = true
		because(w.pos, text, separate)
	}
	modest := s.means == plainGuards && w.by == nil
	cuttable := modest && s.cuttable(w)
	switch {
	case w.part != nil:
	case w.event.Trusted:
		s.pinUse(w, s.usePin(w, "do the heavy work in a statement of its own, before this one"))
	case w.event.Loc.Output():
		s.pinUse(w, s.usePin(w, "print after the heavy work"))
	case w.places == nil || some(func(p *symbolic.Expr) bool { return !guard.Moves(p) }):
		because(w.pos, "different iterations may write the same place", separate)
	case modest && some(guard.Scatters), cuttable && some(func(p *symbolic.Expr) bool { return guard.Slice(p) == nil }):
		prefersOrder("only a list of addresses could show that iterations write different places")
	case s.region.Private(w.event.Loc):
	case s.exits.normal().IsValid():
		because(s.exits.normal(), "an earlier iteration may leave here, and then other goroutines must not see that write", separate)
	case cuttable && !s.alwaysTouched(w):
		prefersOrder("not every iteration makes this store, so it costs less to keep it in order than to undo it")
	}
}

// cuttable reports whether keeping a use in order need not hold up heavy work.
func (s *site) cuttable(u *use) bool {
	instr := u.event.Instr
	cost := s.costOfOne(instr)
	l := s.effects.Nest(s.fn).Innermost(instr.Block())
	return (l == s.cycle || l == nil && s.cycle.Whole) && !cost.Open && cost.Ops < heavyOps
}

// alwaysTouched reports whether every iteration that goes on uses the place of a store.
func (s *site) alwaysTouched(w *use) bool {
	touches := map[*ssa.BasicBlock]bool{}
	for _, u := range s.uses {
		if _, call := u.event.Instr.(ssa.CallInstruction); !call && slices.EqualFunc(u.places, w.places, symbolic.Same) { // a callee may skip its access
			touches[u.event.Instr.Block()] = true
		}
	}
	return s.cycle.PassesAny(touches)
}

// giveUp drops the scratch or the candidate behind a conflict, and reports whether there is one.
func (s *site) giveUp(w, u *use) bool {
	switch p, c := cmp.Or(w.part, u.part), cmp.Or(w.by, u.by); {
	case u.by != nil && u.places == nil:
		s.drop(u.by)
	case c != nil:
		s.drop(c)
	case p != nil:
		s.share(p)
	}
	return s.retry
}

func (s *site) conflictPin(u, other *use) pin {
	return pin{pos: u.pos, try: "read from one buffer and write to another", reason: func() []plan.Note {
		own := chain(s.effects.Describe(u.event))
		if u == other {
			return append(own, s.note(u.pos, "different iterations write the same place"))
		}
		notes := chain(s.effects.Describe(other.event))
		notes[0].Text = "in another iteration " + notes[0].Text
		notes[len(notes)-1].Text += ", which may be the same memory"
		return append(own, notes...)
	}}
}

// compare decides whether a write shares a cell with u in another iteration.
func (s *site) compare(w, u *use) guard.Verdict {
	switch {
	case exclusive(w, u), w.part != nil && w.part == u.part, w.event.Trusted, u.event.Trusted, onlyGuessed(w, u), !s.mayMeet(w, u):
		return guard.Apart
	case w.places == nil || u.places == nil:
		return guard.Shared
	}
	return s.comparer.Compare(w.shapes, u.shapes)
}

// onlyGuessed reports whether w is to a guarded stream, and u stands for whatever unknown code reads.
func onlyGuessed(w, u *use) bool { return w.event.Stream != effects.AnyKnown && u.event.Loc.Guessed() }

// inTwoSlices reports whether two uses are in slices that the loop names. Those are
// compared by address, whatever their types.
func inTwoSlices(a, b *use) bool {
	if a.places == nil || b.places == nil || a.by != nil || b.by != nil {
		return false
	}
	x, y := guard.Slice(a.places[0]), guard.Slice(b.places[0])
	return x != nil && y != nil && !x.Equal(y)
}

// firstPin returns the first pin in node, or nil.
func (s *site) firstPin(node ast.Node) *pin {
	i, _ := slices.BinarySearchFunc(s.pins, node.Pos(), func(p pin, pos token.Pos) int { return cmp.Compare(p.pos, pos) })
	if i < len(s.pins) && s.pins[i].pos < node.End() {
		return &s.pins[i]
	}
	return nil
}
