package sites

import (
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/symbolic"
	"github.com/detpar/detpar/internal/plan"
)

// Files are written in the last stage. A parallel stage may read one if it tells its task
// the path, and so do all writes: the runtime then has it read again what has changed.

func (s *site) tieFiles(uses []*use) {
	uses = slices.DeleteFunc(slices.Clone(uses), func(u *use) bool { return !u.event.Files() && !u.event.Handle() })
	for _, u := range uses {
		switch e := u.event; {
		case e.Handle():
			s.pipe.exact = s.pipe.exact || s.handleOf(u) == nil
		case e.Write:
			s.pipe.exact = true
			s.tieWrite(u)
		case e.Opens() && !s.options.Independent && !s.tracks(e.Instr):
			s.tie(tie{last: true}, s.usePin(u, "read the file in this package, and pass on its contents",
				s.note(u.pos, "only this package's named functions can be made to check that it is a regular file")))
		}
	}
	for _, w := range uses {
		for _, r := range uses {
			if s.options.Independent || r.event.Write || r.event.Handle() || !w.event.Write && (!w.event.Handle() || s.handleOf(w) != nil) {
				continue
			}
			if w.event.Write && r.event.Opens() && s.tracks(w.event.Instr) && r.pos <= w.pos {
				s.pipe.rereads = true
				continue
			}
			p := s.usePin(r, "", s.note(w.pos, "this may write the same file"))
			p.crosses = true
			s.tie(tie{}, p, s.usePin(w, ""))
		}
	}
}

// tracks reports whether a call can be made to tell a task each path that it uses.
func (s *site) tracks(instr ssa.Instruction) bool {
	known, ok := s.pipe.tracked[instr]
	if !ok {
		t := &twin{plan: &plan.Twin{}}
		s.track(t, instr, callsIn(s.stmt))
		known = t.namesFiles()
		s.pipe.tracked[instr] = known
	}
	return known
}

// track adds to a twin what a call that opens or writes files needs.
func (p *planner) track(t *twin, instr ssa.Instruction, calls map[token.Pos]*ast.CallExpr) {
	in, ok := instr.(ssa.CallInstruction)
	if !ok {
		t.blind = true
		return
	}
	call, callee, ahead := calls[in.Common().Pos()], effects.Callee(in.Common()), &t.plan.Ahead
	reads, writes, opens := effects.Paths(in.Common())
	_, now := instr.(*ssa.Call)
	switch {
	case call == nil || callee == nil:
		t.blind = true
	case reads == nil && writes == nil:
		if p.calleeName(call, callee) == nil || !p.canTwin(callee, call) {
			t.blind = true
		} else if twinCall := p.twinCall(call, callee); !slices.Contains(ahead.Calls, twinCall) {
			ahead.Calls, t.callees = append(ahead.Calls, twinCall), append(t.callees, p.twinOf(callee))
		}
	case len(call.Args) != len(in.Common().Args) || !now && reads != nil:
		t.blind = true
	default:
		if opens {
			ahead.Files = append(ahead.Files, plan.FileUse{Span: p.spanOf(call), Verb: "Opened"})
		}
		for _, i := range reads {
			ahead.Files = append(ahead.Files, plan.FileUse{Span: p.spanOf(call.Args[i]), Verb: "Reads"})
		}
		for _, i := range writes {
			ahead.Files = append(ahead.Files, plan.FileUse{Span: p.spanOf(call.Args[i]), Verb: "Writes"})
		}
	}
}

// trackAll is track for each call of a function that needs it.
func (p *planner) trackAll(t *twin, fn *ssa.Function) {
	if !slices.ContainsFunc(p.effects.Summary(fn).Accesses, effects.Access.Files) {
		return
	}
	body, calls := p.effects.PipedBody(fn), callsIn(fn.Syntax())
	for _, instr := range flow.Instructions(fn.Blocks) {
		if slices.ContainsFunc(body.Events[instr], byPath) {
			p.track(t, instr, calls)
		}
	}
}

// byPath reports whether an event opens or writes a file.
func byPath(e effects.Event) bool { return e.Opens() || e.Files() && e.Write }

// handleOf returns what a guard may call the open file that a use writes to, or nil.
func (s *site) handleOf(u *use) *symbolic.Expr {
	place := s.region.PlaceOf(u.event.Loc)
	if place == nil || s.region.Varies(u.event.Loc) {
		return nil
	}
	return s.fixedLeaf(place)
}
