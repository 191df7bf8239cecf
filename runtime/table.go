package detpar

import (
	"reflect"
	"unsafe"
)

// Values returns the integer in f's cells. A pointer counts as 1, and nil as 0.
func (f *Footprint) Values() Index {
	if read := reader(f.part); read != nil {
		return f.table(read)
	}
	return wild
}

// Lengths returns the length of the slice or string in f's cells.
func (f *Footprint) Lengths() Index {
	if kind := f.part.Kind(); kind != reflect.Slice && kind != reflect.String {
		return wild
	}
	return f.table(loadLength)
}

// Capacities returns the capacity of the slice in f's cells.
func (f *Footprint) Capacities() Index {
	if f.part.Kind() != reflect.Slice {
		return wild
	}
	return f.table(func(cell unsafe.Pointer) int { return loadSlice(cell).capacity })
}

func (f *Footprint) table(read func(unsafe.Pointer) int) Index {
	size := f.elem.Size()
	scan := func(k, n int) (lo, hi int) {
		lo, hi = MaxInt, -MaxInt
		f.runs(k, n, func(cell unsafe.Pointer, count int) {
			least, most := lo, hi // in registers
			for i := range uintptr(count) {
				x := read(unsafe.Add(cell, i*size))
				least, most = min(least, x), max(most, x)
			}
			lo, hi = least, most
		})
		if lo > hi {
			return 0, -1
		}
		return lo, hi
	}
	v := &variable{depth: 1}
	if v.lo, v.hi = scan(0, f.loop.trips); f.moves() {
		v.scatters, v.during = true, func(k int) (int, int) { return scan(k, 1) }
	}
	return v.index()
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
