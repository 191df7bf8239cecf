package sites

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/internal/plan"
)

// What lets a pipe run ahead safely: guards, polls and the tracking of files.

// placePipeGuards is placeGuards for a pipe.
func (s *site) placePipeGuards() *plan.Refusal {
	if refusal := s.startGuards(); refusal != nil {
		return refusal
	}
	s.guardLists()
	s.guardConflicts(func(w, u *use) bool { return !s.together(w, u) })
	return s.finishGuards()
}

// together reports whether two accesses are in one ordered stage.
func (s *site) together(w, u *use) bool {
	return s.stageOf(w.pos) == s.stageOf(u.pos) && !inParallel(s.stageOf(w.pos)) && s.halfAt(u.pos) == nil
}

// placePipePolls is placePolls for a pipe. It also has tasks told of files.
func (s *site) placePipePolls() *plan.Refusal {
	p, out := s.pipe, s.pipe.out
	byHead := func(pos token.Pos) bool { return s.stageOf(pos) == inHead }
	exits := slices.DeleteFunc(s.pipeExits(), byHead)
	out.Exits, out.Exact = len(exits) > 0, p.exact
	s.exits.normals = slices.DeleteFunc(append(s.exits.normals, s.testExits()...), byHead)
	for _, o := range s.resolved {
		if o.Kind == effects.InPipe && slices.ContainsFunc(s.writes, func(w *use) bool { return w.event.Instr == o.Instr && w.event.Loc.Output() && !w.event.Files() }) {
			exits = append(exits, s.posOf(o.Instr)) // it may end the process
		}
	}
	if it := s.options.Iterator; it != nil && !it.Heeds && out.Exits {
		return s.refuse(plan.Speculation, "could not stop its iterator where the original does", s.stmt.Pos(),
			"the iterator is not seen to return as soon as yield returns false", "collect its values in a slice first, and loop over that")
	}
	own := &twin{plan: &plan.Twin{}}
	if len(exits) > 0 {
		if refusal := s.checkOrderedEnds(exits); refusal != nil {
			return refusal
		}
		own = s.pollOwn(func(pos token.Pos) bool { return inParallel(s.stageOf(pos)) })
	}
	s.trackFiles(own)
	if refusal := s.adoptTwins(own, exits); refusal != nil {
		return refusal
	}
	again := s.repeatableStages()
	if out.Writes && out.Reads && !again {
		return s.refuse(plan.Dependence, "could not read a file again", s.body[p.head].Pos(),
			"the parallel work changes what was made before it, and an earlier iteration may write the file that it reads", "")
	}
	mayNotEnd := own.polls() && slices.ContainsFunc(exits, func(pos token.Pos) bool { return s.stageOf(pos) > 0 })
	out.Single, s.loop.Nudges = out.Reads || mayNotEnd && !again, mayNotEnd
	if i := slices.IndexFunc(exits, func(pos token.Pos) bool { return s.putOff(pos) && !s.inHeader(pos) }); i >= 0 && (mayNotEnd || out.Reads) {
		return s.refuse(plan.Dependence, mostlyInOrder, exits[i], "this exit is in order, and the work after it might not end", "move the statement after the heavy work")
	}
	return nil
}

func (s *site) trackFiles(own *twin) {
	out, calls, seen := s.pipe.out, callsIn(s.stmt), map[ssa.Instruction]bool{}
	for _, u := range s.uses {
		if e := u.event; e.Files() && !e.Write && s.runsAhead(u) {
			out.Reads, out.Looks = out.Reads || e.Opens(), out.Looks || !e.Opens() && !s.options.Independent
		} else if e.Files() && e.Write {
			out.Writes = !s.options.Independent
		}
	}
	for _, u := range s.uses {
		e := u.event
		if out.Reads && byPath(e) && !seen[e.Instr] && s.stageOf(u.pos) != inHead && s.halfAt(u.pos) == nil && (e.Write && out.Writes || !e.Write && s.runsAhead(u)) {
			seen[e.Instr] = true
			s.track(own, e.Instr, calls)
		}
	}
	if i := slices.IndexFunc(s.uses, func(u *use) bool { return u.event.Opens() && s.runsAhead(u) }); i >= 0 {
		text := "regular files are read ahead"
		if out.Writes {
			text += ", and again if an earlier iteration writes them"
		}
		s.remark(plan.OnParallel, s.note(s.uses[i].pos, text))
	}
}

// checkOrderedEnds refuses ordered work that might not end, where it runs ahead of an exit.
func (s *site) checkOrderedEnds(exits []token.Pos) *plan.Refusal {
	if !s.exits.normal().IsValid() {
		return nil
	} else if it := s.options.Iterator; it != nil && it.Endless != nil {
		return s.uncancellable([]plan.Note{s.note(s.stmt.Pos(), "the iterator might never yield again")})
	} else if s.region.Unstoppable != nil {
		return s.uncancellable(chain(s.region.Unstoppable))
	}
	last := inHead
	for _, pos := range exits {
		last = max(last, s.stageOf(pos))
	}
	t := s.pollOwn(func(pos token.Pos) bool {
		stage := s.stageOf(pos)
		return stage < last && !inParallel(stage) && !s.inAside(pos)
	})
	if t.stuck != nil || t.callees != nil || t.plan.Ahead.Polls != nil || t.plan.Ahead.Sizes != nil {
		return s.uncancellable([]plan.Note{s.note(s.body[0].Pos(), "ordered work before the heavy work might not end")})
	}
	return nil
}

// repeatableStages reports whether a parallel stage can be run again on the same item.
func (s *site) repeatableStages() bool {
	return !s.region.Unknown && !slices.ContainsFunc(s.region.Events, func(e effects.Event) bool {
		stage := s.stageOf(s.posOf(e.Instr))
		if !e.Write || !inParallel(stage) {
			return false
		}
		maker := s.region.MadeBy(e.Loc)
		if local, ok := maker.(*ssa.Alloc); ok && e.Loc.Fresh() && !local.Heap {
			return false // the stage has a copy
		}
		return !e.Loc.Fresh() || maker == nil || s.stageOf(s.posOf(maker)) != stage
	})
}
