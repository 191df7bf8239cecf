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
	"github.com/detpar/detpar/internal/plan"
)

// A twin is a cancellable copy of a function, or the plan for a loop's own text.
type twin struct {
	plan    *plan.Twin
	callees []*twin
	// stuck is work that might not end and cannot be made to poll.
	stuck *effects.Cause
	blind bool // it uses a file, and cannot be made to say which
}

// polls reports whether it, or a twin that it calls, can be interrupted.
func (t *twin) polls() bool {
	return slices.ContainsFunc(t.closure(), func(t *twin) bool { return t.plan.Ahead.Polls != nil || t.plan.Recursive })
}

// namesFiles reports whether it, and each twin that it calls, says which files it uses.
func (t *twin) namesFiles() bool {
	return !slices.ContainsFunc(t.closure(), func(t *twin) bool { return t.blind })
}

// closure returns t and all that it calls, directly or not.
func (t *twin) closure() []*twin {
	all, seen := []*twin{t}, map[*twin]bool{t: true}
	for i := 0; i < len(all); i++ {
		for _, callee := range all[i].callees {
			if !seen[callee] {
				seen[callee], all = true, append(all, callee)
			}
		}
	}
	return all
}

// placePolls makes the parallel stage cancellable if the loop has an exit. The
// original would never have started the work beyond it, so that may not end.
func (s *site) placePolls() *plan.Refusal {
	if len(s.loop.Tails) == 0 {
		return nil
	}
	if cause := s.region.Unstoppable; cause != nil && s.exits.normal().IsValid() {
		return s.uncancellable(chain(cause))
	}
	own := s.pollOwn(func(pos token.Pos) bool { return inAny(s.parallel, pos) })
	s.loop.Nudges = own.polls() && slices.ContainsFunc(s.exits.extents, func(e extent) bool { return !inAny(s.parallel, e.from) })
	return s.adoptTwins(own, []token.Pos{s.exits.extents[0].from})
}

// pollOwn finds what in some of the loop's own text needs keeping in check.
func (s *site) pollOwn(where func(token.Pos) bool) *twin {
	var instrs []ssa.Instruction
	for _, instr := range s.instrs {
		if pos := s.posOf(instr); where(pos) && !s.options.TriedPure(pos) {
			instrs = append(instrs, instr)
		}
	}
	loops := slices.DeleteFunc(loopsIn(flow.BodyOf(s.stmt)), func(l ast.Stmt) bool { return !where(l.Pos()) || s.inTail(l.Pos()) })
	own := &twin{plan: &plan.Twin{}}
	s.instrument(own, s.fn, loops, instrs, func(v ssa.Value) bool {
		if param, ok := v.(*ssa.Parameter); ok && s.cycle.Whole && param.Parent() == s.fn {
			return false
		}
		instr, ok := v.(ssa.Instruction)
		return !ok || !s.inside[instr] || s.invariant(v, instr.Block()) // the same for every task
	})
	return own
}

// adoptTwins puts the loop's own polls in the plan, with the twins that they lead to.
func (s *site) adoptTwins(own *twin, exits []token.Pos) *plan.Refusal {
	s.loop.Ahead = own.plan.Ahead
	if s.pipe != nil {
		for _, c := range s.pipe.segments {
			for _, e := range hoistsOf(c) {
				if h := s.halfAt(e.Pos()); h != nil {
					own.callees = append(own.callees, h.twin)
				}
			}
		}
	}
	for _, t := range own.closure() {
		// Ahead of a failure, such work is assumed to end.
		if t.stuck != nil && s.exits.normal().IsValid() {
			notes := chain(t.stuck)
			if t != own {
				notes[0].Text = t.stuck.Who + " " + t.stuck.Text
			}
			return s.uncancellable(notes)
		}
		if t.plan.Func.Name != "" {
			s.loop.Twins = append(s.loop.Twins, t.plan)
		}
	}
	if len(exits) == 0 {
		return nil
	}
	text := "the first in loop order wins, and later work is cancelled"
	if n := len(s.loop.Twins); n > 0 {
		text += fmt.Sprintf(" (functions copied so that they poll: %d)", n)
	}
	s.remark(plan.OnExit, s.note(exits[0], text))
	return nil
}

func (s *site) uncancellable(notes []plan.Note) *plan.Refusal {
	return &plan.Refusal{Kind: plan.Speculation, Summary: cannotCancel,
		Chain: append(notes, s.note(s.exits.normal(), "an earlier iteration may leave here, and only this package's named functions can be made to stop")),
		Try:   "find the end in a loop of its own, before the heavy one"}
}

