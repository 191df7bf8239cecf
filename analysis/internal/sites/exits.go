package sites

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"sort"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/plan"
)

// exits is how control can leave the body.
type exits struct {
	targets map[*ast.BranchStmt]ast.Node // nil for a statement around the loop
	extents []extent                     // of the tails, in step with the plan's
	sorted  []extent                     // the same, in source order
	normals []token.Pos                  // the exits that are not failures
}

// normal returns the first exit that is not a failure, or NoPos.
func (e exits) normal() token.Pos { return cmp.Or(e.normals...) }

// readExits finds the tails.
func (s *site) readExits() *plan.Refusal {
	s.exits.targets = map[*ast.BranchStmt]ast.Node{}
	var refusal *plan.Refusal
	ast.PreorderStack(s.stmt, nil, func(node ast.Node, stack []ast.Node) bool {
		switch n := node.(type) {
		case *ast.FuncLit:
			return false
		case *ast.DeferStmt:
			if s.walks() {
				refusal = s.readCloser(n)
				break
			}
			refusal = s.unsupported(n.Pos(), "a deferred call belongs to the enclosing function", "move the body into a function of its own")
		case *ast.CallExpr:
			if b, ok := typeutil.Callee(s.info, n).(*types.Builtin); ok && b.Name() == "recover" {
				refusal = s.unsupported(n.Pos(), "recover belongs to the enclosing function", "call it outside the loop")
			}
		case *ast.BranchStmt:
			if n.Tok == token.GOTO {
				refusal = s.unsupported(n.Pos(), "the body uses goto", "use break or continue")
			}
			s.exits.targets[n] = s.target(n, stack)
		}
		return refusal == nil
	})
	for _, n := range s.syntaxOf(s.host.Syntax()).gotos {
		if s.labelsLoop(n.Label) {
			refusal = s.unsupported(n.Pos(), "a goto jumps to the loop", "use an enclosing loop instead")
		}
	}
	if refusal != nil {
		return refusal
	}
	for node := range ast.Preorder(s.stmt) {
		if n, ok := node.(*ast.BranchStmt); ok && n.Tok == token.CONTINUE && n.Label != nil && s.exits.targets[n] == s.stmt {
			s.loop.Continues = append(s.loop.Continues, s.spanOf(n.Label))
		}
	}
	s.findTails()
	return s.checkFrames()
}

// checkFrames refuses a tail that asks who called the function, since in generated
// code that is the runtime.
func (s *site) checkFrames() *plan.Refusal {
	if len(s.exits.extents) == 0 {
		return nil
	}
	for _, instr := range s.lookersIn(s.fn) {
		if pos := s.effects.Pos(instr); s.inTail(pos) {
			return s.refuse(plan.Fence, "looks at the function's callers", pos, "this call would see generated code there", "leave the loop first, and make the call after it")
		}
	}
	return nil
}

func (s *site) inTail(pos token.Pos) bool { return inAny(s.exits.sorted, pos) }

func (s *site) labelsLoop(label *ast.Ident) bool {
	pos := s.info.Uses[label].Pos()
	return pos < s.stmt.Pos() && s.loop.Stmt.Contains(s.offset(pos))
}

// target returns the statement that a branch acts on, if that is in the loop.
func (s *site) target(branch *ast.BranchStmt, stack []ast.Node) ast.Node {
	if branch.Label != nil && s.labelsLoop(branch.Label) {
		return s.stmt
	}
	for _, node := range slices.Backward(stack) {
		switch n := node.(type) {
		case *ast.LabeledStmt:
			if branch.Label != nil && branch.Label.Name == n.Label.Name {
				return n
			}
		case *ast.ForStmt, *ast.RangeStmt:
			if branch.Label == nil {
				return n
			}
		case *ast.SwitchStmt, *ast.TypeSwitchStmt, *ast.SelectStmt:
			if branch.Label == nil && branch.Tok != token.CONTINUE {
				return n
			}
		}
	}
	return nil
}

func (s *site) isExit(node ast.Node) bool {
	switch n := node.(type) {
	case *ast.ReturnStmt:
		return !s.walks() || s.endsWalk(n)
	case *ast.BranchStmt:
		return s.exits.targets[n] == nil || s.exits.targets[n] == s.stmt && n.Tok == token.BREAK
	case *ast.LabeledStmt:
		return s.isExit(n.Stmt)
	}
	return false
}

