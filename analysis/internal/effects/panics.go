package effects

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/symbolic"
)

// MayPanic reports whether instr may panic. It errs towards yes.
func (p *Package) MayPanic(instr ssa.Instruction) bool {
	switch in := instr.(type) {
	case *ssa.DebugRef, *ssa.Alloc, *ssa.Phi, *ssa.ChangeType, *ssa.Convert, *ssa.Extract, *ssa.Field,
		*ssa.MakeInterface, *ssa.Range, *ssa.Next, *ssa.If, *ssa.Jump, *ssa.Return:
		return false
	case *ssa.BinOp:
		return operatorMayPanic(in)
	case *ssa.UnOp:
		return in.Op == token.ARROW || in.Op == token.MUL && flow.MayBeNil(in.X)
	case *ssa.Store:
		return flow.MayBeNil(in.Addr)
	case *ssa.FieldAddr:
		return flow.MayBeNil(in.X)
	case *ssa.IndexAddr:
		return !p.inRange(in, in.X, in.Index)
	case *ssa.Index:
		return !p.inRange(in, in.X, in.Index)
	case *ssa.Call:
		if callee := Callee(&in.Call); callee != nil {
			return !p.Summary(callee).Total
		}
		return !slices.Contains([]string{"len", "cap", "min", "max", "real", "imag", "complex", "append", "copy", "clear"}, flow.Builtin(in))
	}
	return true
}

// checks returns what keeps some of the instructions being solved from panicking.
func (s *solver) checks(instrs []ssa.Instruction) (all symbolic.Checks) {
	for _, instr := range instrs {
		if all.Failed || !s.pkg.MayPanic(instr) {
			continue
		}
		call, ok := instr.(*ssa.Call)
		if !ok || Callee(&call.Call) == nil || !s.pkg.Summary(Callee(&call.Call)).Checked {
			s.frame().Check(&all, instr)
			continue
		}
		callee := Callee(&call.Call)
		a := s.bind(call, callee, s.operands(inputsOf(&call.Call)), "")
		for _, c := range s.pkg.Summary(callee).Checks {
			all.Add(symbolic.Check{Value: a.Bind(c.Value), NonZero: c.NonZero})
		}
	}
	return all
}

// Checks returns what keeps some of the region's instructions from panicking.
func (r *Region) Checks(instrs []ssa.Instruction) symbolic.Checks { return r.body.checks(instrs) }

func operatorMayPanic(op *ssa.BinOp) bool {
	c, constant := op.Y.(*ssa.Const)
	kind, basic := flow.Core(op.X.Type()).(*types.Basic)
	switch op.Op {
	case token.QUO, token.REM:
		return !(basic && kind.Info()&types.IsInteger == 0) && !(constant && c.Value != nil && c.Value.String() != "0")
	case token.SHL, token.SHR:
		n, small := flow.IntConst(op.Y)
		return !flow.Unsigned(op.Y.Type()) && !(small && n >= 0)
	case token.EQL, token.NEQ: // an interface may hold something that cannot be compared
		return !basic && !(constant && c.IsNil())
	}
	return false
}

// inRange recognises a constant index into an array, and a counter that runs up
// to the length of what it indexes.
func (p *Package) inRange(at ssa.Instruction, x, index ssa.Value) bool {
	t := flow.Core(x.Type())
	if pointer, ok := t.(*types.Pointer); ok && !flow.MayBeNil(x) {
		t = flow.Core(pointer.Elem())
	} else if ok {
		return false
	}
	array, fixed := t.(*types.Array)
	if n, constant := flow.IntConst(index); constant {
		return fixed && 0 <= n && n < array.Len()
	}
	for l := p.Nest(at.Parent()).Innermost(at.Block()); l != nil; l = l.Parent {
		c := l.Counter
		if c == nil || c.Tested != index || at.Block() == l.Header && c.Guard == nil {
			continue
		}
		if start, constant := flow.IntConst(c.Start); !constant || start+c.Offset < 0 || !c.Exact() || c.Step != 1 {
			return false
		}
		if n, constant := flow.IntConst(c.Bound); constant {
			return fixed && n <= array.Len() && (p.standard || !p.builds.Varies(n) && !p.builds.Varies(array.Len()))
		}
		return flow.Builtin(c.Bound) == "len" && c.Bound.(*ssa.Call).Call.Args[0] == x
	}
	return false
}
