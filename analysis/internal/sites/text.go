package sites

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/directive"
)

// A text is a declared function whose instructions can be found by where they were written.
type text struct {
	*planner
	fn   *ssa.Function
	decl *ast.FuncDecl
	file *file

	placed []placed    // in source order
	calls  []*ssa.Call // among those, the ones that name their function
	syntax map[token.Pos]*ast.CallExpr
	heaped map[token.Pos]bool // variables whose address is taken, or that a closure shares

	linkTried    bool
	linkObstacle *obstacle
}

type placed struct {
	pos   token.Pos
	instr ssa.Instruction
}

// textOf returns nil unless code may be copied from the function.
func (p *planner) textOf(fn *ssa.Function) *text {
	decl := p.declOf(fn)
	if decl == nil || p.texts[fn] != nil {
		return p.texts[fn]
	}
	t := &text{planner: p, fn: fn, decl: decl, file: p.fileAt(decl.Pos()), syntax: p.syntaxOf(decl).calls, heaped: map[token.Pos]bool{}}
	for _, instr := range flow.Instructions(fn.Blocks) {
		if cell, ok := instr.(*ssa.Alloc); ok && cell.Heap {
			t.heaped[cell.Pos()] = true
		}
		if !flow.IsDebugRef(instr) {
			t.placed = append(t.placed, placed{t.posOf(instr), instr})
		}
	}
	slices.SortStableFunc(t.placed, func(a, b placed) int { return cmp.Compare(a.pos, b.pos) })
	for _, at := range t.placed {
		if call, ok := at.instr.(*ssa.Call); ok && effects.Callee(&call.Call) != nil && t.calleeName(t.syntax[call.Pos()], effects.Callee(&call.Call)) != nil {
			t.calls = append(t.calls, call)
		}
	}
	p.texts[fn] = t
	return t
}

// posOf keeps variables, and the copying of parameters into them, where they are declared.
func (t *text) posOf(instr ssa.Instruction) token.Pos {
	switch in := instr.(type) {
	case *ssa.Alloc:
		if flow.Within(t.decl, in.Pos()) {
			return in.Pos()
		}
	case *ssa.Store:
		if _, param := in.Val.(*ssa.Parameter); param && in.Addr.Pos() == in.Val.Pos() && flow.Within(t.decl, in.Val.Pos()) {
			return in.Val.Pos()
		}
	}
	return t.planner.posOf(instr)
}

// makes reports whether an instruction is a call or works out one of its operands. The store
// of the result in a literal has the same position, but does not count.
func (t *text) makes(call *ssa.Call, instr ssa.Instruction) bool {
	return instr != nil && flow.Within(t.syntax[call.Pos()], t.posOf(instr)) && !t.effects.Precedes(call, instr)
}

func (t *text) makers(call *ssa.Call) []ssa.Instruction {
	return slices.DeleteFunc(t.in(t.syntax[call.Pos()]), func(instr ssa.Instruction) bool { return !t.makes(call, instr) })
}

func (t *text) body() *effects.Body { return t.effects.Body(t.fn) }

// in returns the instructions that came from some text.
func (t *text) in(node ast.Node) (list []ssa.Instruction) {
	for _, at := range within(t.placed, node, func(p placed) token.Pos { return p.pos }) {
		list = append(list, at.instr)
	}
	return list
}

// callsOfFunctions returns the calls in some text that name their function.
func (t *text) callsOfFunctions(node ast.Node) []*ssa.Call { return t.among(t.calls, node) }

// among returns those of some calls, in source order, that are in some text. It is nil if none is.
func (t *text) among(calls []*ssa.Call, node ast.Node) []*ssa.Call {
	return append([]*ssa.Call(nil), within(calls, node, (*ssa.Call).Pos)...)
}

// localVar returns the function's own variable that an identifier declares or means, or nil.
func (t *text) localVar(id *ast.Ident) *types.Var {
	if v := t.varOf(id); v != nil && !v.IsField() && flow.Within(t.decl, v.Pos()) {
		return v
	}
	return nil
}

func (t *text) off(node ast.Node) bool { return t.file.directives.Has(node, directive.Off) }

func (t *text) whollyOff() bool { return t.off(t.decl) || t.off(t.file.syntax) }

// An obstacle is a reason that a function can have no twin.
type obstacle struct {
	pos       token.Pos
	text, try string
}

// uncopyable says why a copy of the function would not do, or returns nil.
func (t *text) uncopyable() *obstacle {
	if params := t.decl.Type.Params.List; len(params) > 0 && params[0].Names == nil {
		return &obstacle{params[0].Pos(), "its parameters have no names", "name them"}
	}
	if t.file.usesC[t.decl] || t.effects.Excess(t.fn) != nil {
		return &obstacle{t.decl.Pos(), "the function uses cgo, or is too large", "move the calls to a function of their own"}
	}
	for node := range ast.Preorder(t.decl.Body) {
		switch n := node.(type) {
		case *ast.TypeSpec:
			return &obstacle{n.Pos(), "the type " + n.Name.Name + " is declared inside the function", "declare it at package level"}
		case *ast.RangeStmt:
			if t.bySrc[n] != nil {
				return &obstacle{n.Pos(), "the function ranges over a function", "move the calls to a function of their own"}
			}
		}
	}
	if pos := effects.FirstGoto(t.decl); pos.IsValid() {
		return &obstacle{pos, "the function uses goto", "use break or continue"}
	}
	for _, p := range t.placed {
		call, ok := p.instr.(*ssa.Call)
		if ok && (flow.Builtin(call) == "recover" || effects.Callee(&call.Call) != nil && t.effects.FramesAbove(call) >= 0) {
			return &obstacle{p.pos, "this call depends on which function makes it", "move the heavy calls to a function of their own"}
		}
	}
	return nil
}

// unlinkable is uncopyable for a function that a helper is to run.
func (t *text) unlinkable() *obstacle {
	if !t.linkTried {
		t.linkObstacle, t.linkTried = t.findUnlinkable(), true
	}
	return t.linkObstacle
}

func (t *text) findUnlinkable() *obstacle {
	if why := t.uncopyable(); why != nil {
		return why
	} else if t.whollyOff() {
		return &obstacle{t.decl.Pos(), "it is marked //detpar:off", ""}
	}
	for _, p := range t.placed {
		if _, deferred := p.instr.(*ssa.Defer); deferred {
			return &obstacle{p.pos, "a deferred call may use what is shared at any return", "make the call at each return instead"}
		} else if cause := t.body().Fences[p.instr]; cause != nil {
			return &obstacle{p.pos, "it " + cause.Text, ""}
		} else if !flow.Within(t.decl, p.pos) && (t.effects.MayPanic(p.instr) || slices.ContainsFunc(t.body().Events[p.instr], func(e effects.Event) bool { return !e.Loc.Fresh() })) {
			return &obstacle{t.decl.Pos(), "some of its code belongs to no statement", ""}
		}
	}
	return nil
}

// own returns the instructions of a statement, less those of the lists within it.
func (t *text) own(stmt ast.Stmt) (instrs []ssa.Instruction) {
	from := stmt.Pos()
	for _, list := range listsOf(stmt) {
		if inner := extentOf(list); len(list) > 0 {
			instrs, from = append(instrs, t.in(extent{from, inner.from})...), inner.to
		}
	}
	return append(instrs, t.in(extent{from, stmt.End()})...)
}
