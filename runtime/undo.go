package detpar

import (
	"bytes"
	"reflect"
	"unsafe"
)

// Undo has each task save its share of f before it starts, to be put back if the
// loop stops earlier. It reports false if f is not all within its slice.
func (l *Loop) Undo(f *Footprint) bool {
	if f.empty || f.part.Size() == 0 {
		return true
	}
	if !InBounds(f) {
		return false
	}
	l.undo = append(l.undo, f)
	return true
}

// A snapshot is the old contents of a footprint for iterations lo to hi-1.
type snapshot struct {
	of     *Footprint
	lo, hi int
	room   int
	data   unsafe.Pointer // an array of the part's type, for the collector's sake
}

// save fills the snapshot, in the memory it already has if that is enough.
func (s *snapshot) save(f *Footprint, lo, hi int) {
	s.of, s.lo, s.hi = f, lo, hi
	if n := (hi - lo) * f.perIteration(); n > s.room {
		s.room = n + n/4
		s.data = reflect.MakeSlice(reflect.SliceOf(f.part), s.room, s.room).UnsafePointer()
	}
	typed := hasPointers(f.part)
	s.visit(lo, !typed, func(live, old unsafe.Pointer, size uintptr) {
		if typed {
			assign(f.part, old, live)
		} else {
			copy(asBytes(old, size), asBytes(live, size))
		}
	})
}

// restore puts back iterations from k on. It writes only what has changed, since
// other goroutines may be reading elements that the loop only read.
func (s *snapshot) restore(k int) {
	s.visit(max(k, s.lo), false, func(live, old unsafe.Pointer, size uintptr) {
		if !bytes.Equal(asBytes(live, size), asBytes(old, size)) {
			assign(s.of.part, live, old)
		}
	})
}

func (f *Footprint) perIteration() int {
	n := 1
	for _, r := range f.repeats {
		if r.stride != 0 {
			n *= r.count
		}
	}
	return n
}

// visit pairs each part, from iteration k on, with its place in the snapshot. If
// runs is set, adjacent elements are passed together.
func (s *snapshot) visit(k int, runs bool, do func(live, old unsafe.Pointer, size uintptr)) {
	if k >= s.hi {
		return
	}
	f := s.of
	elemSize, size := f.elem.Size(), f.part.Size()
	loops := []repeat{{f.stride, s.hi - k}}
	for _, r := range f.repeats {
		if r.stride != 0 {
			loops = append(loops, r)
		}
	}
	used := uintptr((k-s.lo)*f.perIteration()) * size
	if last := loops[len(loops)-1]; runs && last.stride == 1 && size == elemSize {
		loops, size = loops[:len(loops)-1], size*uintptr(last.count)
	}

	var walk func(index int, loops []repeat)
	walk = func(index int, loops []repeat) {
		if len(loops) == 0 {
			do(unsafe.Add(f.base, uintptr(index)*elemSize+f.offset), unsafe.Add(s.data, used), size)
			used += size
			return
		}
		for i := 0; i < loops[0].count; i++ {
			walk(index+i*loops[0].stride, loops[1:])
		}
	}
	walk(f.start+k*f.stride, loops)
}

func asBytes(p unsafe.Pointer, size uintptr) []byte { return unsafe.Slice((*byte)(p), size) }

func assign(t reflect.Type, to, from unsafe.Pointer) {
	reflect.NewAt(t, to).Elem().Set(reflect.NewAt(t, from).Elem())
}

func hasPointers(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return hasPointers(t.Elem())
	case reflect.Struct:
		for i := 0; i < t.NumField(); i++ {
			if hasPointers(t.Field(i).Type) {
				return true
			}
		}
		return false
	}
	return t.Kind() > reflect.Complex128
}
