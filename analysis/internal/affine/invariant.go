package affine

import (
	"fmt"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
)

// maxText keeps an expression that reuses its parts from growing exponentially.
const maxText = 200

// Invariant returns a Go expression that, before the loop, has the value that v
// has in every iteration. It returns "" if there is none. The expression may panic.
func (e *Env) Invariant(v ssa.Value) string {
	text, ok := e.invariants[v]
	if !ok {
		e.invariants[v] = "" // phis are not followed, but be safe against cycles
		if text = e.invariant(v); len(text) > maxText {
			text = ""
		}
		e.invariants[v] = text
	}
	return text
}

func (e *Env) invariant(v ssa.Value) string {
	if name := e.Values[v]; name != "" {
		return name
	}
	if instr, ok := v.(ssa.Instruction); !ok || !e.Inside[instr] {
		return ""
	}
	switch v := v.(type) {
	case *ssa.UnOp:
		if v.Op == token.MUL && e.Place(v.X) != "" && e.Stable(v) {
			return e.Place(v.X)
		}
	case *ssa.Field:
		return e.Select(e.Invariant(v.X), effects.FieldOf(v.X.Type(), v.Field))
	case *ssa.Call:
		if name := flow.Builtin(v); name == "len" || name == "cap" {
			if _, isMap := flow.Core(v.Call.Args[0].Type()).(*types.Map); !isMap && !types.IsInterface(flow.Core(v.Call.Args[0].Type())) {
				return format(name+"(%s)", e.Invariant(v.Call.Args[0]))
			}
		}
	case *ssa.Convert:
		if to := flow.IntKind(v.Type()); to != nil && flow.IntKind(v.X.Type()) != nil && types.Identical(to, v.Type()) {
			return format(to.Name()+"(%s)", e.Invariant(v.X))
		}
	case *ssa.BinOp:
		if flow.IntKind(v.Type()) != nil && e.operand(v.Y) != "" {
			if _, constant := v.X.(*ssa.Const); !constant || v.Op != token.SHL && v.Op != token.SHR && e.Invariant(v.Y) != "" {
				return format("(%s %s %s)", e.operand(v.X), v.Op.String(), e.operand(v.Y))
			}
			if types.Identical(v.Type(), types.Typ[types.Int]) && e.Invariant(v.Y) != "" {
				return format("(int(%s) %s %s)", e.operand(v.X), v.Op.String(), e.operand(v.Y))
			}
		}
	}
	return ""
}

func (e *Env) operand(v ssa.Value) string {
	if n, ok := e.constant(v); ok {
		return fmt.Sprint(n)
	}
	return e.Invariant(v)
}

func (e *Env) constant(v ssa.Value) (int64, bool) {
	n, ok := flow.IntConst(v)
	return n, ok && !e.Varies(n)
}

// Place returns an expression for the variable at an invariant address, or "".
func (e *Env) Place(addr ssa.Value) string {
	if name := e.Cells[addr]; name != "" {
		return name
	}
	switch addr := addr.(type) {
	case *ssa.Global:
		if addr.Pkg.Pkg == e.Pkg {
			return addr.Name()
		}
		return ""
	case *ssa.FieldAddr:
		if e.Inside[addr] {
			return e.Select(e.holder(addr.X), effects.FieldOf(addr.X.Type(), addr.Field))
		}
	case *ssa.IndexAddr:
		if e.Inside[addr] {
			return format("%s[%s]", e.holder(addr.X), e.operand(addr.Index))
		}
	}
	return format("(*%s)", e.Invariant(addr))
}

// holder returns what a selector or an index may follow to get into x's target.
func (e *Env) holder(x ssa.Value) string {
	if text := e.Invariant(x); text != "" {
		return text
	}
	if _, pointer := flow.Core(x.Type()).(*types.Pointer); pointer {
		return e.Place(x)
	}
	return ""
}

// Select returns x.field, or "" if x is "" or this package cannot name the field.
func (e *Env) Select(x string, field *types.Var) string {
	if !field.Exported() && field.Pkg() != e.Pkg {
		return ""
	}
	return format("%s.%s", x, field.Name())
}

// format is Sprintf, but gives "" if any part is "".
func format(layout string, parts ...string) string {
	args := make([]any, len(parts))
	for i, part := range parts {
		if part == "" {
			return ""
		}
		args[i] = part
	}
	return fmt.Sprintf(layout, args...)
}