// instrument finds what in some of fn's loops and instructions needs keeping in check.
func (p *planner) instrument(t *twin, fn *ssa.Function, loops []ast.Stmt, instrs []ssa.Instruction, trusted func(ssa.Value) bool) {
	bounds, ahead := effects.Bounds{Package: p.effects, Trusted: trusted}, &t.plan.Ahead
	for _, stmt := range loops {
		if l := p.effects.Nest(fn).Of(stmt); l == nil || !bounds.Loop(l) {
			ahead.Polls = append(ahead.Polls, p.offset(flow.BodyOf(stmt).Lbrace)+1)
		}
	}
	calls := p.syntaxOf(fn.Syntax()).calls
	for _, instr := range instrs {
		if call := calls[instr.Pos()]; len(bounds.Sizes(instr)) > 0 {
			size := plan.Size{Span: p.spanOf(call.Args[len(call.Args)-1]), Bytes: elementSize(p.info.TypeOf(call))}
			ahead.Sizes = append(ahead.Sizes, size)
		}
		in, ok := instr.(ssa.CallInstruction)
		if !ok {
			continue
		}
		cause := bounds.Call(in)
		if cause == nil {
			continue
		}
		call, callee := calls[in.Common().Pos()], effects.Callee(in.Common())
		if p.calleeName(call, callee) != nil && p.canTwin(callee, call) {
			ahead.Calls = append(ahead.Calls, p.twinCall(call, callee))
			t.callees = append(t.callees, p.twinOf(callee))
		} else if t.stuck == nil {
			t.stuck = cause
		}
	}
}

func trustNothing(ssa.Value) bool { return false }

func (p *planner) twinCall(call *ast.CallExpr, callee *ssa.Function) plan.TwinCall {
	name := p.calleeName(call, callee)
	return plan.TwinCall{Name: name.Name, NameAt: p.offset(name.Pos()), Lparen: p.offset(call.Lparen), HasArgs: len(call.Args) > 0}
}

// callsIn maps each call's parenthesis, which is its position in SSA, to the call.
func callsIn(root ast.Node) map[token.Pos]*ast.CallExpr {
	calls := map[token.Pos]*ast.CallExpr{}
	for node := range ast.Preorder(root) {
		if call, ok := node.(*ast.CallExpr); ok {
			calls[call.Lparen] = call
		}
	}
	return calls
}

// calleeName returns the identifier by which a call names a function, or nil.
func (p *planner) calleeName(call *ast.CallExpr, callee *ssa.Function) *ast.Ident {
	if call == nil {
		return nil
	}
	fun := ast.Unparen(call.Fun)
	switch e := fun.(type) {
	case *ast.IndexExpr:
		fun = e.X
	case *ast.IndexListExpr:
		fun = e.X
	}
	if e, ok := fun.(*ast.SelectorExpr); ok && (p.info.Selections[e] == nil || p.info.Selections[e].Kind() == types.MethodVal) {
		fun = e.Sel
	}
	id, _ := fun.(*ast.Ident)
	if obj, ok := p.info.Uses[id].(*types.Func); ok && obj.Origin() == callee.Object() {
		return id
	}
	return nil
}

func (p *planner) canTwin(fn *ssa.Function, call *ast.CallExpr) bool {
	decl := p.declOf(fn)
	if decl == nil || p.syntaxOf(decl).gotos != nil || p.syntaxOf(decl).hidesInt64 || p.builds.File(decl.Pos()) != p.builds.File(call.Pos()) {
		return false
	}

	// The task goes in front of the other arguments.
	if params := decl.Type.Params.List; len(params) > 0 && params[0].Names == nil {
		return false
	}
	if len(call.Args) == 1 {
		_, spread := p.info.TypeOf(call.Args[0]).(*types.Tuple)
		return !spread
	}
	return true
}

func (p *planner) twinOf(fn *ssa.Function) *twin {
	if t := p.twins[fn]; t != nil {
		return t
	}
	decl := p.declOf(fn)
	t := &twin{plan: &plan.Twin{Func: p.funcPlan(decl), Recursive: p.effects.Summary(fn).Recursive}}
	p.twins[fn], p.originals[t.plan] = t, fn
	p.instrument(t, fn, loopsIn(decl.Body), flow.Instructions(fn.Blocks), trustNothing)
	p.trackAll(t, fn)
	return t
}

// loopsIn returns the loops in a block, less those of func literals.
func loopsIn(block *ast.BlockStmt) (loops []ast.Stmt) {
	inspect(block, func(node ast.Node) bool {
		if flow.BodyOf(node) != nil {
			loops = append(loops, node.(ast.Stmt))
		}
		return true
	})
	return loops
}

// elementSize is a guess that is the same for every machine.
func elementSize(t types.Type) int64 {
	const guess = 32
	slice, ok := t.Underlying().(*types.Slice)
	if !ok || generic(slice.Elem()) {
		return guess
	}
	return types.SizesFor("gc", "amd64").Sizeof(slice.Elem())
}

// generic reports whether the size of t depends on a type parameter.
func generic(t types.Type) bool {
	if flow.IsTypeParam(t) {
		return true
	}
	switch u := t.Underlying().(type) {
	case *types.Array:
		return generic(u.Elem())
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(u.Fields()), func(f *types.Var) bool { return generic(f.Type()) })
	}
	return false
}
