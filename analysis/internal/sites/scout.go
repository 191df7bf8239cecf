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

// A scout is a copy of a run's statements that goes ahead of them and starts the calls. It
// keeps only what it can work out again cheaply and with no effect.
//
// It starts exactly the calls that the statements make, in the same order, until they take
// an exit that it could not foresee.

// scouting is what a scout does.
type scouting struct {
	writes   []effects.Event
	unknown  map[*types.Var]token.Pos // where each was assigned a value that the scout lacks
	promised map[*types.Var]promise   // among those

	steps   []scouted
	futures []*future
	exits   []exit
	missed  *plan.Refusal // why the last heavy call that is not started is not
}

// A scouted is a plan.Scouted that still has its syntax.
type scouted struct {
	kept      ast.Stmt
	start     *future
	jump      string
	block     []scouted
	cond      ast.Expr
	not       bool
	then, els []scouted
	loop      ast.Stmt // with block as its body
}

func (r *run) scout(writes []effects.Event) {
	unknown := map[*types.Var]token.Pos{}
	// In a loop, what one iteration makes unknown is so from the start of the next.
	for known := -1; known < len(unknown) && (known < 0 || r.loop != nil); {
		known, r.scouting = len(unknown), scouting{writes: writes, unknown: unknown, promised: map[*types.Var]promise{}}
		if r.loop != nil {
			r.steps = r.scoutLoop()
		} else {
			r.steps, _ = r.scoutList(r.list, true)
		}
	}
}

func (r *run) scoutLoop() (steps []scouted) {
	var parts []ast.Node
	switch n := r.loop.(type) {
	case *ast.ForStmt:
		if n.Init != nil {
			steps = r.keep(n.Init)
		}
		if n.Cond != nil {
			parts = append(parts, n.Cond)
		}
		if n.Post != nil {
			if parts = append(parts, n.Post); !r.assignsLocals(n.Post) {
				r.miss(n.Post.Pos(), "the header has effects")
				return nil
			}
		}
	case *ast.RangeStmt:
		switch t := flow.Core(r.info.TypeOf(n.X)).(type) {
		case *types.Slice, *types.Array, *types.Pointer:
		default:
			if flow.IntKind(t) == nil {
				r.miss(n.X.Pos(), "the loop ranges over neither a slice, an array nor an integer")
				return nil
			}
		}
		if n.Tok == token.ASSIGN {
			r.miss(n.TokPos, "the range clause assigns to variables declared outside it")
			return nil
		}
		parts = slices.DeleteFunc([]ast.Node{n.Key, n.Value, n.X}, func(e ast.Node) bool { return e == nil })
		if !r.harmless(r.in(headerOf(n)), nil, r.miss) {
			return nil
		}
	}
	if slices.ContainsFunc(parts, func(part ast.Node) bool { return !r.computable(part, nil, r.miss) }) {
		return nil
	}
	body, _ := r.scoutList(flow.BodyOf(r.loop).List, false)
	return append(steps, scouted{loop: r.loop, block: body})
}

// scoutList reports false if the scout cannot tell whether what follows the list runs.
func (r *run) scoutList(list []ast.Stmt, always bool) (steps []scouted, sure bool) {
	first, end := r.tail(list)
	for i, stmt := range list {
		if i >= first && r.heavyIn(extentOf(list[i:end])) == nil {
			r.addTail(list[i:end], true)
			return append(steps, scouted{jump: "return"}), true
		}
		more, sure := r.scoutStmt(unlabelled(stmt), always)
		if steps = append(steps, more...); !sure {
			r.skipList(list[i+1:])
			return steps, false
		} else if _, leaves := r.leaves(stmt); leaves {
			return append(steps, scouted{jump: "return"}), true
		}
	}
	return steps, true
}

func (r *run) scoutStmt(stmt ast.Stmt, always bool) (steps []scouted, sure bool) {
	switch n := stmt.(type) {
	case *ast.BlockStmt:
		steps, sure = r.scoutList(n.List, always)
		return []scouted{{block: steps}}, sure
	case *ast.IfStmt:
		steps, sure = r.scoutIf(n, always)
		return []scouted{{block: steps}}, sure
	case *ast.ForStmt, *ast.RangeStmt:
		if r.patient && r.selfContained(n) && r.computable(n, nil, nil) {
			return []scouted{{kept: n}}, true
		}
	case *ast.BranchStmt:
		if n.Tok == token.CONTINUE && r.target(n) == r.loop {
			return []scouted{{jump: "continue"}}, true
		}
	case *ast.ReturnStmt:
		if len(n.Results) == 1 {
			return r.startChain(n.Results[0], token.ILLEGAL, always), true
		}
		return r.startAll(n, always), true
	case *ast.AssignStmt, *ast.IncDecStmt, *ast.ExprStmt, *ast.DeclStmt:
		if d, ok := n.(*ast.DeclStmt); ok && len(d.Decl.(*ast.GenDecl).Specs) > 1 && r.heavyIn(n) != nil {
			r.forget(n) // a later one may use an earlier
		}
		steps = append(r.startAll(n, always), r.keep(n)...)
		r.promise(n)
		return steps, true
	}
	r.skip(stmt)
	return nil, !r.jumps(stmt)
}

