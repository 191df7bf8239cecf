package sites

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/guard"
	"github.com/detpar/detpar/internal/plan"
)

// planSegments works out what crosses from each stage of a pipe to the later ones.
func (s *site) planSegments() (refusal *plan.Refusal) {
	p, out := s.pipe, s.pipe.out
	out.Head, out.Sizes, out.Save = s.spanOfAll(s.body[:p.head]), map[*plan.Var]int64{}, s.handedOn(inHead)
	for i, c := range p.segments {
		segment := &plan.Segment{Cut: s.planCut(c, nil, &refusal), Load: s.takenOver(2 * i), Consts: s.constsBefore(2*i, &refusal)}
		_, ordered := c.stages()
		segment.Ordered = ordered != nil || i < len(p.segments)-1 || i == 0 && (p.late != nil || p.delayed != nil)
		root := segment.Cut
		root.Load, root.Consts, root.Save = s.takenOver(2*i+1), s.constsBefore(2*i+1, &refusal), s.handedOn(2*i)
		if root.Hands = root.Hands || i < len(p.segments)-1; !root.Hands {
			root.Save = nil
		}
		s.pruneSaves(root, root, 2*i)
		segment.Save = s.handedOn(2*i + 1)
		out.Segments = append(out.Segments, segment)
	}
	for _, e := range s.tests() {
		if slices.Contains(p.late, e) {
			out.Late = append(out.Late, s.spanOf(e))
		} else {
			out.Early = append(out.Early, s.spanOf(e))
		}
	}
	for _, stmt := range p.delayed {
		within := func(pos token.Pos) bool { return flow.Within(stmt, pos) }
		vars := s.copied(within, func(v *variable) bool { return !s.lasting(v) && !within(v.obj.Pos()) })
		out.Delayed = append(out.Delayed, plan.Delayed{Span: s.spanOf(stmt), Vars: vars})
	}
	for _, call := range p.lifts {
		out.Lifts = append(out.Lifts, s.planHoist(call, &refusal))
	}
	for _, b := range p.asides {
		out.Asides = append(out.Asides, s.offset(b.List[0].Pos()))
	}
	s.planTokens()
	s.explainPipe()
	if refusal != nil {
		return refusal
	}
	return s.planCarried()
}

func (s *site) spanOfAll(list []ast.Stmt) plan.Span {
	if len(list) == 0 {
		return plan.Span{}
	}
	return s.spanOf(extentOf(list))
}

// topLevel reports whether v is the iteration's own, and in scope to the end of the body.
func (s *site) topLevel(v *variable) bool {
	return !s.lasting(v) && v.obj.Parent().Contains(flow.BodyOf(s.stmt).Rbrace)
}

// takenOver returns the variables from earlier stages that a stage mentions.
func (s *site) takenOver(stage int) []plan.Copied {
	mentioned := func(pos token.Pos) bool {
		if s.putOff(pos) { // it is given them where it stands
			return stage == 0 && !s.inHeader(pos)
		}
		return s.stageOf(pos) == stage
	}
	return s.copied(mentioned, func(v *variable) bool { return s.topLevel(v) && s.stageOf(v.obj.Pos()) < stage })
}

// handedOn returns the variables that a stage sets and a later one mentions.
func (s *site) handedOn(stage int) (list []*plan.Var) {
	for _, v := range s.listed {
		later := slices.ContainsFunc(v.idents, func(id *ast.Ident) bool {
			if s.putOff(id.Pos()) {
				return stage == inHead
			}
			return s.stageOf(id.Pos()) > stage
		})
		if s.topLevel(v) && later && s.setIn(v, stage) {
			list = append(list, v.plan)
		}
	}
	return list
}

func (s *site) setIn(v *variable, stage int) bool {
	return s.stageOf(v.obj.Pos()) == stage || !v.plan.Pointer && slices.ContainsFunc(s.assignments(v), func(pos token.Pos) bool { return s.stageOf(pos) == stage })
}

