package detpar

import (
	"math"
	"reflect"
	"unsafe"
)

// farthest bounds each term and extent, so that sums of a few cannot overflow.
const farthest = math.MaxInt / 16

// A Footprint is the elements of one slice that each iteration may touch.
// Iteration k touches start + k*stride, plus a multiple of each repeat's stride.
type Footprint struct {
	base             unsafe.Pointer
	elem             reflect.Type
	length, capacity int

	// The part of each element: all of it, or a field.
	part   reflect.Type
	offset uintptr

	anywhere      bool // any iteration may touch any element within the capacity
	empty         bool
	trips         int
	start, stride int
	repeats       []repeat
	lo, hi        int // least and greatest index over the whole loop
}

type repeat struct{ stride, count int }

// Anywhere describes accesses to any element of a slice, up to its capacity.
// Callers may predate generics, so the slice's type is left open.
func (l *Loop) Anywhere(slice any) *Footprint {
	v := reflect.ValueOf(slice)
	elem := v.Type().Elem()
	return &Footprint{
		base: v.UnsafePointer(), elem: elem, part: elem, length: v.Len(), capacity: v.Cap(),
		anywhere: true, trips: l.trips,
	}
}

// Elements describes an access to slice[start+k*stride] in each iteration k.
func (l *Loop) Elements(slice any, start, stride int) *Footprint {
	f := l.Anywhere(slice)
	f.anywhere = start < -farthest || start > farthest
	f.start, f.stride, f.lo, f.hi = start, stride, start, start
	f.widen(stride, l.trips)
	return f
}

// Repeat adds an inner loop of count steps, each moving the index by stride.
func (f *Footprint) Repeat(stride, count int) *Footprint {
	f.repeats = append(f.repeats, repeat{stride, count})
	f.widen(stride, count)
	return f
}

func (f *Footprint) widen(stride, count int) {
	switch most := farthest / max(count, 1); {
	case count == 0:
		f.empty = true
	case f.anywhere || count < 0 || stride > most || stride < -most:
		f.anywhere = true
	default:
		f.lo += min(0, stride*(count-1))
		f.hi += max(0, stride*(count-1))
		f.anywhere = f.lo < -farthest || f.hi > farthest
	}
}

// Field narrows the footprint to field number i of each element.
func (f *Footprint) Field(i int) *Footprint {
	field := f.part.Field(i)
	f.part, f.offset = field.Type, f.offset+field.Offset
	return f
}

// InBounds reports whether every index of the footprints is within its slice.
func InBounds(footprints ...*Footprint) bool {
	for _, f := range footprints {
		if !f.empty && (f.anywhere || f.lo < 0 || f.hi >= f.length) {
			return false
		}
	}
	return true
}

// extent returns the addresses from lo up to hi that hold the footprint. An index
// outside the capacity panics and touches nothing.
func (f *Footprint) extent() (lo, hi uintptr) {
	first, last := 0, f.capacity-1
	if !f.anywhere {
		first, last = max(first, f.lo), min(last, f.hi)
	}
	if f.empty || first > last {
		return 0, 0
	}
	size := f.elem.Size()
	return uintptr(f.base) + uintptr(first)*size, uintptr(f.base) + uintptr(last+1)*size
}
