package sites

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/plan"
)

// A cut is a statement list divided into stages.
type cut struct {
	scope   extent // where its variables are declared, an if's header included
	list    []ast.Stmt
	pieces  []piece
	hoists  []ast.Expr
	ordered []ast.Stmt
	open    bool // an iteration may fall off its end with ordered work to do
}

type piece struct {
	stmt      ast.Stmt
	then, els *cut // if it is a fork
}

// split cuts each path through list before its first pinned statement.
func (s *site) split(scope extent, list []ast.Stmt) *cut {
	c := &cut{scope: scope, list: list}
	for i, stmt := range list {
		if s.firstPin(stmt) == nil {
			c.pieces = append(c.pieces, piece{stmt: stmt})
			continue
		}
		fork, ok := s.fork(stmt, list[i+1:])
		if !ok {
			c.hoists, c.ordered = s.hoists(stmt), list[i:]
			c.open = !s.closes(list)
			break
		}
		if c.pieces = append(c.pieces, fork); fork.then.open || fork.els != nil && fork.els.open {
			c.ordered, c.open = list[i+1:], !s.closes(list)
			break
		}
	}
	return c
}

// fork cuts inside an if statement, where that lets more heavy work be parallel.
func (s *site) fork(stmt ast.Stmt, rest []ast.Stmt) (piece, bool) {
	n, ok := stmt.(*ast.IfStmt)
	if !ok || s.firstPin(extent{n.Pos(), n.Body.Pos()}) != nil {
		return piece{}, false
	}
	p := piece{stmt: stmt, then: s.split(extent{n.Pos(), n.End()}, n.Body.List)}
	switch els := n.Else.(type) {
	case *ast.BlockStmt:
		p.els = s.split(p.then.scope, els.List)
	case *ast.IfStmt:
		p.els = s.split(p.then.scope, []ast.Stmt{els})
	}
	gained, _ := (&cut{pieces: []piece{p}}).stages()
	gain, without := s.costOfAll(gained), effects.Cost{}
	if !p.then.open && (p.els == nil || !p.els.open) {
		gain = gain.Plus(s.costOf(extentOf(rest)))
	}
	for _, call := range s.hoists(stmt) {
		without = without.Plus(s.costOf(call))
	}
	return p, s.heavy(gain) && (!s.heavy(without) || s.heavy(effects.Cost{Ops: gain.Ops - without.Ops}))
}

// stages returns the text of each stage. Hoisted calls are in both.
func (c *cut) stages() (parallel, ordered []extent) {
	if c == nil {
		return nil, nil
	}
	for _, p := range c.pieces {
		if p.then == nil {
			parallel = append(parallel, extent{p.stmt.Pos(), p.stmt.End()})
			continue
		}
		parallel = append(parallel, extent{p.stmt.Pos(), p.stmt.(*ast.IfStmt).Body.Pos()})
		for _, branch := range []*cut{p.then, p.els} {
			par, ord := branch.stages()
			parallel, ordered = append(parallel, par...), append(ordered, ord...)
		}
	}
	for _, call := range c.hoists {
		parallel = append(parallel, extent{call.Pos(), call.End()})
	}
	if len(c.ordered) > 0 {
		ordered = append(ordered, extentOf(c.ordered))
	}
	return parallel, ordered
}

// cutBody divides the body, and refuses it if too little is left in parallel.
func (s *site) cutBody() *plan.Refusal {
	s.cut = s.split(extent{s.stmt.Pos(), s.stmt.End()}, s.body)
	s.parallel, s.ordered = s.cut.stages()
	if len(s.ordered) == 0 {
		s.remark(plan.OnParallel, s.note(s.body[0].Pos(), "iterations are independent"))
		return nil
	}

	var parallel, ordered effects.Cost
	heaviest := costAt{}
	for _, c := range s.costs {
		if inAny(s.parallel, c.pos) {
			parallel = parallel.Plus(c.cost)
		} else if ordered = ordered.Plus(c.inOrder()); !s.inHeader(c.pos) && c.cost.Ops > heaviest.cost.Ops {
			heaviest = c
		}
	}
	if !s.heavy(parallel) || !outweighs(parallel, ordered) && !(s.all && !ordered.Open) {
		p := s.obstacle(heaviest.pos)
		return &plan.Refusal{Kind: plan.Dependence, Summary: mostlyInOrder, Chain: p.reason(), Try: p.try}
	}

	first := slices.IndexFunc(s.costs, func(c costAt) bool { return inAny(s.parallel, c.pos) && s.heavy(c.cost) })
	pos := s.parallel[0].from
	if first >= 0 {
		pos = s.costs[first].pos
	}
	s.remark(plan.OnParallel, s.note(pos, "this work depends on no other iteration"))
	for _, e := range s.ordered {
		if p := s.firstPin(e); p != nil {
			s.remark(plan.OnOrder, p.reason()[0])
		}
	}
	return nil
}

func (s *site) planCuts() (refusal *plan.Refusal) {
	if len(s.ordered) > 0 {
		s.loop.Cut = s.planCut(s.cut, nil, &refusal)
	}
	return refusal
}

