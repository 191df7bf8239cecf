package detpar

import (
	"cmp"
	"reflect"
	"slices"
	"sort"
	"sync/atomic"
	"unsafe"
)

// Undo has each task save its share of f before it starts, to be put back if the
// loop stops earlier. It reports false if f could be anywhere.
func (l *Loop) Undo(f *Footprint) bool {
	if f.index.wild && f.from == nil {
		return false
	}
	if f.part.Size() > 0 {
		for g := f; g != nil; g = g.from {
			g.box() // tasks must find it made
		}
		l.undo = append(l.undo, f)
	}
	return true
}

// Filled says that each iteration stores to all of its share of f. It changes f.
func (f *Footprint) Filled() *Footprint {
	f.filled = true
	return f
}

// dirty makes a store that changes nothing to each page of some memory. If a new page is
// first read, the store to it faults a second time, and interrupts every core.
func dirty(p unsafe.Pointer, size uintptr) {
	const page, least = 4096, 64
	for at := -uintptr(p) % 4; size >= least && at+4 <= size; at += page - (uintptr(p)+at)%page {
		atomic.AddUint32((*uint32)(unsafe.Add(p, at)), 0)
	}
}

// A snapshot is the old contents of a footprint for iterations lo to hi-1.
type snapshot struct {
	of     *Footprint
	lo, hi int
	saved  []savedRun
	room   int
	data   unsafe.Pointer // an array of the part's type, for the collector's sake
}

// A savedRun is the cells of adjacent elements, and where in the data they are.
type savedRun struct {
	cell      unsafe.Pointer
	count, at int
	k         int // their iteration, if the footprint is irregular
}

// visit calls do for the saved runs of iterations k to hi-1. It follows no row or
// table again, since the loop may have changed those.
func (s *snapshot) visit(k int, do func(cell unsafe.Pointer, count int)) {
	if s.of.irregular() {
		for _, r := range s.saved {
			if r.k >= k {
				do(r.cell, r.count)
			}
		}
	} else if k < s.hi {
		s.of.runs(k, s.hi-k, do)
	}
}

// save fills the snapshot, in the memory it already has if that is enough.
func (s *snapshot) save(f *Footprint, lo, hi int) {
	s.of, s.lo, s.hi, s.saved = f, lo, hi, s.saved[:0]
	n, step := 0, hi-lo
	if f.irregular() {
		step = 1
	}
	for k := lo; k < hi; k += step {
		f.runs(k, step, func(cell unsafe.Pointer, count int) {
			s.saved, n = append(s.saved, savedRun{cell, count, n, k}), n+count
		})
	}
	if n > s.room {
		s.room = n + n/4
		s.data = reflect.MakeSlice(reflect.SliceOf(f.part), s.room, s.room).UnsafePointer()
	}
	part, stride := layoutOf(f.part), f.elem.Size()
	for _, r := range s.saved {
		to := unsafe.Add(s.data, uintptr(r.at)*part.size)
		if part.size == stride {
			if f.filled {
				dirty(r.cell, uintptr(r.count)*stride)
			}
			part.copy(to, r.cell, r.count)
			continue
		}
		for i := range uintptr(r.count) {
			part.copy(unsafe.Add(to, i*part.size), unsafe.Add(r.cell, i*stride), 1)
		}
	}
}

// restore puts back iterations from k on. It writes only what has changed, since
// other goroutines may be reading elements that the loop only read.
func (s *snapshot) restore(k int) {
	if s.of == nil {
		return
	}
	part, stride := layoutOf(s.of.part), s.of.elem.Size()
	type oldCell struct{ live, old unsafe.Pointer }
	var changed []oldCell
	for _, r := range s.saved {
		for i := range uintptr(r.count) {
			c := oldCell{unsafe.Add(r.cell, i*stride), unsafe.Add(s.data, (uintptr(r.at)+i)*part.size)}
			if !sameBytes(c.live, c.old, part.size) {
				changed = append(changed, c)
			}
		}
	}
	slices.SortFunc(changed, func(a, b oldCell) int { return cmp.Compare(uintptr(a.live), uintptr(b.live)) })
	s.visit(max(k, s.lo), func(cell unsafe.Pointer, count int) {
		first := uintptr(cell)
		for _, c := range changed[sort.Search(len(changed), func(i int) bool { return uintptr(changed[i].live) >= first }):] {
			if offset := uintptr(c.live) - first; offset > uintptr(count-1)*stride {
				break
			} else if offset%stride == 0 {
				part.copy(c.live, c.old, 1)
			}
		}
	})
}
