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

// A half is the start of a callee that does heavy work and then something ordered. It runs in
// a pipe's parallel stage, and returns a closure for the rest.
type half struct {
	*text
	call  *ast.CallExpr
	late  []bool // for each argument
	rest  extent
	tails [][]ast.Stmt
	early []ssa.Instruction
	cost  effects.Cost
	twin  *twin
}

func (h *half) isLate(pos token.Pos) bool {
	i := slices.IndexFunc(h.call.Args, func(arg ast.Expr) bool { return flow.Within(arg, pos) })
	return pos == h.call.Lparen || i >= 0 && h.late[i]
}

// halfAt returns the call around a position that is cut in two, or nil.
func (s *site) halfAt(pos token.Pos) *half {
	if s.pipe == nil {
		return nil
	}
	for call, h := range s.pipe.halves {
		if flow.Within(call, pos) && inAny(s.parallel, pos) {
			return h
		}
	}
	return nil
}

// halfOf returns the half that a call, given by its parenthesis, could have, or nil.
func (s *site) halfOf(lparen token.Pos) *half {
	if s.pipe != nil {
		for call, h := range s.pipe.halves {
			if call.Lparen == lparen {
				return h
			}
		}
	}
	return nil
}

// halvable reports whether a pinned call has a heavy start that can be parallel.
func (s *site) halvable(call *ast.CallExpr, within ast.Node) bool {
	if s.pipe == nil || !s.pipe.halving || s.firstPin(call) == nil || s.firstPin(call.Fun) != nil {
		return false
	}
	if slices.ContainsFunc(s.uses, func(u *use) bool { return u.pos == call.Lparen && u.event.Trusted }) {
		return false // the directive does not say that its start is apart from its rest
	}
	h := s.newHalf(call)
	if h == nil || !s.heavy(h.cost) || !s.startsApart(h) || s.mayPanicBefore(call, within) {
		delete(s.pipe.halves, call)
		return false
	}
	s.pipe.halves[call] = h
	return true
}

func (s *site) newHalf(call *ast.CallExpr) *half {
	i := slices.IndexFunc(s.instrs, func(instr ssa.Instruction) bool {
		return instr.Pos() == call.Lparen && effects.CalleeOf(instr) != nil
	})
	if i < 0 {
		return nil
	}
	callee := effects.CalleeOf(s.instrs[i])
	t, signature := s.textOf(callee), callee.Signature
	if t == nil || s.calleeName(call, callee) == nil || !s.canTwin(callee, call) || t.uncopyable() != nil || t.whollyOff() ||
		callee.TypeParams().Len() > 0 || signature.Variadic() || signature.Results().Len() > 0 && signature.Results().At(0).Name() != "" ||
		s.effects.Summary(callee).Recursive || s.indexOf(callee).defers || s.effects.Pure(callee) {
		return nil
	}
	h := &half{text: t, call: call}
	for _, arg := range call.Args {
		if h.late = append(h.late, s.firstPin(arg) != nil); s.firstPin(arg) != nil && (!s.quiet(arg) || len(callsIn(arg)) > 0) {
			return nil
		}
	}
	list := t.decl.Body.List
	for len(list) > 1 && h.takes(list[0]) {
		list = list[1:]
	}
	h.rest = extentOf(list)
	if s.parallelLoop(t.file, t.decl.Body, []ast.Node{t.file.syntax, t.decl}, func(pos token.Pos) bool { return pos >= h.rest.from }).IsValid() {
		return nil // the copy would lose its hook
	}
	return h
}

// takes adds a statement to the half, unless it has to be in order.
func (h *half) takes(stmt ast.Stmt) bool {
	var tails [][]ast.Stmt
	hides := false // what a tail then means by a late parameter's name
	inspect(stmt, func(node ast.Node) bool {
		if id, ok := node.(*ast.Ident); ok && h.info.Defs[id] != nil && h.lateName(id.Name) {
			hides = true
		}
		block, ok := node.(*ast.BlockStmt)
		if ok && h.leaves(block) {
			tails = append(tails, block.List)
		}
		return !ok || !h.leaves(block)
	})
	now := func(pos token.Pos) bool {
		return !slices.ContainsFunc(tails, func(list []ast.Stmt) bool { return flow.Within(extentOf(list), pos) })
	}
	ordered := hides && tails != nil
	ast.PreorderStack(stmt, nil, func(node ast.Node, stack []ast.Node) bool {
		if !now(node.Pos()) {
			return false
		}
		switch n := node.(type) {
		case *ast.ReturnStmt:
			ordered = ordered || !slices.ContainsFunc(stack, func(outer ast.Node) bool { _, literal := outer.(*ast.FuncLit); return literal })
		case *ast.Ident:
			ordered = ordered || h.lateParam(h.varOf(n))
		}
		return true
	})
	body := h.effects.PipedBody(h.fn)
	instrs := slices.DeleteFunc(h.in(stmt), func(instr ssa.Instruction) bool { return !now(h.posOf(instr)) })
	if ordered || slices.ContainsFunc(instrs, func(instr ssa.Instruction) bool {
		return body.Fences[instr] != nil || slices.ContainsFunc(body.Events[instr], func(e effects.Event) bool { return e.Write && !e.Loc.Fresh() })
	}) {
		return false
	}
	for _, instr := range instrs {
		h.cost = h.cost.Plus(h.effects.RepeatedCost(instr, nil))
	}
	h.tails, h.early = append(h.tails, tails...), append(h.early, instrs...)
	return true
}

