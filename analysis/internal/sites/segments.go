package sites

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/detpar/detpar/analysis/internal/flow"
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
		vars := s.copiedIn(stmt, func(v *variable) bool { return !s.lasting(v) && !flow.Within(stmt, v.obj.Pos()) })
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
