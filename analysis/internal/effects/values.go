package effects

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// unboxed returns the value that v was before it was converted to an interface type.
func unboxed(v ssa.Value) ssa.Value {
	for {
		switch box := v.(type) {
		case *ssa.MakeInterface:
			return box.X
		case *ssa.ChangeInterface:
			v = box.X
		default:
			return v
		}
	}
}

// unconverted sees through a change to another type with the same underlying one.
func unconverted(v ssa.Value) ssa.Value {
	if converted, ok := v.(*ssa.ChangeType); ok {
		return converted.X
	}
	return v
}

// typeName spells out a type with its package's path, and without aliases.
func typeName(t types.Type) string {
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
		return "*" + typeName(pointer.Elem())
	}
	return types.TypeString(types.Unalias(t), nil)
}

// isCallOf is false for a nil call.
func isCallOf(call *ssa.Call, names ...string) bool {
	if call == nil || Callee(&call.Call) == nil {
		return false
	}
	obj, ok := Callee(&call.Call).Object().(*types.Func)
	return ok && slices.Contains(names, obj.FullName())
}

// maker returns the call whose first result is v, or nil.
func maker(v ssa.Value) *ssa.Call {
	if first, ok := v.(*ssa.Extract); ok && first.Index == 0 {
		v = first.Tuple
	}
	call, _ := v.(*ssa.Call)
	return call
}

func pointee(v ssa.Value) types.Type { return v.Type().Underlying().(*types.Pointer).Elem() }

func isNil(v ssa.Value) bool {
	c, ok := v.(*ssa.Const)
	return ok && c.IsNil()
}

func isGlobal(v ssa.Value, names ...string) bool {
	load, ok := v.(*ssa.UnOp)
	if !ok {
		return false
	}
	g, ok := load.X.(*ssa.Global)
	return ok && slices.Contains(names, flow.GlobalName(g))
}

func asValue(instr ssa.Instruction) ssa.Value {
	v, _ := instr.(ssa.Value)
	return v
}

// varargs returns the operands that a call lists for its variadic parameter.
func varargs(list ssa.Value) (operands []ssa.Value, ok bool) {
	if _, empty := list.(*ssa.Const); empty {
		return nil, true
	}
	slice, ok := list.(*ssa.Slice)
	if !ok || !flow.IsVarargs(slice.X) {
		return nil, false
	}
	for _, store := range storesThrough(slice.X) {
		operands = append(operands, store.Val)
	}
	return operands, true
}

// storesThrough returns the stores to what a pointer points to, or to parts of it.
func storesThrough(pointer ssa.Value) (list []*ssa.Store) {
	if pointer.Referrers() == nil {
		return nil
	}
	for _, user := range *pointer.Referrers() {
		switch user := user.(type) {
		case *ssa.Store:
			if user.Addr == pointer {
				list = append(list, user)
			}
		case *ssa.FieldAddr:
			list = append(list, storesThrough(user)...)
		case *ssa.IndexAddr:
			list = append(list, storesThrough(user)...)
		}
	}
	return list
}
