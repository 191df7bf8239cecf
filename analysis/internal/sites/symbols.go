package sites

import (
	"go/ast"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/affine"
	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
)

// expr returns how generated code refers to a variable that outlasts an iteration.
func (v *variable) expr() string {
	if v.plan.Pointer {
		return "(*" + v.plan.Name + ")"
	}
	return v.plan.Name
}

// bindSymbols ties SSA values to expressions that a guard can evaluate.
func (s *site) bindSymbols() {
	s.env = &affine.Env{
		Pkg: s.pass.Pkg, Nest: s.effects.Nest(s.fn), Loop: s.cycle, Inside: s.inside,
		Values: map[ssa.Value]string{}, Cells: map[ssa.Value]string{},
		Stable: s.stable, Varies: s.builds.Varies,
	}
	s.env.Init()
	for _, v := range s.listed {
		if v.plan.Outer && v.cell != nil {
			s.env.Cells[v.cell] = v.expr()
		}
	}
	var counter, step ssa.Value
	for _, instr := range s.instrs {
		ref, ok := instr.(*ssa.DebugRef)
		if !ok || ref.IsAddr {
			continue
		}
		obj, _ := ref.Object().(*types.Var)
		switch v := s.vars[obj]; {
		case obj != nil && obj == s.header.counter && flow.Within(s.header.tested, ref.Pos()):
			counter = ref.X
		case v != nil && s.lasting(v) && obj != s.header.counter && v.cell == nil:
			s.bindValue(v, ref.X)
		}
		if s.header.step != nil && ref.Expr == ast.Unparen(s.header.step) {
			step = ref.X
		}
	}
	if s.header.counter != nil {
		s.bindCounter(counter, step)
	} else {
		s.bindRange()
	}
}

// bindValue names what a variable holds on entry.
func (s *site) bindValue(v *variable, x ssa.Value) {
	if v.changed.IsValid() {
		phi, ok := x.(*ssa.Phi)
		if !ok || phi.Block() != s.cycle.Header || phi.Pos() != v.obj.Pos() {
			return
		}
		x = s.cycle.Entry(phi)
	}
	_, constant := x.(*ssa.Const)
	if instr, _ := x.(ssa.Instruction); x != nil && !constant && !s.inside[instr] && s.env.Values[x] == "" {
		s.env.Values[x] = v.expr()
	}
}

func (s *site) bindCounter(counter, stepValue ssa.Value) {
	phi, ok := counter.(*ssa.Phi)
	if !ok || phi.Block() != s.cycle.Header {
		return
	}
	first := affine.Atom("int(" + s.vars[s.header.counter].plan.Name + ")")
	if n, ok := flow.IntConst(s.cycle.Entry(phi)); ok && !s.builds.Varies(n) {
		first = affine.Const(n)
	} else if types.Identical(phi.Type(), types.Typ[types.Int]) {
		first = affine.Atom(s.vars[s.header.counter].plan.Name)
	}
	step := affine.Const(1)
	if s.header.step != nil {
		if n, ok := s.constant(s.header.step); ok {
			step = affine.Const(n)
		} else if step = nil; stepValue != nil {
			step = s.env.Poly(stepValue)
		}
	}
	if step == nil {
		return
	}
	if s.loop.Header.Counter.Down {
		step = step.Scale(-1)
	}
	s.env.Count(phi, first, step)
}

func (s *site) bindRange() {
	r, operand := s.loop.Header.Range, ast.Unparen(s.header.operand)
	if c := s.cycle.Counter; c != nil {
		s.env.Count(c.Phi, affine.Const(-c.Offset), affine.Const(1))
	}
	v := s.vars[s.varOf(operand)]
	_, array := flow.Core(s.info.TypeOf(operand)).(*types.Array)
	switch {
	case !r.Once && s.header.value == nil:
		return // only its length matters
	case v != nil && !v.plan.Pointer && !v.changed.IsValid() && !array:
		s.nameOperand(v.plan.Name)
	default:
		r.Name = s.freshName(s.file, "elems")
		delete(s.file.names, r.Name) // the next site may have it too
		s.nameOperand(r.Name)
	}
}

// nameOperand names the slice that the range clause indexes.
func (s *site) nameOperand(name string) {
	for _, instr := range s.instrs {
		if at, ok := instr.(*ssa.IndexAddr); ok && s.inHeader(s.posOf(at)) && s.env.Values[at.X] == "" {
			s.env.Values[at.X] = name
		}
	}
}

// stable reports whether nothing in the loop may write what a load reads.
func (s *site) stable(load *ssa.UnOp) bool {
	for _, u := range s.uses {
		if u.event.Instr == load && s.written(u.event.Access, false) {
			return false
		}
	}
	return true
}

// written reports whether the loop may write a cell; with byAlias, only whether it
// may do so under another name.
func (s *site) written(a effects.Access, byAlias bool) bool {
	for _, u := range s.writes {
		if !(byAlias && u.event.Loc == a.Loc) && s.region.MayAlias(u.event.Access, a) {
			return true
		}
	}
	return false
}

// sliceHolding returns an expression for a slice whose capacity holds l, or "".
func (s *site) sliceHolding(l effects.Loc) string {
	route := s.region.RouteTo(l)
	if route == nil {
		return ""
	}
	// What the loop stores under the same name is a location of its own.
	for _, load := range route.Loads {
		if s.written(load, true) {
			return ""
		}
	}
	text := s.env.Invariant(route.From)
	if _, global := route.From.(*ssa.Global); global || s.env.Cells[route.From] != "" {
		text = s.env.Place(route.From)
	} else if p, ok := flow.Core(route.From.Type()).(*types.Pointer); ok {
		if _, selectable := flow.Core(p.Elem()).(*types.Struct); !selectable {
			text = s.env.Place(route.From)
		}
	}
	for _, field := range route.Fields {
		text = s.env.Select(text, field)
	}
	if route.Array && text != "" {
		text += "[:]"
	}
	return text
}
