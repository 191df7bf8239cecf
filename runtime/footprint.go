package detpar

import (
	"reflect"
	"unsafe"
)

// A Footprint is the cells that each iteration may touch: the same part of some
// elements of an array, or of each array that another footprint's cells lead to. A
// variable counts as an array of one.
type Footprint struct {
	loop  *Loop
	array array
	from  *Footprint
	hop   func(cell unsafe.Pointer) array

	elem, part reflect.Type
	offset     uintptr
	index      Index // wild for any element within the capacity
	bounds     *box  // made on demand
	filled     bool
}

// An array is laid out as a slice.
type array struct {
	base             unsafe.Pointer
	length, capacity int
}

func single(p unsafe.Pointer) array {
	if p == nil {
		return array{}
	}
	return array{p, 1, 1}
}

// At describes accesses to slice[index]. Callers may predate generics, so the slice's
// type is left open.
func (l *Loop) At(slice any, index Index) *Footprint {
	v := reflect.ValueOf(slice)
	elem := v.Type().Elem()
	return &Footprint{loop: l, array: array{v.UnsafePointer(), v.Len(), v.Cap()}, elem: elem, part: elem, index: index}
}

// Anywhere describes accesses to any element of a slice, up to its capacity.
func (l *Loop) Anywhere(slice any) *Footprint { return l.At(slice, wild) }

// Elements describes an access to slice[start+k*stride] in each iteration k.
func (l *Loop) Elements(slice any, start, stride int) *Footprint {
	return l.At(slice, Const(start).Plus(stride, l.Iteration()))
}

// Variable describes accesses to what a pointer points to.
func (l *Loop) Variable(pointer any) *Footprint {
	v := reflect.ValueOf(pointer)
	elem := v.Type().Elem()
	return &Footprint{loop: l, array: single(v.UnsafePointer()), elem: elem, part: elem}
}

// Repeat adds an inner loop of count steps, each moving the index by stride. It
// changes f.
func (f *Footprint) Repeat(stride, count int) *Footprint {
	switch f.bounds = nil; {
	case count == 0:
		f.index = Below(Const(0))
	case f.index.empty():
	case count < 0:
		f.index = wild
	default:
		f.index = f.index.Plus(stride, Below(Const(count)))
	}
	return f
}

// Field narrows the footprint to field number i of each cell. It changes f.
func (f *Footprint) Field(i int) *Footprint {
	field := f.part.Field(i)
	f.part, f.offset = field.Type, f.offset+field.Offset
	return f
}

// Rows describes accesses to row[index], for the slice in each of f's cells.
func (f *Footprint) Rows(index Index) *Footprint {
	return f.follow(f.part.Elem(), index, loadSlice)
}

// AllRows is Rows for any element up to the capacity.
func (f *Footprint) AllRows() *Footprint { return f.Rows(wild) }

// Within describes accesses to array[index], for the array in each of f's cells.
func (f *Footprint) Within(index Index) *Footprint {
	n := f.part.Len()
	return f.follow(f.part.Elem(), index, func(cell unsafe.Pointer) array { return array{cell, n, n} })
}

// Pointees describes accesses to what the pointer in each of f's cells points to.
func (f *Footprint) Pointees() *Footprint {
	return f.follow(f.part.Elem(), Index{}, func(cell unsafe.Pointer) array { return single(loadPointer(cell)) })
}

func (f *Footprint) follow(elem reflect.Type, index Index, hop func(unsafe.Pointer) array) *Footprint {
	out := &Footprint{loop: f.loop, elem: elem, part: elem, index: index}
	if f.from != nil || f.index.wild || len(f.index.terms) > 0 {
		out.from, out.hop = f, hop
		return out
	}
	// One cell leads to one array, which arithmetic can then compare.
	f.runs(0, 1, func(cell unsafe.Pointer, _ int) { out.array = hop(cell) })
	return out
}

func (f *Footprint) box() *box {
	if f.bounds == nil {
		f.bounds = f.index.box()
	}
	return f.bounds
}

// irregular reports whether iterations have to be looked at one by one.
func (f *Footprint) irregular() bool { return f.from != nil || f.index.varies() }

// limits returns the least and greatest index in the n iterations from k on.
func (f *Footprint) limits(k, n int) (lo, hi int) {
	b := f.box()
	if n > 1 || f.index.wild {
		return b.lo, b.hi
	}
	lo, hi = f.index.during(k)
	return max(lo, b.lo), min(hi, b.hi)
}

// arrays calls do for each array that the n iterations from k on may touch.
func (f *Footprint) arrays(k, n int, do func(array)) {
	if f.from == nil {
		do(f.array)
		return
	}
	size := f.from.elem.Size()
	f.from.runs(k, n, func(cell unsafe.Pointer, count int) {
		for i := range uintptr(count) {
			do(f.hop(unsafe.Add(cell, i*size)))
		}
	})
}

// runs calls do for the cells that the n iterations from k on may touch, those of
// adjacent elements together. An index outside the capacity panics and touches nothing.
func (f *Footprint) runs(k, n int, do func(cell unsafe.Pointer, count int)) {
	size := f.elem.Size()
	f.elements(k, n, func(a array, first, count int) { do(unsafe.Add(a.base, uintptr(first)*size+f.offset), count) })
}

// elements is runs in terms of indices.
func (f *Footprint) elements(k, n int, do func(a array, first, count int)) {
	lo, hi := f.limits(k, n)
	if lo > hi {
		return
	}
	var own *box
	if n == 1 && f.index.gapped() {
		own = f.index.boxDuring(k)
	}
	f.arrays(k, n, func(a array) {
		between := func(lo, hi int) {
			f.box().runs(k, n, lo, hi, func(first, count int) { do(a, first, count) })
		}
		if lo, hi := max(lo, 0), min(hi, a.capacity-1); own == nil {
			between(lo, hi)
		} else {
			// Either box may have shown independence, so undoing must keep within both.
			own.runs(0, 1, lo, hi, func(first, count int) { between(first, first+count-1) })
		}
	})
}

// extent returns the addresses from lo up to hi that hold f's cells in a range of a's
// elements.
func (f *Footprint) extent(a array, first, last int) (lo, hi uintptr) {
	if first, last = max(first, 0), min(last, a.capacity-1); first > last {
		return 0, 0
	}
	cells, size := uintptr(a.base)+f.offset, f.elem.Size()
	return cells + uintptr(first)*size, cells + uintptr(last)*size + f.part.Size()
}

// InBounds reports whether every index of the footprints is within its slice.
func InBounds(footprints ...*Footprint) bool {
	for _, f := range footprints {
		if b := f.box(); b.lo <= b.hi && (b.lo < 0 || b.hi >= f.array.length) {
			return false
		}
	}
	return true
}
