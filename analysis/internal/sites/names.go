package sites

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/guard"
	"github.com/detpar/detpar/analysis/internal/symbolic"
	"github.com/detpar/detpar/internal/plan"
)

// An input is how a guard refers to a value from outside the loop.
type input struct {
	name guard.Name
	of   *variable // nil for the operand of a range
}

// bindNames ties the values from outside to the variables that hold them on entry.
func (s *site) bindNames() *plan.Refusal {
	s.inputs = map[ssa.Value]*input{}
	for _, instr := range s.instrs {
		if ref, ok := instr.(*ssa.DebugRef); ok && !ref.IsAddr {
			from, _ := ref.X.(ssa.Instruction)
			if v := s.variableOf(ref); v != nil && s.lasting(v) && v.cell == nil && !v.changed.IsValid() && v.obj != s.header.counter && !s.inside[from] {
				s.bind(ref.X, v)
			}
		}
	}
	for _, v := range s.listed {
		switch {
		case !s.lasting(v):
		case v.cell != nil:
			s.bind(v.cell, v)
		case v.phi != nil && s.pipe != nil && !s.isSlice(v.idents[0]):
			// A pipe's guards are checked when the variable has moved on.
		case v.phi != nil && s.cycle.Entry(v.phi) != nil:
			s.bind(s.cycle.Entry(v.phi), v)
		case v.phi != nil:
			s.bind(v.phi, v)
		}
	}
	if s.header.operand != nil && (s.pipe == nil || s.pipe.counted) {
		s.bindRange()
	}
	return nil
}

func (s *site) bind(x ssa.Value, v *variable) {
	if s.inputs[x] != nil {
		return
	}
	name := guard.Name{Code: plan.Code{Text: v.plan.Name}, Variable: x == v.cell && !v.plan.Pointer}
	s.inputs[x] = &input{name, v}
}

func (s *site) bindRange() {
	r, operand := s.loop.Header.Range, ast.Unparen(s.header.operand)
	v := s.vars[s.varOf(operand)]
	_, array := flow.Core(s.info.TypeOf(operand)).(*types.Array)
	var name string
	switch {
	case !r.Once && s.header.value == nil:
		return // only its length matters
	case v != nil && !v.plan.Pointer && !v.changed.IsValid() && !array:
		name = v.plan.Name
	case s.pipe != nil:
		return
	default:
		r.Name = s.unusedName(s.file, "elems") // the next site may have it too
		name, v = r.Name, nil
	}
	for _, instr := range s.instrs {
		if at, ok := instr.(*ssa.IndexAddr); ok && s.inHeader(s.posOf(at)) && s.inputs[at.X] == nil {
			s.inputs[at.X] = &input{guard.Name{Code: plan.Code{Text: name}}, v}
		}
	}
}

// input returns an empty name for a value that has none.
func (s *site) input(n int) *input {
	x := s.region.Input(n)
	if v := s.captured(x); v != nil {
		s.bind(x, v)
	}
	if s.inputs[x] == nil {
		s.inputs[x] = &input{}
	}
	return s.inputs[x]
}

// captured returns the variable at an address that only a closure in the loop uses, if
// that has no name yet and the hook could pass it.
func (s *site) captured(cell ssa.Value) *variable {
	var name string
	switch cell := cell.(type) {
	case *ssa.Alloc:
		name = cell.Comment
	case *ssa.FreeVar:
		name = cell.Name()
	}
	if name == "" || s.inputs[cell] != nil {
		return nil
	}
	_, found := s.file.scope.Innermost(s.stmt.Pos()-1).LookupParent(name, s.stmt.Pos()-1)
	obj, ok := found.(*types.Var)
	if !ok || obj.Pos() != cell.Pos() || s.vars[obj] != nil || !s.nameable(obj.Type()) {
		return nil
	}
	v := &variable{obj: obj, plan: &plan.Var{Source: name, Outer: true}}
	v.setCell(cell)
	s.classify(v, s.mutationsIn(s.around[1]))
	s.rename(v)
	return v
}

// passCaptured has the hook pass those of the captured variables that the guards name.
func (s *site) passCaptured() {
	for _, n := range s.guards.Inputs {
		if v := s.input(n).of; v != nil && !slices.Contains(s.listed, v) {
			s.listed = append(s.listed, v)
		}
	}
}

func (s *site) typeOfRoot(root *symbolic.Expr) types.Type {
	var target types.Type
	if root.Op == symbolic.Input {
		return s.region.Input(root.N).Type()
	} else if root.Op == symbolic.Unbox {
		target = s.boxed[root.Name]
	} else if v := s.effects.Global(root.Name); v != nil {
		target = v.Type()
	}
	if target == nil {
		return nil
	}
	return types.NewPointer(target)
}

func (s *site) nameOfRoot(root *symbolic.Expr) guard.Name {
	if root.Op == symbolic.Input {
		return s.input(root.N).name
	}
	if root.Op == symbolic.Unbox {
		code, _ := s.typeText(s.file, s.boxed[root.Name])
		return guard.Name{Code: code}
	}
	switch v := s.effects.Global(root.Name); {
	case v.Pkg() == s.pass.Pkg && !s.refersTo(s.around[1], v):
		// A new reference could change the order of initialisation.
	case s.visible(v) && s.importable(v.Pkg().Path()):
		return guard.Name{Code: s.qualified(s.file, v.Pkg().Path(), v.Pkg().Name(), v.Name()), Variable: true}
	}
	return guard.Name{}
}

// qualified returns how a file refers to a package-level name.
func (p *planner) qualified(f *file, path, pkg, name string) plan.Code {
	if path == p.pass.Pkg.Path() {
		return plan.Code{Text: name}
	}
	i := p.importOf(f, path, pkg)
	return plan.Code{Text: strings.TrimPrefix(i.Name+"."+name, ".."), Imports: []plan.Import{i}}
}
