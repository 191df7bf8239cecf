package sites

import (
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
)

// Ordered code that stands before the heavy work would hold it up. A test in the loop's
// condition, or a statement that the work does not need, is put off until after it. A branch
// that ends the iteration instead waits for all earlier ones. A call among the work's own
// operands, such as a draw from a generator, is lifted into the head.

// findLifts returns the light calls with effects that the heaviest statement starts with.
func (s *site) findLifts() (list []*ast.CallExpr) {
	s.pipe.division = division{}
	first, blocked := evaluatedFirst(s.body[s.pipe.heaviest]), false
	if first == nil {
		return nil
	}
	take := func(e ast.Expr) bool {
		call, ok := e.(*ast.CallExpr)
		taken := ok && !blocked && s.liftable(call, first)
		if taken {
			list = append(list, call)
		}
		return taken
	}
	passed := func(call *ast.CallExpr) {
		blocked = blocked || s.info.Types[call.Fun].IsValue() && (s.callsWrite(call) || !s.quiet(call))
	}
	evaluate(first, take, passed, func(ast.Expr) { blocked = true })
	return list
}

func (s *site) liftable(call *ast.CallExpr, within ast.Node) bool {
	writes := slices.DeleteFunc(slices.Clone(s.writes), func(w *use) bool { return w.pos != call.Lparen })
	if stmt, ok := within.(*ast.ExprStmt); ok && ast.Unparen(stmt.X) == call || len(writes) == 0 || s.heavy(s.costOf(call)) && !s.all ||
		s.info.Types[call].IsVoid() || s.mayPanicBefore(call, within) {
		return false
	}

	// The compiler chooses whether the statement's other operands are read before the call.
	calls := callsIn(within)
	return !slices.ContainsFunc(s.uses, func(u *use) bool {
		return !u.event.Write && flow.Within(within, u.pos) && calls[u.pos] == nil &&
			slices.ContainsFunc(writes, func(w *use) bool { return s.region.MayAlias(w.event.Access, u.event.Access) })
	}) && !slices.ContainsFunc(s.region.Events, func(e effects.Event) bool {
		maker := s.region.MadeBy(e.Loc)
		return e.Write && e.Loc.Fresh() && flow.Within(call, s.posOf(e.Instr)) && (maker == nil || !flow.Within(call, s.posOf(maker)))
	})
}

// tests returns the operands of the loop's condition, if that is a && b && c.
func (s *site) tests() (list []ast.Expr) {
	var add func(e ast.Expr)
	add = func(e ast.Expr) {
		if both, ok := ast.Unparen(e).(*ast.BinaryExpr); ok && both.Op == token.LAND {
			add(both.X)
			add(both.Y)
		} else if e != nil {
			list = append(list, e)
		}
	}
	if n, ok := s.stmt.(*ast.ForStmt); ok && s.pipe.search == nil {
		add(n.Cond)
	}
	return list
}

// lateTests returns the tests that depend on the heavy work, if the others can do without them.
func (s *site) lateTests() (late []ast.Expr) {
	s.pipe.division = division{}
	heavy := s.pipe.heaviest
	for i, e := range s.tests() {
		needsWork := slices.ContainsFunc(s.listed, func(v *variable) bool {
			return s.mentions(e, v.obj) && slices.ContainsFunc(s.assignments(v), func(pos token.Pos) bool { return s.unit(pos) >= heavy })
		}) || slices.ContainsFunc(s.uses, func(u *use) bool {
			return flow.Within(e, u.pos) && slices.ContainsFunc(s.writes, func(w *use) bool { return s.unit(w.pos) >= heavy && s.region.MayAlias(w.event.Access, u.event.Access) })
		})
		pure, _ := s.repeatable(e)
		switch last := i == len(s.tests())-1; {
		case needsWork && pure && (last || s.quiet(e)):
			late = append(late, e)
		case needsWork, late != nil && !(pure && s.quiet(e)):
			return nil
		}
	}
	return late
}