func (r *run) scoutIf(n *ast.IfStmt, always bool) (steps []scouted, sure bool) {
	if n.Init != nil {
		steps, _ = r.scoutStmt(n.Init, always)
	}
	lists := listsOf(n)
	if r.heavyIn(n.Cond) == nil && r.computable(n.Cond, nil, nil) {
		step, elseSure := scouted{cond: n.Cond}, true
		if step.then, sure = r.scoutList(lists[0], false); n.Else != nil {
			step.els, elseSure = r.scoutList(lists[1], false)
		}
		return append(steps, step), sure && elseSure
	}
	if first, end := r.tail(lists[0]); first == 0 && end > 0 {
		steps = append(steps, r.startChain(n.Cond, token.LOR, always)...)
	} else {
		steps = append(steps, r.startAll(n.Cond, always)...)
	}
	for _, list := range lists {
		r.skipList(list)
	}
	return steps, !r.jumps(n)
}

// skip passes over a statement, and starts none of its calls.
func (r *run) skip(stmt ast.Stmt) {
	lists := listsOf(stmt)
	for _, list := range lists {
		r.skipList(list)
	}
	r.forget(stmt)
}

func (r *run) skipList(list []ast.Stmt) {
	first, end := r.tail(list)
	for _, stmt := range list[:first] {
		r.missAll(stmt)
		r.skip(stmt)
	}
	if first < end {
		r.addTail(list[first:end], false)
	}
}

// forget makes the variables that a statement declares or assigns unknown.
func (r *run) forget(stmt ast.Stmt) {
	lose := func(v *types.Var, pos token.Pos) {
		if delete(r.promised, v); !r.unknown[v].IsValid() {
			r.unknown[v] = pos
		}
	}
	for v, at := range r.findMutations(stmt).assigned {
		lose(v, at[0])
	}
	for node := range ast.Preorder(stmt) {
		if id, ok := node.(*ast.Ident); ok && r.info.Defs[id] != nil && r.localVar(id) != nil {
			lose(r.localVar(id), id.Pos())
		}
	}
}

// keep has the scout repeat a statement, if it can.
func (r *run) keep(stmt ast.Stmt) []scouted {
	if d, ok := stmt.(*ast.DeclStmt); ok && d.Decl.(*ast.GenDecl).Tok == token.CONST && r.computable(stmt, nil, nil) ||
		r.assignsLocals(stmt) && r.heavyIn(stmt) == nil && r.computable(stmt, nil, nil) {
		return []scouted{{kept: stmt}}
	}
	r.forget(stmt)
	return nil
}

func (r *run) assignsLocals(stmt ast.Stmt) bool {
	var targets []ast.Expr
	switch n := stmt.(type) {
	case *ast.AssignStmt:
		targets = n.Lhs
	case *ast.IncDecStmt:
		targets = []ast.Expr{n.X}
	case *ast.DeclStmt:
	default:
		return false
	}
	return !slices.ContainsFunc(targets, func(e ast.Expr) bool {
		id := r.holder(e)
		return id == nil || id.Name != "_" && (r.localVar(id) == nil || r.heaped[r.localVar(id).Pos()])
	})
}

// startChain is startAll for "a || b || c", or the same with &&, where a short circuit
// leaves the run. If op is legal, only that one does.
func (r *run) startChain(e ast.Expr, op token.Token, always bool) (steps []scouted) {
	top, ok := ast.Unparen(e).(*ast.BinaryExpr)
	if !ok || top.Op != token.LOR && top.Op != token.LAND || op != token.ILLEGAL && top.Op != op {
		return r.startAll(e, always)
	}
	operands := []ast.Expr{top}
	for next := top; next != nil && next.Op == top.Op; next, _ = ast.Unparen(next.X).(*ast.BinaryExpr) {
		operands = slices.Replace(operands, 0, 1, next.X, next.Y)
	}
	for i, operand := range operands {
		steps = append(steps, r.startAll(operand, always)...)
		switch {
		case i == len(operands)-1:
		case r.heavyIn(operand) == nil && r.computable(operand, nil, nil):
			steps = append(steps, scouted{cond: operand, not: top.Op == token.LAND, then: []scouted{{jump: "return"}}})
		default:
			r.exits = append(r.exits, exit{extent: extent{operand.End(), operand.End()}, kind: normally})
		}
	}
	return steps
}

// startAll starts the heavy calls that a statement or an expression is sure to make.
func (r *run) startAll(root ast.Node, always bool) (steps []scouted) {
	heavy := r.heavyIn(root)
	take := func(e ast.Expr) bool {
		syntax, ok := e.(*ast.CallExpr)
		if !ok {
			return false
		}
		if i := slices.IndexFunc(heavy, func(call *ssa.Call) bool { return call.Pos() == syntax.Lparen }); i >= 0 {
			if u := (&future{call: heavy[i], syntax: syntax, always: always}); r.startable(u) {
				r.futures, steps = append(r.futures, u), append(steps, scouted{start: u})
				return true
			}
		}
		return false
	}
	evaluate(root, take, func(*ast.CallExpr) {}, func(e ast.Expr) { r.missAll(e) })
	return steps
}

func (r *run) startable(u *future) bool {
	syntax := u.syntax
	_, named := r.resultsOf(r.file, syntax)
	_, spread := r.info.TypeOf(append(slices.Clip(syntax.Args), syntax.Fun)[0]).(*types.Tuple)
	if _, ok := r.operands(syntax); !ok || !named || spread {
		r.miss(syntax.Pos(), "the operands or results of this call cannot be kept in variables")
		return false
	}
	return r.computable(syntax, u, r.miss) || r.startableLate(u)
}

func (r *run) miss(pos token.Pos, text string) {
	r.missed = r.refuse(plan.Dependence, "has calls that depend on each other", pos, text, "")
}

// missAll notes the heavy calls of some text that may not run.
func (r *run) missAll(node ast.Node) {
	if calls := r.heavyIn(node); calls != nil {
		r.miss(calls[0].Pos(), "whether this call is made depends on what comes before it")
	}
}
