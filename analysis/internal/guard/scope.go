package guard

import (
	"go/types"
	"slices"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/symbolic"
	"github.com/detpar/detpar/internal/plan"
)

// A Name is how generated code refers to an input or a global.
type Name struct {
	plan.Code      // empty if it cannot
	Variable  bool // the value is the address of what Text names
}

// A Scope is what guards can see.
type Scope struct {
	Package *types.Package
	Type    func(root *symbolic.Expr) types.Type // of a whole Input, a Global or an Unbox
	Name    func(root *symbolic.Expr) Name       // of the first two; for an Unbox, its type

	// Stable reports whether a cell keeps its value while the loop runs.
	Stable func(addr *symbolic.Expr) bool
	// Unnumbered is set if a guard cannot tell one iteration from another.
	Unnumbered bool

	// Optional lists pointers that the loop tests for nil.
	Optional []*symbolic.Expr

	types map[string]types.Type
}

// TypeOf returns the type of an address or a leaf, or nil.
func (s *Scope) TypeOf(e *symbolic.Expr) types.Type {
	if s.types == nil {
		s.types = map[string]types.Type{}
	}
	if s.types[e.Key] == nil {
		s.types[e.Key] = s.typeOf(e)
	}
	return s.types[e.Key]
}

func (s *Scope) typeOf(e *symbolic.Expr) types.Type {
	var target types.Type
	switch e.Op {
	case symbolic.Input:
		t := s.Type(symbolic.NewInput(e.N))
		for _, name := range symbolic.Steps(e.Name) {
			field, _ := flow.FieldNamed(t, name)
			if field == nil {
				return nil
			}
			t = field.Type()
		}
		return t
	case symbolic.Global, symbolic.Unbox:
		return s.Type(e)
	case symbolic.Load:
		return s.Target(e.Args[0])
	case symbolic.Field:
		if field, _ := flow.FieldNamed(s.Target(e.Args[0]), e.Name); field != nil {
			target = field.Type()
		}
	case symbolic.Elem:
		if slice, ok := core(s.TypeOf(e.Args[0])).(*types.Slice); ok {
			target = slice.Elem()
		} else if array := s.array(e.Args[0]); array != nil {
			target = array.Elem()
		}
	}
	if target == nil {
		return nil
	}
	return types.NewPointer(target)
}

// Target returns the type of what is at an address, or nil.
func (s *Scope) Target(addr *symbolic.Expr) types.Type {
	if pointer, ok := core(s.TypeOf(addr)).(*types.Pointer); ok {
		return pointer.Elem()
	}
	return nil
}

func (s *Scope) array(addr *symbolic.Expr) *types.Array {
	array, _ := core(s.Target(addr)).(*types.Array)
	return array
}

// Length returns the length of the array at an address, and false if there is none.
func (s *Scope) Length(addr *symbolic.Expr) (int64, bool) {
	if array := s.array(addr); array != nil {
		return array.Len(), true
	}
	return 0, false
}

func core(t types.Type) types.Type {
	if t == nil {
		return nil
	}
	return flow.Core(t)
}

// Fields returns the numbers of the fields that a path selects in an input's value.
func (s *Scope) Fields(input *symbolic.Expr) (numbers []int) {
	t := s.Type(symbolic.NewInput(input.N))
	for _, name := range symbolic.Steps(input.Name) {
		field, i := flow.FieldNamed(t, name)
		t, numbers = field.Type(), append(numbers, i)
	}
	return numbers
}

// Field returns the number of the field that an address selects.
func (s *Scope) Field(addr *symbolic.Expr) int {
	_, i := flow.FieldNamed(s.Target(addr.Args[0]), addr.Name)
	return i
}

func (s *Scope) selectable(t types.Type, name string) (field types.Type, ok bool) {
	f, _ := flow.FieldNamed(t, name)
	_, direct := t.Underlying().(*types.Struct)
	return f.Type(), direct && (f.Exported() || f.Pkg() == s.Package)
}

// Plain reports whether a Go expression gives an address or a leaf that has been accepted.
func (s *Scope) Plain(e *symbolic.Expr) bool {
	switch e.Op {
	case symbolic.Input:
		t, ok := s.Type(symbolic.NewInput(e.N)), true
		for _, name := range symbolic.Steps(e.Name) {
			if t, ok = s.selectable(t, name); !ok {
				break
			}
		}
		return ok
	case symbolic.Global:
		return true
	case symbolic.Load:
		return s.follows(e.Args[0])
	case symbolic.Field:
		_, ok := s.selectable(s.Target(e.Args[0]), e.Name)
		_, direct := s.TypeOf(e.Args[0]).Underlying().(*types.Pointer)
		return ok && direct && s.follows(e.Args[0])
	case symbolic.Elem:
		// The compiler rejects a constant index that is out of range.
		i, constant := e.Args[1].Constant()
		array := s.array(e.Args[0])
		return e.Args[1].Fixed() && s.follows(e.Args[0]) && !(constant && (i < 0 || array != nil && i >= array.Len()))
	}
	return false
}

// follows reports whether an expression may go on from a pointer or a slice.
func (s *Scope) follows(e *symbolic.Expr) bool {
	return s.Plain(e) && !slices.ContainsFunc(s.Optional, e.Equal)
}

// Label returns, for people to read, the variable or the slice that holds an address.
func (s *Scope) Label(addr *symbolic.Expr) string {
	e := addr
	for e.Op == symbolic.Field {
		e = e.Args[0]
	}
	if e.Op == symbolic.Elem {
		return s.label(e.Args[0])
	}
	if addr.Leaf() && (addr.Op == symbolic.Load || !s.Name(symbolic.NewInput(addr.N)).Variable) {
		return "*" + s.label(addr)
	}
	return s.label(addr)
}

// LabelValue is Label for a leaf.
func (s *Scope) LabelValue(leaf *symbolic.Expr) string { return s.label(leaf) }

func (s *Scope) label(e *symbolic.Expr) string {
	switch e.Op {
	case symbolic.Input:
		text := s.Name(symbolic.NewInput(e.N)).Text
		for _, name := range symbolic.Steps(e.Name) {
			text += "." + name
		}
		return text
	case symbolic.Global:
		return s.Name(e).Text
	case symbolic.Field:
		return s.label(e.Args[0]) + "." + e.Name
	case symbolic.Elem:
		return s.label(e.Args[0]) + "[_]"
	case symbolic.Unbox:
		return s.label(e.Args[0]) + ".(" + s.Name(e).Text + ")"
	}
	return s.label(e.Args[0])
}
