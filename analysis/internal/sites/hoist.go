package sites

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/plan"
)

// hoists returns the calls, and the reads of scratch, that can be taken out of a pinned statement
// and run just before it. They are sure to run, and nothing with an effect precedes them.
//
// Which of two panics in the statement comes first needs no thought here: a task
// whose parallel stage panics is repeated as written. A pipe's item is not.
func (s *site) hoists(stmt ast.Stmt) (calls []ast.Expr) {
	first := evaluatedFirst(stmt)
	if _, returns := stmt.(*ast.ReturnStmt); returns && s.walks() && !s.inTail(stmt.Pos()) {
		first = stmt
	} else if first == nil {
		return nil
	}
	clean := true
	s.hoistables = map[*ast.CallExpr]bool{}
	take := func(e ast.Expr) bool {
		call, ok := e.(*ast.CallExpr)
		taken := clean && (s.readsScratch(e, first) || ok && (s.hoistable(call, first) || s.halvable(call, first)))
		if taken {
			calls = append(calls, e)
		}
		return taken
	}
	pass := func(e ast.Expr) { clean = clean && !s.callsWrite(e) }
	evaluate(first, take, func(call *ast.CallExpr) { pass(call) }, pass)
	return calls
}

// callsWrite reports whether a call within node writes to any memory.
func (s *site) callsWrite(node ast.Node) bool {
	return slices.ContainsFunc(s.eventsIn(node), func(e placedEvent) bool {
		_, call := e.Instr.(*ssa.Call)
		return call && e.Write && !s.lifted(e.pos)
	})
}

// hoistable remembers its answers, since each call asks about all that come before it.
func (s *site) hoistable(call *ast.CallExpr, within ast.Node) bool {
	if _, known := s.hoistables[call]; !known {
		s.hoistables[call] = s.canHoist(call, within)
	}
	return s.hoistables[call]
}

func (s *site) canHoist(call *ast.CallExpr, within ast.Node) bool {
	tv := s.info.Types[call]
	fun := s.info.Types[call.Fun]
	if expr, ok := within.(*ast.ExprStmt); ok && ast.Unparen(expr.X) == call || tv.IsVoid() || tv.Value != nil ||
		fun.IsType() || fun.IsBuiltin() || s.firstPin(call) != nil || !s.heavy(s.costOf(call)) {
		return false
	}
	return !s.writesNear(call, within) && (s.pipe == nil || !s.lifted(call.Pos()) && !s.mayPanicBefore(call, within))
}

// mayPanicBefore reports whether something in a statement that the compiler evaluates before a
// call may panic. It leaves loads and indexing until after the calls, unless one needs them.
func (s *site) mayPanicBefore(call *ast.CallExpr, within ast.Node) bool {
	var risky, eager bool
	calls, instrs := s.syntaxOf(within).calls, s.instrsIn(within)
	at := slices.IndexFunc(instrs, func(instr ssa.Instruction) bool {
		_, ok := instr.(*ssa.Call)
		return ok && instr.Pos() == call.Lparen
	})
	for _, instr := range instrs {
		if pos := s.posOf(instr); pos < call.Pos() && (at < 0 || s.effects.Leads(instr, instrs[at])) {
			other := calls[pos]
			if other != nil && (s.lifted(pos) || s.pipe.ties != nil && s.hoistable(other, within)) {
				continue
			}
			switch risky = risky || s.effects.MayPanic(instr) && !effects.DrawsSafely(instr); instr.(type) {
			case *ssa.Call, *ssa.Slice, *ssa.TypeAssert, *ssa.Lookup:
				eager = true
			}
		}
	}
	return risky && eager
}

// writesNear reports whether a call may write what the rest of its statement uses. The
// compiler chooses whether other operands are read before a call or after.
func (s *site) writesNear(call, within ast.Node) bool {
	for _, w := range s.eventsIn(call) {
		if _, byCall := w.Instr.(*ssa.Call); !byCall || !w.Write || s.lifted(w.pos) {
			continue
		}
		if !w.Loc.Fresh() || slices.ContainsFunc(s.eventsIn(within), func(e placedEvent) bool { return e.Loc.Root == w.Loc.Root && !flow.Within(call, e.pos) }) {
			return true
		}
	}
	return false
}

// readsScratch reports whether an expression only works out a plain value from scratch.
func (s *site) readsScratch(e ast.Expr, within ast.Node) bool {
	switch e.(type) {
	case *ast.CallExpr, *ast.IndexExpr, *ast.SelectorExpr, *ast.StarExpr:
	default:
		return false
	}
	tv := s.info.Types[e]
	_, tuple := tv.Type.(*types.Tuple)
	if s.scratch == nil || !tv.IsValue() || tv.Value != nil || tuple || effects.HasPointers(tv.Type) || s.firstPin(e) != nil || s.needsItself(e, within) {
		return false
	}
	reads := slices.ContainsFunc(s.uses, func(u *use) bool { return u.part != nil && flow.Within(e, u.pos) }) ||
		slices.ContainsFunc(s.scratch, func(sc *scratch) bool { return sc.parts[0].Kind == plan.Emptied && s.mentions(e, sc.v.obj) })
	// A call beside it may run first, wherever it stands.
	beside := func(call *ast.CallExpr) bool {
		return !flow.Within(e, call.Lparen) && !flow.Within(call, e.Pos()) && s.callsWrite(call)
	}
	return reads && !s.writesNear(e, within) && !slices.ContainsFunc(slices.Collect(maps.Values(callsIn(within))), beside)
}

// needsItself reports whether a copy of an expression's value would not do in its place.
func (s *site) needsItself(e ast.Expr, within ast.Node) (needs bool) {
	is := func(other ast.Expr) bool { return ast.Unparen(other) == e }
	for node := range ast.Preorder(within) {
		switch n := node.(type) {
		case *ast.AssignStmt:
			needs = needs || slices.ContainsFunc(n.Lhs, func(target ast.Expr) bool { return target.Pos() == e.Pos() || is(target) })
		case *ast.IncDecStmt:
			needs = needs || n.X.Pos() == e.Pos() || is(n.X)
		case *ast.ExprStmt:
			needs = needs || is(n.X)
		case *ast.UnaryExpr:
			needs = needs || n.Op == token.AND && flow.Within(n, e.Pos())
		case *ast.SliceExpr:
			needs = needs || is(n.X)
		case *ast.SelectorExpr:
			needs = needs || is(n.X)
		}
	}
	return needs
}

func (s *site) planHoist(call ast.Expr, refusal **plan.Refusal) plan.Hoist {
	if h := s.halfAt(call.Pos()); h != nil && h.call == call {
		return s.planHalf(h, refusal)
	}
	h := plan.Hoist{Span: s.spanOf(call), Name: "result"}
	if call, ok := call.(*ast.CallExpr); ok {
		if callee, ok := typeutil.Callee(s.info, call).(*types.Func); ok {
			h.Name = callee.Name()
		}
	}
	var ok bool
	if h.Results, ok = s.resultsOf(s.file, call); !ok {
		*refusal = s.unsupported(call.Pos(), "the type of this call's result cannot be named here", "convert the result to a type that this package can name")
	}
	return h
}