// pruneSaves has the branches of a cut save only what their stage has set.
func (s *site) pruneSaves(root, c *plan.Cut, stage int) {
	if c == nil {
		return
	}
	if c != root {
		c.Save = slices.DeleteFunc(c.Save, func(saved *plan.Var) bool {
			return !s.setIn(s.listed[slices.IndexFunc(s.listed, func(v *variable) bool { return v.plan == saved })], stage)
		})
	}
	for _, p := range c.Parallel {
		if p.Fork != nil {
			s.pruneSaves(root, p.Fork.Then, stage)
			s.pruneSaves(root, p.Fork.Else, stage)
		}
	}
}

// constsBefore returns the body's own constant declarations that a stage has to repeat.
func (s *site) constsBefore(stage int, refusal **plan.Refusal) (list []plan.Span) {
	for _, stmt := range s.body {
		decl, ok := stmt.(*ast.DeclStmt)
		if !ok || s.stageOf(stmt.Pos()) >= stage {
			continue
		}
		switch decl.Decl.(*ast.GenDecl).Tok {
		case token.CONST:
			list = append(list, s.spanOf(decl))
		case token.TYPE:
			*refusal = s.localType(decl.Decl.(*ast.GenDecl).Specs[0].(*ast.TypeSpec).Name)
		}
	}
	return list
}

// planCarried names all that items hold.
func (s *site) planCarried() *plan.Refusal {
	out := s.pipe.out
	for _, v := range s.listed {
		if t, changes := s.pipe.changers[v]; changes {
			stage := s.stageOf(t.pins[0].pos)
			later := slices.ContainsFunc(v.idents, func(id *ast.Ident) bool { return s.stageOf(id.Pos()) > stage })
			if stage < out.Stages()-1 && (v.plan.Outer || later) {
				v.needed, out.Carried = true, append(out.Carried, plan.Carried{Var: v.plan, Stage: stage})
			}
			continue
		}
		crosses := slices.ContainsFunc(v.idents, func(id *ast.Ident) bool { return s.stageOf(id.Pos()) != s.stageOf(v.obj.Pos()) })
		if s.lasting(v) || !crosses {
			continue
		}
		s.carry(v)
		if v.plan.Pointer && (v.obj == s.header.key || v.obj == s.header.value) {
			out.Fresh = append(out.Fresh, v.plan)
		}
		if again := s.redeclared(v); v.plan.Pointer && again.IsValid() {
			return s.unsupported(again, "the address of "+v.obj.Name()+" is taken, and := assigns to it again", "use a new variable here")
		}
		if t := flow.Core(v.obj.Type()); !v.plan.Pointer && (types.Identical(t, types.Typ[types.String]) || s.isSlice(v.idents[0])) {
			switch {
			case s.onlyMeasured(v):
				v.plan.Length = true
			case s.isSlice(v.idents[0]):
				out.Sizes[v.plan] = elementSize(t)
			default:
				out.Sizes[v.plan] = 1
			}
		}
	}
	return nil
}

// onlyMeasured reports whether the stages after the one that declares v do nothing but len(v).
func (s *site) onlyMeasured(v *variable) bool {
	measured := map[ast.Expr]bool{}
	for _, call := range callsIn(flow.BodyOf(s.stmt)) {
		if name, ok := call.Fun.(*ast.Ident); ok && s.info.Uses[name] == types.Universe.Lookup("len") {
			measured[call.Args[0]] = true
		}
	}
	own := s.stageOf(v.obj.Pos())
	return own != inHead && !slices.ContainsFunc(v.idents, func(id *ast.Ident) bool {
		return s.putOff(id.Pos()) || s.stageOf(id.Pos()) != own && !measured[id]
	})
}

// redeclared returns where := assigns to v in a later stage than its own, or NoPos.
func (s *site) redeclared(v *variable) token.Pos {
	for _, stmt := range s.body {
		if n, ok := stmt.(*ast.AssignStmt); ok && n.Tok == token.DEFINE && s.stageOf(n.Pos()) > s.stageOf(v.obj.Pos()) &&
			slices.ContainsFunc(n.Lhs, func(e ast.Expr) bool { return s.varOf(e) == v.obj }) {
			return n.Pos()
		}
	}
	return token.NoPos
}

