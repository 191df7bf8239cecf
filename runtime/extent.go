package detpar

import (
	"reflect"
	"runtime/debug"
	"slices"
	"unsafe"
)

// MaxIndex bounds the lengths and indices for which a call's extent was proved, so that sums
// of a few of them cannot overflow.
const MaxIndex = MaxInt / 8

// InRange reports whether the bounds of a range are among those that proofs cover.
func InRange(lo, hi int) bool { return 0 <= lo && lo <= MaxIndex && -1 <= hi && hi <= MaxIndex }

// An extent is the elements of a slice that a call may touch.
type extent struct {
	start unsafe.Pointer
	count int
	elem  reflect.Type
	write bool
}

func (e extent) size() uintptr { return uintptr(e.count) * e.elem.Size() }

// Reads says that the next call reads slice[lo:hi], and no other part of that array.
func (k *Fork) Reads(slice any, lo, hi int) { k.touches(slice, lo, hi, false) }

// Writes says that it may also write those elements. It is then started only if no other
// call's extent overlaps them, and they are put back if it is cancelled.
func (k *Fork) Writes(slice any, lo, hi int) { k.touches(slice, lo, hi, true) }

func (k *Fork) touches(slice any, lo, hi int, write bool) {
	v := reflect.ValueOf(slice)
	if lo, hi = max(lo, 0), min(hi, v.Cap()); lo < hi {
		elem := v.Type().Elem()
		k.extents = append(k.extents, extent{unsafe.Add(v.UnsafePointer(), uintptr(lo)*elem.Size()), hi - lo, elem, write})
	}
}

// apart reports whether the next call keeps clear of those that are not over. A slice that a
// helper can be given is on the heap, so its address stays put.
func (k *Fork) apart() bool {
	for _, a := range k.extents {
		for _, futures := range [][]*future{k.queue, k.scouted} {
			for _, f := range futures {
				for _, b := range f.extents {
					if (a.write || b.write) && uintptr(a.start) < uintptr(b.start)+b.size() && uintptr(b.start) < uintptr(a.start)+a.size() {
						return false
					}
				}
			}
		}
	}
	return true
}

// undoSpace bounds what a run saves, since nested calls save the same elements again.
type undoSpace struct{ reservedBytes, mostBytes uintptr }

func (f *future) written() (bytes uintptr) {
	for _, e := range f.extents {
		if e.write {
			bytes += e.size()
		}
	}
	return bytes
}

func (b *bag) hasRoom(f *future) bool {
	const spare = 1 << 20
	n := f.written()
	return float64(b.reservedBytes)+float64(n) <= spare+float64(2+b.budget)*float64(max(b.mostBytes, n))
}

func (u *undoSpace) reserve(f *future) {
	f.reserved = f.written()
	u.reservedBytes, u.mostBytes = u.reservedBytes+f.reserved, max(u.mostBytes, f.reserved)
}

// A savedExtent is the old contents of some elements.
type savedExtent struct {
	extent
	old   unsafe.Pointer // nil if they were all zero, as new scratch is
	pages []byte         // that hold them, unless the heap does
}

// save copies what the call may write, and reports whether there is any.
func (f *future) save() bool {
	for _, e := range f.extents {
		if !e.write {
			continue
		}
		s := savedExtent{extent: e}
		if e.prefault(); !allZero(e.start, e.size()) {
			s.allocate()
			layoutOf(e.elem).copy(s.old, e.start, e.count)
		}
		f.saved = append(f.saved, s)
	}
	return f.saved != nil
}

func (s *savedExtent) allocate() {
	if layoutOf(s.elem).pointers == nil { // the collector need not see it
		s.pages = mapPages(s.size())
	}
	if s.pages != nil {
		s.old = unsafe.Pointer(&s.pages[0])
	} else {
		s.old = reflect.MakeSlice(reflect.SliceOf(s.elem), s.count, s.count).UnsafePointer()
	}
}

// unsave drops what a call that has ended has saved.
func (f *future) unsave() {
	for _, s := range f.saved {
		if s.pages != nil {
			unmapPages(s.pages)
		}
	}
	f.saved = nil
}

// prefault gives what looks like a large, new buffer its pages, as the call is about to.
func (e extent) prefault() {
	const large, sample = 1 << 18, 1 << 12
	if e.size() < large || !allZero(e.start, sample) || populate(e.start, e.size()) || underRaceDetector() {
		return
	}
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true)) // it may be mapped read-only
	tried(func() { dirty(e.start, e.size()) })
}

// The race detector would hold such stores against goroutines that read the buffer.
func underRaceDetector() bool {
	info, ok := debug.ReadBuildInfo()
	return !ok || slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

// restore writes only what has changed, since other goroutines may be reading the rest.
func (s savedExtent) restore() {
	elem, zero := layoutOf(s.elem), reflect.New(s.elem).UnsafePointer()
	for at := uintptr(0); at < s.size(); at += elem.size {
		live, old := unsafe.Add(s.start, at), zero
		if s.old != nil {
			old = unsafe.Add(s.old, at)
		}
		if !sameBytes(live, old, elem.size) {
			elem.copy(live, old, 1)
		}
	}
}
