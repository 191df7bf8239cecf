package flow

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"
)

// Instructions returns a new list of the instructions in the blocks.
func Instructions(blocks []*ssa.BasicBlock) (list []ssa.Instruction) {
	for _, b := range blocks {
		list = append(list, b.Instrs...)
	}
	return list
}

// Returns lists a function's return instructions.
func Returns(fn *ssa.Function) (list []*ssa.Return) {
	for _, b := range fn.Blocks {
		if ret, ok := b.Instrs[len(b.Instrs)-1].(*ssa.Return); ok {
			list = append(list, ret)
		}
	}
	return list
}

// Positions returns, for each instruction of b, a position within the statement
// that it came from, or NoPos if nothing in the block has one.
//
// Implicit loads and conversions have no position, and some instructions borrow
// an operand's. Each takes that of the next reliable instruction, since the
// builder emits operands before what uses them.
func Positions(b *ssa.BasicBlock) []token.Pos {
	list := make([]token.Pos, len(b.Instrs))
	var next token.Pos
	for i := len(list) - 1; i >= 0; i-- {
		if pos := ownPos(b.Instrs[i]); pos.IsValid() {
			next = pos
		}
		list[i] = next
	}
	for i := 1; i < len(list); i++ {
		if !list[i].IsValid() {
			list[i] = list[i-1]
		}
	}
	return list
}

func ownPos(instr ssa.Instruction) token.Pos {
	switch instr := instr.(type) {
	case *ssa.Phi, *ssa.Alloc, *ssa.Index, *ssa.IndexAddr, *ssa.MakeClosure:
		return token.NoPos
	case *ssa.Store:
		if element, ok := instr.Addr.(*ssa.IndexAddr); ok && IsVarargs(element.X) {
			return token.NoPos
		}
	}
	return instr.Pos()
}

// IsVarargs reports whether v is the array behind a variadic call's arguments.
func IsVarargs(v ssa.Value) bool {
	array, ok := v.(*ssa.Alloc)
	return ok && array.Comment == "varargs"
}

// Builtin returns the name of the built-in function that v calls, or "".
func Builtin(v ssa.Value) string {
	if call, ok := v.(*ssa.Call); ok {
		if b, ok := call.Call.Value.(*ssa.Builtin); ok {
			return b.Name()
		}
	}
	return ""
}

// Core returns the underlying type of t or, for a type parameter, the one that
// all its types share. If they share none it returns an interface type.
func Core(t types.Type) types.Type {
	if _, ok := types.Unalias(t).(*types.TypeParam); !ok {
		return t.Underlying()
	}
	if core := sharedUnderlying(t.Underlying()); core != nil {
		return core
	}
	return t.Underlying()
}

func sharedUnderlying(t types.Type) types.Type {
	switch t := t.Underlying().(type) {
	case *types.Interface:
		// The embedded sets intersect, so any one that agrees decides.
		for embedded := range t.EmbeddedTypes() {
			if core := sharedUnderlying(embedded); core != nil {
				return core
			}
		}
		return nil
	case *types.Union:
		var core types.Type
		for term := range t.Terms() {
			u := sharedUnderlying(term.Type())
			if u == nil || core != nil && !types.Identical(core, u) {
				return nil
			}
			core = u
		}
		return core
	default:
		return t
	}
}

// FieldOf returns field i of a struct, or of the struct that t points to.
func FieldOf(t types.Type, i int) *types.Var {
	if p, ok := Core(t).(*types.Pointer); ok {
		t = p.Elem()
	}
	return Core(t).(*types.Struct).Field(i)
}

// MayBeNil reports whether a pointer is not plainly the address of something.
func MayBeNil(pointer ssa.Value) bool {
	switch pointer.(type) {
	case *ssa.Alloc, *ssa.Global, *ssa.FreeVar, *ssa.FieldAddr, *ssa.IndexAddr:
		return false
	}
	return true
}

// SameAddress reports whether two pointers are one, or select the same fields from one.
func SameAddress(a, b ssa.Value) bool {
	x, fieldX := a.(*ssa.FieldAddr)
	y, fieldY := b.(*ssa.FieldAddr)
	return a == b || fieldX && fieldY && x.Field == y.Field && SameAddress(x.X, y.X)
}