// obstacle returns the pin that best explains why the work at pos is ordered.
func (s *site) obstacle(pos token.Pos) *pin {
	if call := callsIn(s.stmt)[pos]; call != nil && s.firstPin(call) != nil {
		return s.firstPin(call)
	}
	for _, e := range s.ordered {
		if flow.Within(e, pos) && s.firstPin(e) != nil {
			return s.firstPin(e)
		}
	}
	return &s.pins[0]
}

// planCut works out what crosses a cut that lies within the outer ones.
func (s *site) planCut(c *cut, outer []*cut, refusal **plan.Refusal) *plan.Cut {
	if c == nil {
		return nil
	}
	out, path := &plan.Cut{}, append(slices.Clone(outer), c)
	for _, p := range c.pieces {
		switch last := len(out.Parallel) - 1; {
		case p.then != nil:
			fork := &plan.Fork{Then: s.planCut(p.then, path, refusal), Else: s.planCut(p.els, path, refusal)}
			out.Parallel = append(out.Parallel, plan.Piece{Span: s.span(p.stmt.Pos(), p.stmt.(*ast.IfStmt).Body.Pos()), Fork: fork})
		case last >= 0 && out.Parallel[last].Fork == nil:
			out.Parallel[last].Span.End = s.offset(p.stmt.End())
		default:
			out.Parallel = append(out.Parallel, plan.Piece{Span: s.spanOf(p.stmt)})
		}
	}
	for _, call := range c.hoists {
		out.Hoists = append(out.Hoists, s.planHoist(call, refusal))
	}
	if len(c.ordered) > 0 {
		out.Ordered = s.spanOf(extentOf(c.ordered))
	}

	_, ordered := c.stages()
	inOrder := func(pos token.Pos) bool {
		return inAny(ordered, pos) && !s.lifted(pos) && (!inAny(s.parallel, pos) || s.halfAt(pos) != nil && s.halfAt(pos).isLate(pos))
	}
	out.Load = s.copied(inOrder, func(v *variable) bool { return s.declares(c, v) })
	saved := out.Load
	reached := len(c.ordered) > 0 || c.open
	if out.Hands = reached && (outer == nil || !c.open); out.Hands {
		saved = s.copied(inOrder, func(v *variable) bool {
			return slices.ContainsFunc(path, func(c *cut) bool { return s.declares(c, v) })
		})
	}
	for _, carried := range saved {
		if reached {
			out.Save = append(out.Save, carried.Var)
		}
	}
	for _, v := range s.listed {
		if slices.ContainsFunc(out.Load, func(c plan.Copied) bool { return c.Var == v.plan }) {
			s.carry(v)
		}
	}
	out.Consts = s.repeatedConsts(c, inOrder, refusal)
	return out
}

// declares reports whether v is in scope at the end of c's parallel part, and does
// not come from an enclosing cut.
func (s *site) declares(c *cut, v *variable) bool {
	if s.pipe != nil && (s.lasting(v) || s.topLevel(v)) {
		return s.topLevel(v) && c.scope.from == s.stmt.Pos() && s.stageOf(v.obj.Pos()) <= s.stageOf(c.list[0].Pos())&^1
	}
	if c.scope.from == s.stmt.Pos() && (s.perIteration(v) && s.lasting(v) || s.carried(v) || v.obj == s.header.key || v.obj == s.header.value) {
		return true
	}
	pos := v.obj.Pos()
	return !s.lasting(v) && flow.Within(c.scope, pos) && s.inScopeAtCut(c, v.obj)
}

func (s *site) inScopeAtCut(c *cut, obj types.Object) bool {
	if len(c.list) == 0 || !inAny(s.parallel, obj.Pos()) {
		return false
	}
	// Its scope has to take in the whole list, not just one statement.
	list := extentOf(c.list)
	scope := obj.Parent()
	ownStatement := slices.ContainsFunc(c.list, func(stmt ast.Stmt) bool { return scope.Pos() >= stmt.Pos() && scope.End() <= stmt.End() })
	return scope.Pos() <= list.from && list.to <= scope.End() && !ownStatement
}

// carry gives a variable that crosses a cut a name that nothing in the body hides.
func (s *site) carry(v *variable) {
	v.needed = true
	if !s.lasting(v) && slices.ContainsFunc(s.listed, func(other *variable) bool { return other != v && other.plan.Name == v.plan.Name }) {
		s.rename(v)
	}
}

// repeatedConsts returns the constant declarations that the ordered stage needs.
func (s *site) repeatedConsts(c *cut, inOrder func(token.Pos) bool, refusal **plan.Refusal) (list []plan.Span) {
	needs := false
	for _, id := range s.syntaxOf(flow.BodyOf(s.stmt)).declared {
		if !inOrder(id.Pos()) || !s.isLocal(s.info.Uses[id]) || !inAny(s.parallel, s.info.Uses[id].Pos()) {
			continue
		}
		switch s.info.Uses[id].(type) {
		case *types.Const:
			needs = true
		case *types.TypeName:
			*refusal = s.localType(id)
		}
	}
	for _, p := range c.pieces {
		if decl, ok := p.stmt.(*ast.DeclStmt); ok && needs && decl.Decl.(*ast.GenDecl).Tok == token.CONST {
			list = append(list, s.spanOf(decl))
		}
	}
	return list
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
