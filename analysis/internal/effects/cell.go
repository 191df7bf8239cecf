package effects

import (
	"go/types"
	"slices"
	"strings"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// A Cell is what the types say about the memory accessed. Cells that disagree are
// different memory. An empty string agrees with anything.
type Cell struct {
	Slot string // the step that ends at it: a field, stepElem, stepMap or slotVariable
	Kind string // what it holds, such as "float64" or "slice"
}

const slotVariable = "=/"

func (c Cell) agrees(d Cell) bool {
	same := func(a, b string) bool { return a == "" || b == "" || a == b }
	return same(c.Slot, d.Slot) && same(c.Kind, d.Kind)
}

// slotOf returns the slot of the cell at l, if the path shows it.
func slotOf(l Loc) string {
	if l.Path == "" && l.Root.Kind == rootGlobal {
		return slotVariable
	}
	last := l.Path[strings.LastIndex(strings.TrimSuffix(l.Path, "/"), "/")+1:]
	if last == stepDeref || last == stepDeep {
		return ""
	}
	return last
}

// A leaf is one cell of a value.
type leaf struct {
	path    string
	kind    string
	pointer bool
	typ     types.Type
}

// A value with more leaves is treated as one cell of any kind.
const maxLeaves = 48

func leavesOf(t types.Type) []leaf {
	var list []leaf
	var walk func(path string, t types.Type)
	walk = func(path string, t types.Type) {
		if len(list) > maxLeaves {
			return
		}
		switch u := flow.Core(t).(type) {
		case *types.Struct:
			for f := range u.Fields() {
				walk(path+f.Name()+"/", f.Type())
			}
		case *types.Array:
			walk(path+stepElem, u.Elem())
		case *types.Basic:
			list = append(list, leaf{path, kindOf(t), u.Kind() == types.UnsafePointer, t})
		default:
			list = append(list, leaf{path, kindOf(t), true, t})
		}
	}
	if walk("", t); len(list) > maxLeaves {
		return []leaf{{pointer: true, typ: t}}
	}
	return list
}

func kindOf(t types.Type) string {
	switch u := flow.Core(t).(type) {
	case *types.Basic:
		return types.Typ[u.Kind()].Name()
	case *types.Pointer:
		return "pointer"
	case *types.Slice:
		return "slice"
	case *types.Map:
		return "map"
	case *types.Signature:
		return "func"
	case *types.Interface:
		if !flow.IsTypeParam(t) {
			return "interface"
		}
	}
	return ""
}

// mapCell describes a map's whole contents, which count as one cell.
func mapCell(t types.Type) Cell {
	if m, ok := flow.Core(t).(*types.Map); ok && kindOf(m.Key()) != "" && kindOf(m.Elem()) != "" {
		return Cell{stepMap, kindOf(m.Key()) + " to " + kindOf(m.Elem())}
	}
	return Cell{Slot: stepMap}
}

// HasPointers reports whether a value of type t can lead to mutable memory.
func HasPointers(t types.Type) bool {
	return slices.ContainsFunc(leavesOf(t), func(l leaf) bool { return l.pointer })
}

// mayPoint is HasPointers for a type that may be a list of parameters or results.
func mayPoint(t types.Type) bool {
	if list, ok := t.(*types.Tuple); ok {
		return slices.ContainsFunc(slices.Collect(list.Variables()), func(v *types.Var) bool { return HasPointers(v.Type()) })
	}
	return HasPointers(t)
}
