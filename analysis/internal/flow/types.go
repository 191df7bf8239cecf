package flow

import "go/types"

// IntKind returns the underlying type of an integer type, or nil.
func IntKind(t types.Type) *types.Basic {
	if b, ok := t.Underlying().(*types.Basic); ok && b.Info()&types.IsInteger != 0 {
		return b
	}
	return nil
}

// Wide reports whether t is an integer type at least as wide as int everywhere.
func Wide(t types.Type) bool {
	if b := IntKind(t); b != nil {
		switch b.Kind() {
		case types.Int, types.Uint, types.Int64, types.Uint64, types.Uintptr, types.UntypedInt:
			return true
		}
	}
	return false
}

// Unsigned reports whether t is an unsigned integer type.
func Unsigned(t types.Type) bool {
	b := IntKind(t)
	return b != nil && b.Info()&types.IsUnsigned != 0
}

// Core returns the underlying type of t or, for a type parameter, the one that
// all its types share. If they share none it returns an interface type.
func Core(t types.Type) types.Type {
	if !IsTypeParam(t) {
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

// FieldNamed returns a field of a struct and its number, or nil. t may be nil.
func FieldNamed(t types.Type, name string) (field *types.Var, number int) {
	if t == nil || name == "_" {
		return nil, 0
	}
	if u, ok := Core(t).(*types.Struct); ok {
		for i := range u.NumFields() {
			if u.Field(i).Name() == name {
				return u.Field(i), i
			}
		}
	}
	return nil, 0
}

// IsSlice reports whether every value of type t is a slice.
func IsSlice(t types.Type) bool {
	_, ok := Core(t).(*types.Slice)
	return ok
}

// IsTypeParam reports whether t is a type parameter, or an alias of one.
func IsTypeParam(t types.Type) bool {
	_, ok := types.Unalias(t).(*types.TypeParam)
	return ok
}

// IsError reports whether t is the predeclared error.
func IsError(t types.Type) bool { return types.Identical(t, types.Universe.Lookup("error").Type()) }