// leaves reports whether a block is sure to end the function, and jumps nowhere else.
func (h *half) leaves(block *ast.BlockStmt) bool {
	for node := range ast.Preorder(block) {
		if _, jumps := node.(*ast.BranchStmt); jumps {
			return false
		}
	}
	if len(block.List) == 0 {
		return false
	}
	last := block.List[len(block.List)-1]
	_, returns := last.(*ast.ReturnStmt)
	return returns || h.neverReturns(last) != nil
}

func (h *half) lateParam(v *types.Var) bool {
	for i, late := range h.late {
		if late && h.fn.Signature.Params().At(i) == v {
			return true
		}
	}
	return false
}

func (h *half) lateName(name string) bool {
	v, _ := h.info.Scopes[h.decl.Type].Lookup(name).(*types.Var)
	return h.lateParam(v)
}

// startsApart reports whether the half reads nothing that the loop writes, files aside. It
// goes by the kinds of cell, since the call's accesses do not say which half makes them.
func (s *site) startsApart(h *half) bool {
	body := h.effects.PipedBody(h.fn)
	for _, instr := range h.early {
		for _, e := range body.Events[instr] {
			if e.Loc.Fresh() || e.Opens() && s.pipe.rereads && s.onlyRereads(h) {
				continue
			}
			for _, u := range s.uses {
				if u.pos == h.call.Lparen && !u.event.Write && e.Class().Meets(u.event.Class()) &&
					slices.ContainsFunc(s.uses, func(w *use) bool { return s.disturbs(w, u) }) {
					return false
				}
			}
			if e.Opens() && !s.options.Independent && !h.instrument(false).namesFiles() {
				return false
			}
		}
	}
	return !slices.ContainsFunc(h.shadows(), func(v *types.Var) bool { return h.heaped[v.Pos()] })
}

func (s *site) disturbs(w, u *use) bool {
	if u.event.Files() {
		return !s.options.Independent && (w.event.Files() && w.event.Write || w.event.Handle() && s.handleOf(w) == nil)
	}
	return w.event.Write && !onlyGuessed(w, u) && s.region.MayAlias(w.event.Access, u.event.Access)
}

// onlyRereads reports whether all that the loop does to files comes after the half, and is tracked.
func (s *site) onlyRereads(h *half) bool {
	return !slices.ContainsFunc(s.uses, func(w *use) bool {
		return w.event.Handle() && s.handleOf(w) == nil || w.event.Files() && w.event.Write && (w.pos < h.call.Lparen || !s.tracks(w.event.Instr))
	}) && h.instrument(false).namesFiles()
}

// instrument finds the files of all of the callee, and if asked the polls of its half.
func (h *half) instrument(polls bool) *twin {
	t := &twin{plan: &plan.Twin{}}
	if polls {
		loops := slices.DeleteFunc(loopsIn(h.decl.Body), func(l ast.Stmt) bool {
			return l.Pos() >= h.rest.from || slices.ContainsFunc(h.tails, func(list []ast.Stmt) bool { return flow.Within(extentOf(list), l.Pos()) })
		})
		h.planner.instrument(t, h.fn, loops, h.early, trustNothing)
	}
	h.trackAll(t, h.fn)
	return t
}

// shadows returns the variables from before the rest that its own := assigns to.
func (h *half) shadows() (list []*types.Var) {
	for _, stmt := range h.decl.Body.List {
		if n, ok := stmt.(*ast.AssignStmt); ok && n.Tok == token.DEFINE && flow.Within(h.rest, n.Pos()) {
			for _, e := range n.Lhs {
				if v := h.varOf(e); v != nil && v.Pos() < h.rest.from && !h.lateParam(v) && !slices.Contains(list, v) {
					list = append(list, v)
				}
			}
		}
	}
	return list
}

func (s *site) planHalf(h *half, refusal **plan.Refusal) plan.Hoist {
	h.twin = h.instrument(s.pipeExits() != nil || s.effects.Summary(h.fn).Prints)
	out := &plan.Half{
		Func: s.funcPlan(h.decl), NameAt: s.offset(s.calleeName(h.call, h.fn).Pos()), Callee: s.spanOf(h.call.Fun),
		Rest: s.spanOf(h.rest), Ahead: h.twin.plan.Ahead,
	}
	var late []*types.Var
	for _, field := range h.decl.Type.Params.List {
		for _, name := range field.Names {
			i := len(out.Params)
			if h.late[i] {
				late = append(late, types.NewParam(token.NoPos, nil, "", h.fn.Signature.Params().At(i).Type()))
			}
			out.Params, out.Args = append(out.Params, plan.HalfParam{Name: name.Name, Type: s.spanOf(field.Type), Late: h.late[i]}), append(out.Args, s.spanOf(h.call.Args[i]))
		}
	}
	for _, list := range h.tails {
		out.Tails = append(out.Tails, plan.Tail{Span: s.spanOfAll(list), Returns: h.neverReturns(list[len(list)-1]) == nil})
	}
	for _, v := range h.shadows() {
		out.Shadows = append(out.Shadows, v.Name())
	}
	rest, ok := s.typeText(s.file, types.NewSignatureType(nil, nil, nil, types.NewTuple(late...), h.fn.Signature.Results(), false))
	if !ok {
		*refusal = s.unsupported(h.call.Pos(), "a type in this callee's signature cannot be named here", "")
	}
	return plan.Hoist{Span: s.spanOf(h.call), Name: h.decl.Name.Name, Results: []plan.Code{rest}, Half: out}
}
