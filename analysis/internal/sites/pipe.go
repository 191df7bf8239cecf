package sites

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/plan"
)

// A piping is what is known about a site that is tried as a pipe.
type piping struct {
	out     *plan.Pipe
	counted bool // the header has a trip count
	halving bool // callees may be cut in two

	walk    *ast.FuncLit // the callback, if the site is a walk
	returns []walkReturn
	closers []*ast.DeferStmt
	search  ast.Expr // the condition, if that is the heavy work and the body only steps
	step    ast.Stmt
	halves  map[*ast.CallExpr]*half
	tracked map[ssa.Instruction]bool

	heaviest int // among the body's statements

	division
}

// planPipe is plan for a pipe.
func (s *site) planPipe() *plan.Refusal {
	s.options.Piped, s.loop.Pipe = true, s.pipe.out
	return firstRefusal(
		s.locate, s.readExits, s.measure, s.readPipeHeader, s.findEffects, s.findVariables, s.bindNames,
		s.divide, s.checkInnerLoops, s.planSegments, s.placePipeGuards, s.placePipePolls, s.checkFusing,
		s.estimatePipe, s.finishVariables,
	)
}

// walkOf returns the callback of a call of filepath.WalkDir or filepath.Walk, or nil.
func (p *planner) walkOf(node ast.Node) *ast.FuncLit {
	if call, ok := node.(*ast.CallExpr); ok && len(call.Args) == 2 {
		if literal, ok := ast.Unparen(call.Args[1]).(*ast.FuncLit); ok && p.bySrc[literal] != nil {
			if driver := effects.WalkedBy(p.bySrc[literal]); driver != nil && driver.Pos() == call.Lparen {
				return literal
			}
		}
	}
	return nil
}

// locateCallback is the end of locate for a body that is a function of its own.
func (s *site) locateCallback() *plan.Refusal {
	if s.pipe.walk != nil {
		s.fn = s.bySrc[s.pipe.walk]
		s.options.Driver = effects.WalkedBy(s.fn)
	} else {
		s.fn = s.bySrc[s.stmt]
		for _, instr := range flow.Instructions(s.host.Blocks) {
			if call, ok := instr.(*ssa.Call); ok && len(call.Call.Args) == 1 && (&ssa.CallCommon{Value: call.Call.Args[0]}).StaticCallee() == s.fn {
				s.options.Driver = call
			}
		}
	}
	s.cycle = flow.Calls(s.fn)
	if excess := s.effects.Excess(s.fn); excess != nil {
		return s.pastLimit("the function", excess)
	} else if s.options.Driver == nil {
		return s.unsupported(s.fn.Pos(), "the call that runs its body cannot be found", "")
	}
	return nil
}

// steers reports whether an instruction only keeps track of how a range over a function ends.
func steers(instr ssa.Instruction) bool {
	return slices.ContainsFunc(instr.Operands(nil), func(x *ssa.Value) bool {
		free, ok := (*x).(*ssa.FreeVar)
		return ok && strings.HasPrefix(free.Name(), "jump$")
	})
}

func (s *site) readPipeHeader() *plan.Refusal {
	if n, ok := s.stmt.(*ast.ForStmt); ok && s.pipe.search != nil {
		return s.readSearch(n)
	}
	if s.pipe.counted {
		if refusal := s.readHeader(); refusal != nil {
			return refusal
		} else if len(s.body) < len(flow.BodyOf(s.stmt).List) {
			s.pipe.step = s.header.post
		}
	}
	if len(s.body) == 0 {
		return s.tooLight("an iteration", 0, heavyOps)
	}
	var refusal *plan.Refusal
	switch n := s.stmt.(type) {
	case *ast.RangeStmt:
		refusal = s.readPipeRange(n)
	case *ast.ForStmt:
		if s.pipe.walk != nil {
			refusal = s.readWalk()
		} else {
			s.readPipeFor(n)
		}
	}
	all := flow.BodyOf(s.stmt).List
	s.loop.Body, s.pipe.out.Closes = s.span(s.bodyStart(), extentOf(all).End()), s.closes(all)
	return refusal
}

// readSearch takes "for !found(n) { n++ }" as a test that stands for the body, and a step.
func (s *site) readSearch(n *ast.ForStmt) *plan.Refusal {
	if s.loop.Tails != nil || s.continues() || slices.ContainsFunc(s.body, func(stmt ast.Stmt) bool { return unlabelled(stmt) != stmt }) {
		return s.tooLight("the body", int64(s.costOf(n.Body).Ops), heavyOps)
	}
	out := s.pipe.out
	s.header, s.body = header{init: n.Init, post: n.Post}, []ast.Stmt{&ast.ExprStmt{X: n.Cond}}
	out.Init, out.Post, out.Search, out.Step, s.loop.Body = s.spanOf(n.Init), s.spanOf(n.Post), s.spanOf(n.Cond), s.spanOf(n.Body), s.spanOf(n.Body)
	return nil
}

func (s *site) readPipeFor(n *ast.ForStmt) {
	out, last := s.pipe.out, s.body[len(s.body)-1]
	if !s.pipe.counted {
		s.header = header{init: n.Init, post: n.Post}
		if n.Post == nil && len(s.body) > 1 && !s.continues() && s.onlySteps(last) {
			s.pipe.step, s.body = last, s.body[:len(s.body)-1]
		}
	}
	out.Init, out.Post, out.Step = s.spanOf(n.Init), s.spanOf(n.Post), s.spanOf(s.pipe.step)
	out.Endless = n.Cond == nil && !slices.ContainsFunc(s.loop.Exits, func(e plan.Exit) bool { return e.Resume == "" })
}

