package detpar

import (
	"reflect"
	"unsafe"
)

// Values returns the integer in f's cells. A pointer counts as 1, and nil as 0.
func (f *Footprint) Values() Index {
	if read := reader(f.part); read != nil {
		return f.table(func(cell unsafe.Pointer, count, size uintptr) (lo, hi int) { return extremes(cell, count, size, read) })
	}
	return wild
}

// Lengths returns the length of the slice or string in f's cells.
func (f *Footprint) Lengths() Index {
	if kind := f.part.Kind(); kind != reflect.Slice && kind != reflect.String {
		return wild
	}
	return f.table(func(cell unsafe.Pointer, count, size uintptr) (lo, hi int) {
		return extremes(cell, count, size, loadLength)
	})
}

// Capacities returns the capacity of the slice in f's cells.
func (f *Footprint) Capacities() Index {
	if f.part.Kind() != reflect.Slice {
		return wild
	}
	return f.table(func(cell unsafe.Pointer, count, size uintptr) (lo, hi int) {
		return extremes(cell, count, size, func(cell unsafe.Pointer) int { return loadSlice(cell).capacity })
	})
}

// extremes is meant to be inlined, together with read.
func extremes(cell unsafe.Pointer, count, size uintptr, read func(unsafe.Pointer) int) (lo, hi int) {
	lo, hi = MaxInt, -MaxInt
	for i := range count {
		x := read(unsafe.Add(cell, i*size))
		lo, hi = min(lo, x), max(hi, x)
	}
	return lo, hi
}

func (f *Footprint) table(inRun func(cell unsafe.Pointer, count, size uintptr) (lo, hi int)) Index {
	lo, hi := f.scan(0, f.loop.trips, inRun)
	if lo == hi { // as for the rows of a grid
		return Const(lo)
	}
	v := &variable{lo: lo, hi: hi, depth: 1}
	if f.moves() {
		v.scatters, v.during = true, func(k int) (int, int) { return f.scan(k, 1, inRun) }
	}
	return v.index()
}

// scan returns the range of the values in the n iterations from k on.
func (f *Footprint) scan(k, n int, inRun func(cell unsafe.Pointer, count, size uintptr) (lo, hi int)) (lo, hi int) {
	size := f.elem.Size()
	lo, hi = MaxInt, -MaxInt
	f.runs(k, n, func(cell unsafe.Pointer, count int) {
		least, most := inRun(cell, uintptr(count), size)
		lo, hi = min(lo, least), max(hi, most)
	})
	if lo > hi {
		return 0, -1
	}
	return lo, hi
}

// reader returns what gives the value of a cell as an int, or nil if it has none.
func reader(t reflect.Type) func(unsafe.Pointer) int {
	switch t.Kind() {
	case reflect.Int8:
		return loadInt[int8]
	case reflect.Int16:
		return loadInt[int16]
	case reflect.Int32:
		return loadInt[int32]
	case reflect.Int64:
		return loadInt[int64]
	case reflect.Bool, reflect.Uint8:
		return loadInt[uint8]
	case reflect.Uint16:
		return loadInt[uint16]
	case reflect.Uint32:
		return loadInt[uint32]
	case reflect.Uint64:
		return loadInt[uint64]
	case reflect.Int:
		return loadInt[int]
	case reflect.Uint, reflect.Uintptr:
		return loadInt[uint]
	case reflect.Pointer, reflect.UnsafePointer, reflect.Slice, reflect.Map, reflect.Chan, reflect.Func, reflect.Interface:
		return func(cell unsafe.Pointer) int { return int(min(uintptr(loadPointer(cell)), 1)) }
	}
	return nil
}
