package effects

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// A sealed type stands for all that it points to, which only its own methods may
// change. Following its pointers would find slices that seem to alias the user's.
var sealed = []string{"*go/token.FileSet", "*regexp.Regexp", "*strings.Builder", "*strings.Replacer", "*time.Location"}

// A sweep records accesses to all the memory that a value leads to.
type sweep struct {
	*solver
	write bool
	above []types.Type // of the pointers followed so far
}

// readAll records reads of all that v leads to.
func (s *solver) readAll(v ssa.Value) { sweep{solver: s}.from(v) }

// writeAll also records writes, which may store pointers to fresh memory.
func (s *solver) writeAll(v ssa.Value) { sweep{solver: s, write: true}.from(v) }

func (w sweep) from(v ssa.Value) {
	var via ssa.Value
	if kindOf(v.Type()) == "slice" && types.NewMethodSet(v.Type()).Len() == 0 { // a method might reslice it
		via = v
	}
	w.value(w.refsOf(v), v.Type(), via)
}

// value follows the pointers in a value of type t.
func (w sweep) value(value refs, t types.Type, via ssa.Value) {
	if len(value) == 0 {
		return
	}
	for _, l := range leavesOf(t) {
		to, next := value.part(l.path).flat(), w
		next.above = append(slices.Clip(w.above), l.typ)
		core := flow.Core(l.typ)
		if len(w.above) >= maxDerefs && l.pointer || slices.Contains(w.above, l.typ) {
			core = nil
		}
		switch u := core.(type) {
		case *types.Basic, *types.Signature, *types.Chan:
		case *types.Pointer:
			if pointers := w.cells(to, u.Elem(), nil); !slices.Contains(sealed, typeName(l.typ)) {
				next.value(pointers, u.Elem(), nil)
			}
		case *types.Slice:
			next.value(w.cells(to.offset(stepElem), u.Elem(), via), u.Elem(), nil)
		case *types.Map:
			entries := to.offset(stepMap)
			w.anyCells(entries, mapCell(l.typ))
			next.value(w.deref(entries), u.Key(), nil)
			next.value(w.deref(entries), u.Elem(), nil)
		default:
			w.anyCells(w.reachable(to), Cell{})
		}
	}
}

// cells accesses a value of type t at addr, and returns the pointers in it.
func (w sweep) cells(addr refs, t types.Type, via ssa.Value) refs {
	if w.write {
		// A decoder extends a slice into its capacity, so via does not hold all of this.
		w.access(addr, t, true, nil)
		if via != nil || len(w.above) > 1 {
			w.Lengthened.addAll(addr)
		}
		for _, l := range leavesOf(t) {
			if l.pointer {
				w.store(addr.offset(l.path), w.fresh())
			}
		}
	}
	return w.load(addr, t, via)
}

func (w sweep) anyCells(addr refs, cell Cell) {
	w.touch(addr, Access{Cell: cell}, nil)
	if w.write {
		w.touch(addr, Access{Cell: cell, Write: true}, nil)
		w.store(addr, w.fresh())
		w.store(w.fresh(), w.fresh())
	}
}
