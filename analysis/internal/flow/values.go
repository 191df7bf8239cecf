package flow

import (
	"go/constant"

	"golang.org/x/tools/go/ssa"
)

// IntConst returns the value of an integer constant that fits an int everywhere.
func IntConst(v ssa.Value) (int64, bool) {
	c, ok := v.(*ssa.Const)
	if !ok || c.Value == nil || IntKind(c.Type()) == nil {
		return 0, false
	}
	n, exact := constant.Int64Val(constant.ToInt(c.Value))
	return n, exact && -1<<31 < n && n < 1<<31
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

// Enclosing returns the pointer from which an address selects fields, or the address itself.
func Enclosing(addr ssa.Value) ssa.Value {
	for field, ok := addr.(*ssa.FieldAddr); ok; field, ok = addr.(*ssa.FieldAddr) {
		addr = field.X
	}
	return addr
}

// GlobalName returns a name such as "os.Stdout", with the package's path.
func GlobalName(g *ssa.Global) string { return g.Pkg.Pkg.Path() + "." + g.Name() }

// IsDebugRef reports whether an instruction only ties a value to its text.
func IsDebugRef(instr ssa.Instruction) bool {
	_, ok := instr.(*ssa.DebugRef)
	return ok
}