// jumpsOut reports whether stmt may go on somewhere else in the loop.
func (s *site) jumpsOut(stmt ast.Stmt) (jumps bool) {
	inspect(stmt, func(node ast.Node) bool {
		if n, ok := node.(*ast.BranchStmt); ok && !s.isExit(n) && !flow.Within(stmt, s.exits.targets[n].Pos()) {
			jumps = true
		} else if n, ok := node.(*ast.ReturnStmt); ok && !s.isExit(n) {
			jumps = true
		}
		return !jumps
	})
	return jumps
}

func (s *site) findTails() {
	inspect(flow.BodyOf(s.stmt), func(node ast.Node) bool {
		if s.inTail(node.Pos()) {
			return false
		}
		var list []ast.Stmt
		switch n := node.(type) {
		case *ast.BlockStmt:
			list = n.List
		case *ast.CaseClause:
			list = n.Body
		case *ast.CommClause:
			list = n.Body
		}
		last := slices.IndexFunc(list, func(stmt ast.Stmt) bool { return s.isExit(stmt) || s.neverReturns(stmt) != nil })
		if last >= 0 {
			first := last
			for first > 0 && !s.jumpsOut(list[first-1]) {
				first--
			}
			if last+1 < len(list) && s.isExit(list[last+1]) {
				last++ // as in "log.Fatal(err); return"
			}
			s.addTail(list[first : last+1])
		}
		return true
	})
}

func (s *site) addTail(list []ast.Stmt) {
	e, last := extentOf(list), list[len(list)-1]
	i := sort.Search(len(s.exits.sorted), func(i int) bool { return e.from < s.exits.sorted[i].from })
	s.exits.extents, s.exits.sorted = append(s.exits.extents, e), slices.Insert(s.exits.sorted, i, e)
	s.loop.Tails = append(s.loop.Tails, plan.Tail{Span: s.spanOf(e), Returns: s.isExit(last)})
	normal := func(pos token.Pos) { s.exits.normals = append(s.exits.normals, pos) }
	if callee := s.neverReturns(last); callee != nil && callee.Pkg().Path() == "runtime" {
		normal(last.Pos()) // Goexit is no failure: other goroutines go on
	}
	for _, stmt := range list {
		inspect(stmt, func(node ast.Node) bool {
			exit := plan.Exit{Span: s.spanOf(node)}
			switch n := node.(type) {
			case *ast.ReturnStmt:
				if exit.Resume = "return"; len(n.Results) > 0 {
					exit.Values = s.span(n.Results[0].Pos(), n.End())
				}
				if !s.fails(s.fn, n) && !s.looksFailed(n) {
					normal(n.Pos())
				}
			case *ast.BranchStmt:
				if !s.isExit(n) {
					return false
				}
				if normal(n.Pos()); s.exits.targets[n] == nil {
					exit.Resume = n.Tok.String() + " " + n.Label.Name
				}
			default:
				return true
			}
			s.loop.Exits = append(s.loop.Exits, exit)
			return false
		})
	}
}

func (p *planner) fails(fn *ssa.Function, stmt *ast.ReturnStmt) bool {
	ret := p.indexOf(fn).returns[stmt.Return]
	return ret != nil && effects.Fails(ret)
}

// looksFailed is fails by the syntax, for the body of a range over a function, where SSA
// has no such return.
func (s *site) looksFailed(stmt *ast.ReturnStmt) (failed bool) {
	results := s.host.Signature.Results()
	if s.bySrc[s.stmt] == nil || len(stmt.Results) == 0 || len(stmt.Results) != results.Len() || results.At(0).Name() != "" && s.defers() ||
		!flow.IsError(results.At(results.Len()-1).Type()) {
		return false
	}
	last := ast.Unparen(stmt.Results[len(stmt.Results)-1])
	if call, ok := last.(*ast.CallExpr); ok {
		return effects.MakesError(typeutil.StaticCallee(s.info, call))
	}
	inspect(s.stmt, func(node ast.Node) bool {
		if n, ok := node.(*ast.IfStmt); ok && s.varOf(last) != nil && slices.Contains(n.Body.List, ast.Stmt(stmt)) {
			test, ok := ast.Unparen(n.Cond).(*ast.BinaryExpr)
			failed = ok && test.Op == token.NEQ && s.varOf(test.X) == s.varOf(last) && s.info.Types[test.Y].IsNil() &&
				s.findMutations(n.Body).assigned[s.varOf(last)] == nil
		}
		return true
	})
	return failed
}