// quiet reports whether some text always runs to its end.
func (s *site) quiet(node ast.Node) bool {
	for _, stmt := range s.body {
		if _, part := node.(ast.Expr); !part && flow.Within(node, stmt.Pos()) && (s.jumpsOut(stmt) || slices.ContainsFunc(s.exits.extents, func(e extent) bool { return flow.Within(stmt, e.from) })) {
			return false
		}
	}
	return !slices.ContainsFunc(s.instrsIn(node), func(instr ssa.Instruction) bool {
		return s.effects.MayPanic(instr) && !effects.DrawsSafely(instr)
	})
}

// showsEarly reports whether some text has a write that a later item must not make yet.
func (s *site) showsEarly(node ast.Node) bool {
	return slices.ContainsFunc(s.writes, func(w *use) bool {
		return flow.Within(node, w.pos) && !s.inAside(w.pos) && w.event.Stream != effects.GatedReader && s.seenAfterStop(w) != nil
	})
}

// findAsides returns the branches before the heavy work that end their iteration, and that
// have to be in order.
func (s *site) findAsides() (list []*ast.BlockStmt) {
	s.pipe.division = division{}
	for _, stmt := range s.body[:s.pipe.heaviest] {
		inspect(stmt, func(node ast.Node) bool {
			n, ok := node.(*ast.IfStmt)
			if ok && s.closes(n.Body.List) && !s.inTail(n.Body.List[0].Pos()) && (s.showsEarly(n.Body) || s.sharesWithWork(n.Body)) {
				list = append(list, n.Body)
			}
			return flow.BodyOf(node) == nil && (list == nil || node != list[len(list)-1])
		})
	}
	return list
}

// sharesWithWork reports whether some text assigns to a variable that the heavy work, or
// what follows it, assigns to as well.
func (s *site) sharesWithWork(node ast.Node) bool {
	return slices.ContainsFunc(s.listed, func(v *variable) bool {
		at := s.assignments(v)
		return s.lasting(v) && slices.ContainsFunc(at, func(pos token.Pos) bool { return flow.Within(node, pos) }) &&
			slices.ContainsFunc(at, func(pos token.Pos) bool { return s.unit(pos) >= s.pipe.heaviest })
	})
}

// findDelayed returns the ordered statements from the first that shows up to the heavy work,
// if they can all be put off.
func (s *site) findDelayed(asides []*ast.BlockStmt) (list []ast.Stmt) {
	s.pipe.division = division{asides: asides}
	before := s.body[:s.pipe.heaviest]
	first := slices.IndexFunc(before, func(stmt ast.Stmt) bool { return s.showsEarly(stmt) })
	if first < 0 {
		return nil
	}
	for _, stmt := range before[first:] {
		ordered := slices.ContainsFunc(s.writes, func(w *use) bool { return flow.Within(stmt, w.pos) }) || slices.ContainsFunc(s.listed, func(v *variable) bool {
			return s.lasting(v) && slices.ContainsFunc(s.assignments(v), func(pos token.Pos) bool { return flow.Within(stmt, pos) })
		})
		if ordered && !s.delayable(stmt) {
			return nil
		} else if ordered {
			list = append(list, stmt)
		}
	}
	return list
}

// delayable reports whether the rest of the iteration neither needs a statement nor changes
// what that reads of the iteration's own.
func (s *site) delayable(stmt ast.Stmt) bool {
	if _, labelled := stmt.(*ast.LabeledStmt); labelled || s.jumpsOut(stmt) {
		return false
	}
	for _, v := range s.listed {
		inside := flow.Within(stmt, v.obj.Pos())
		if !s.lasting(v) && (inside && s.topLevel(v) || !inside && slices.ContainsFunc(v.assigned, func(pos token.Pos) bool { return flow.Within(stmt, pos) })) {
			return false
		}
	}
	return !slices.ContainsFunc(s.eventsIn(stmt), func(e placedEvent) bool {
		return e.Loc.Fresh() && slices.ContainsFunc(s.eventsIn(extent{stmt.End(), s.file.syntax.FileEnd}), func(later placedEvent) bool {
			return later.Loc.Root == e.Loc.Root && (e.Write || later.Write)
		})
	})
}