func (s *site) explainPipe() {
	p := s.pipe
	if pin := s.firstPin(extent{s.stmt.Pos(), s.body[p.head].Pos()}); pin != nil {
		s.remark(plan.OnOrder, pin.reason()[0])
	} else if !p.counted {
		s.remark(plan.OnOrder, s.note(s.stmt.Pos(), "the header gives the items one by one"))
	}
	for _, call := range p.lifts {
		s.remarkOnce(plan.OnOrder, s.note(call.Pos(), calleeLabel(call)+" is called before the rest of its statement"))
	}
	for _, b := range p.asides {
		s.remarkOnce(plan.OnWait, s.note(b.Pos(), "this branch waits for all earlier iterations"))
	}
	for _, c := range p.segments {
		parallel, ordered := c.stages()
		heaviest := costAt{pos: parallel[0].from}
		for _, at := range s.costs {
			if inAny(parallel, at.pos) && !s.putOff(at.pos) && !outweighs(heaviest.cost, at.cost) {
				heaviest = at
			}
		}
		text := "this work depends on no other iteration"
		if h := s.halfAt(heaviest.pos); h != nil {
			text = fmt.Sprintf("%s depends on no other iteration before line %d", h.decl.Name.Name, s.lineOf(h.rest.from))
		}
		s.remark(plan.OnParallel, s.note(heaviest.pos, text))
		for _, e := range ordered {
			if pin := s.firstPin(e); pin != nil {
				s.remark(plan.OnOrder, pin.reason()[0])
			}
		}
	}
	for _, e := range p.late {
		s.remark(plan.OnOrder, s.note(e.Pos(), "this test is made once the earlier iterations are complete"))
	}
	for _, stmt := range p.delayed {
		s.remark(plan.OnOrder, s.note(stmt.Pos(), "this statement is put off until after the parallel work, which does not need it"))
	}
}

// placePipeGuards is placeGuards for a pipe.
func (s *site) placePipeGuards() *plan.Refusal {
	s.guards = &guard.Writer{Scope: s.scope, Out: &s.loop.Guards}
	s.guardFlags()
	if refusal := s.guardSentinels(); refusal != nil {
		return refusal
	}
	s.guardOpens()
	s.guardLists()
	for _, pair := range s.conflicts {
		if w, u := pair[0], pair[1]; !s.together(w, u) {
			s.guardConflict(w, u)
		}
	}
	return s.finishGuards()
}

// together reports whether two accesses are in one ordered stage.
func (s *site) together(w, u *use) bool {
	return s.stageOf(w.pos) == s.stageOf(u.pos) && s.stageOf(w.pos)%2 != 0 && s.halfAt(u.pos) == nil
}

// placePipePolls is placePolls for a pipe. It also has tasks told of files.
func (s *site) placePipePolls() *plan.Refusal {
	p, out := s.pipe, s.pipe.out
	exits := slices.DeleteFunc(s.pipeExits(), func(pos token.Pos) bool { return s.stageOf(pos) == inHead })
	out.Exits, out.Exact, s.exits.normal = len(exits) > 0, p.exact, token.NoPos
	for _, pos := range slices.Concat(s.exits.normals, s.testExits()) {
		if s.stageOf(pos) != inHead && !s.exits.normal.IsValid() {
			s.exits.normal = pos
		}
	}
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
		own = s.pollOwn(func(pos token.Pos) bool { return s.stageOf(pos) != inHead && s.stageOf(pos)%2 == 0 })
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
		return s.refuse(plan.Dependence, "must do most of its work in order", exits[i], "this exit is in order, and the work after it might not end", "move the statement after the heavy work")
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
	if !s.exits.normal.IsValid() {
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
		return stage < last && (stage == inHead || stage%2 == 1) && !s.inAside(pos)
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
		if !e.Write || stage == inHead || stage%2 == 1 {
			return false
		}
		maker := s.region.MadeBy(e.Loc)
		if local, ok := maker.(*ssa.Alloc); ok && e.Loc.Fresh() && !local.Heap {
			return false // the stage has a copy
		}
		return !e.Loc.Fresh() || maker == nil || s.stageOf(s.posOf(maker)) != stage
	})
}
