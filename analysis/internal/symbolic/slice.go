package symbolic

import (
	"cmp"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// Len returns the length of a slice or string.
func (e *Expr) Len() *Expr {
	if e != nil && e.Op == Window {
		return e.Args[2]
	}
	return e.measure(Len)
}

// Cap returns the capacity of a slice.
func (e *Expr) Cap() *Expr {
	if e != nil && e.Op == Window {
		return e.Args[3]
	}
	return e.measure(Cap)
}

func (e *Expr) measure(op Op) *Expr {
	if !e.Leaf() {
		return nil
	}
	return node(op, "", e)
}

func (e *Expr) window(offset, length, capacity *Expr) *Expr {
	if e != nil && e.Op == Window {
		e, offset = e.Args[0], e.Args[1].Plus(offset)
	}
	return node(Window, "", e, offset, length, capacity)
}

func (e *Expr) elem(index, cruder *Expr) *Expr {
	if index == nil {
		index = cruder
	} else if cruder == nil {
		cruder = index
	}
	if e != nil && e.Op == Window {
		e, index, cruder = e.Args[0], e.Args[1].Plus(index), cmp.Or(e.Args[1].Plus(cruder), e.Args[1].Plus(index))
	}
	if e != nil && e.Op == Sum {
		return nil // a nil slice
	}
	if exact := node(Elem, "", e, index, cruder); exact != nil {
		return exact
	}
	return node(Elem, "", e, cruder, cruder) // the index is too large
}

// Any returns the address of any of the first n elements of a slice or array. The name
// must differ from that of any other such address that is loaded from.
func (e *Expr) Any(name string, n *Expr) *Expr { return e.elem(nil, node(Below, name, n)) }

// AnyOf is Any with a count to fall back on.
func (e *Expr) AnyOf(name string, n, most *Expr) *Expr {
	return e.elem(node(Below, name, n), node(Below, name+"most", most))
}

// At returns the address of an element of a slice or array.
func (e *Expr) At(index *Expr) *Expr { return e.elem(index, nil) }

// Anywhere returns the address of any element within the capacity of a slice or array.
func (e *Expr) Anywhere() *Expr {
	if e != nil && e.Op == Window {
		return e.Any("cap", e.Args[3])
	}
	return e.At(node(Unknown, ""))
}

// sizes returns the length and capacity of what v indexes or slices.
func (f *Frame) sizes(v ssa.Value, e *Expr) (length, capacity *Expr) {
	t := flow.Core(v.Type())
	if pointer, ok := t.(*types.Pointer); ok {
		t = flow.Core(pointer.Elem())
	}
	switch t := t.(type) {
	case *types.Array:
		if f.Varies(t.Len()) {
			return nil, nil
		}
		return Const(t.Len()), Const(t.Len())
	case *types.Slice:
		if made, ok := v.(*ssa.MakeSlice); ok && f.inside(made) {
			return f.ordered(made.Len, made.Block()), f.ordered(made.Cap, made.Block())
		}
		if cut, ok := v.(*ssa.Slice); ok && e == nil && f.inside(cut) {
			_, length, capacity = f.bounds(cut)
			return length, capacity
		}
		return e.Len(), e.Cap()
	case *types.Basic:
		return e.Len(), e.Len()
	}
	return nil, nil
}

func (f *Frame) index(at *ssa.IndexAddr) *Expr {
	x := f.use(at.X, "", at.Block())
	length, _ := f.sizes(at.X, x)
	return x.elem(f.widened(at.Index, at.Block()), node(Below, f.Name(at), length))
}

func (f *Frame) slice(s *ssa.Slice) *Expr { return f.use(s.X, "", s.Block()).window(f.bounds(s)) }

// bounds returns where a slice expression starts, and its length and capacity.
func (f *Frame) bounds(s *ssa.Slice) (low, length, capacity *Expr) {
	length, capacity = f.sizes(s.X, f.use(s.X, "", s.Block()))
	// A bound that is not known is at least in range, or the slicing panics.
	bound := func(v ssa.Value, otherwise *Expr, name string) *Expr {
		if v == nil {
			return otherwise
		} else if e := f.widened(v, s.Block()); e != nil {
			return e
		}
		return node(Below, f.Name(s)+name, capacity.Add(1))
	}
	low = bound(s.Low, Const(0), "low")
	return low, bound(s.High, length, "high").Minus(low), bound(s.Max, capacity, "max").Minus(low)
}

// Length returns the length of a slice, a string or an array as it is in block b.
func (f *Frame) Length(v ssa.Value, b *ssa.BasicBlock) *Expr {
	length, _ := f.sizes(v, f.use(v, "", b))
	return f.closed(length, b)
}

// Lesser returns the lesser of two integers.
func Lesser(a, b *Expr) *Expr {
	x, fixedA := a.Constant()
	switch y, fixedB := b.Constant(); {
	case Same(a, b):
		return a
	case fixedA && fixedB:
		return Const(min(x, y))
	}
	return node(Min, "", a, b)
}