// onlySteps reports whether a statement moves on a variable that nothing else in the loop
// assigns to, and that the rest of the loop reads.
func (s *site) onlySteps(stmt ast.Stmt) bool {
	var target ast.Expr
	switch n := stmt.(type) {
	case *ast.IncDecStmt:
		target = n.X
	case *ast.AssignStmt:
		if len(n.Lhs) != 1 || n.Tok == token.DEFINE {
			return false
		}
		target = n.Lhs[0]
	default:
		return false
	}
	v, read := s.varOf(target), false
	if _, cheap := s.repeatable(stmt); v == nil || !cheap || !s.isLocal(v) || len(s.mutationsIn(s.stmt).assigned[v]) != 1 {
		return false
	}
	for node := range ast.Preorder(s.stmt) {
		id, ok := node.(*ast.Ident)
		if !ok || s.info.Uses[id] == nil {
			continue
		} else if obj := s.info.Uses[id]; !flow.Within(stmt, id.Pos()) {
			read = read || obj == v && !s.inTail(id.Pos())
		} else if flow.Within(flow.BodyOf(s.stmt), obj.Pos()) {
			return false
		}
	}
	return read
}

func (s *site) readPipeRange(n *ast.RangeStmt) *plan.Refusal {
	if n.Tok == token.ASSIGN {
		return s.assignedRange(n)
	}
	s.pipe.out.Clause = s.span(n.For+token.Pos(len("for")), n.Body.Lbrace)
	if s.pipe.counted {
		return nil
	}
	s.header = header{key: s.varOf(n.Key), value: s.varOf(n.Value)}
	switch t := flow.Core(s.info.TypeOf(n.X)).(type) {
	case *types.Signature:
		if s.options.Iterator = s.effects.IteratorOf(s.options.Driver.Call.Value); s.options.Iterator == nil {
			return s.refuse(plan.Fence, "ranges over a function whose effects are not known", n.X.Pos(),
				"only an iterator that is made here, writes nothing shared and yields no memory of its own can run ahead",
				"collect its values in a slice first, and loop over that")
		}
	case *types.Chan:
		return s.refuse(plan.Uncounted, "ranges over a channel", n.X.Pos(), "a receive may block, and lets other goroutines change what the loop reads",
			"collect the items in a slice first, and loop over that")
	case *types.Map, *types.Basic:
		if _, s.header.cheap = s.repeatable(n.X); s.header.cheap && flow.IntKind(t) == nil {
			s.header.operand, s.loop.Header.Range = n.X, &plan.Range{Operand: s.spanOf(n.X)}
		}
	}
	return nil
}

// checkPipeVariables is checkHeaderVariables for a pipe.
func (s *site) checkPipeVariables() *plan.Refusal {
	if s.pipe.counted {
		if refusal := s.checkHeaderVariables(); refusal != nil {
			return refusal
		}
	}
	for _, v := range s.listed {
		if !s.lasting(v) {
			continue
		}
		if !v.plan.Outer && v.escapes {
			return s.addressTaken(v)
		}
		if at := s.assignments(v); len(at) > 0 && !v.changed.IsValid() {
			v.changed = at[0]
		}
	}
	return nil
}

// assignments returns where an iteration that goes on assigns to a variable.
func (s *site) assignments(v *variable) []token.Pos {
	return slices.DeleteFunc(slices.Clone(v.assigned), func(pos token.Pos) bool { return !flow.Repeats(s.stmt, pos) || s.inTail(pos) })
}

// checkInnerLoops prefers a parallel loop that would otherwise run in order.
func (s *site) checkInnerLoops() *plan.Refusal {
	inOrder := func(pos token.Pos) bool { return !inAny(s.parallel, pos) && !s.inTail(pos) }
	if pos := s.parallelLoop(s.file, flow.BodyOf(s.stmt), append(slices.Clone(s.around), s.stmt), inOrder); pos.IsValid() {
		return s.refuse(plan.Dependence, mostlyInOrder, pos, "this loop would run in order, and is split instead", "")
	}
	return nil
}

// parallelLoop returns where a counted loop in some of a block can be split, or NoPos.
func (p *planner) parallelLoop(f *file, block *ast.BlockStmt, around []ast.Node, where func(token.Pos) bool) (found token.Pos) {
	ast.PreorderStack(block, around, func(node ast.Node, stack []ast.Node) bool {
		if _, literal := node.(*ast.FuncLit); literal || found.IsValid() {
			return false
		}
		if flow.BodyOf(node) != nil && where(node.Pos()) {
			if inner := p.newSite(f, node.(ast.Stmt), stack); inner.plan() == nil && inner.costOfAll(inner.parallel).Open {
				found = node.Pos()
			}
		}
		return true
	})
	return found
}

func (s *site) estimatePipe() *plan.Refusal {
	if s.loop.Header != (plan.Header{}) {
		refusal := s.estimate()
		s.pipe.out.Counted = s.loop.Estimate.Trips != unknownTrips
		return refusal
	}
	s.loop.Estimate = plan.Estimate{Trips: unknownTrips, Cost: "1"}
	return nil
}
