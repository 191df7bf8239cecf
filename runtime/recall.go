package detpar

import (
	"bytes"
	"encoding/binary"
	"reflect"
	"slices"
	"sync"
	"unsafe"
)

// A loop over time steps compares the same rows again and again. Seeing that they are the
// same costs far less than listing them.

const (
	maxRecord = 1 << 20 // bytes
	maxKept   = 4       // records for one site, whose grids may take turns

	// A list that will be remembered may cost the share of this many loops.
	sharedBy = 16
)

// A record holds, as plain numbers, all that decides whether a loop's doubts are settled.
type record []byte

var spareRecords sync.Pool

// recalled is confirmed, but remembers what has passed.
func (l *Loop) recalled(left float64) bool {
	if l.doubts == nil || !l.inSeries {
		return l.confirmed(left)
	}
	r, ok := spareRecords.Get().(*record)
	if !ok {
		r = new(record)
	}
	defer spareRecords.Put(r)
	*r = (*r)[:0]
	r.add(l.trips)
	seen := make([]*Footprint, 0, 2*fewTerms)
	for _, pair := range l.doubts {
		for _, f := range pair {
			i := slices.Index(seen, f)
			if r.add(i); i >= 0 {
				continue
			}
			if seen = append(seen, f); !r.addFootprint(f) {
				return l.confirmed(left)
			}
		}
	}

	var kept []record
	if p := l.site.passed.Load(); p != nil {
		kept = *p
	}
	if slices.ContainsFunc(kept, func(old record) bool { return bytes.Equal(old, *r) }) {
		return true
	}
	if !l.confirmed(sharedBy * left) {
		return false
	}
	kept = append([]record{slices.Clone(*r)}, kept[:min(len(kept), maxKept-1)]...)
	l.site.passed.Store(&kept)
	return true
}

func (r *record) add(numbers ...int) {
	for _, n := range numbers {
		*r = binary.LittleEndian.AppendUint64(*r, uint64(n))
	}
}

// addFootprint reports false for one that numbers do not describe, or too many do.
func (r *record) addFootprint(f *Footprint) bool {
	if f.index.varies() {
		return false
	}
	b := f.box()
	lo, hi := f.limits(0, 1)
	r.add(int(f.elem.Size()), int(f.part.Size()), int(f.offset), int(uintptr(f.array.base)), f.array.capacity)
	r.add(lo, hi, b.start, b.stride, b.lo, b.hi, len(b.repeats))
	for _, repeat := range b.repeats {
		r.add(repeat.stride, repeat.count)
	}
	from := f.from
	if from == nil {
		r.add(int(reflect.Invalid))
		return true
	}
	kind := from.part.Kind()
	if r.add(int(kind)); from.from != nil || kind != reflect.Slice && kind != reflect.Pointer || !r.addFootprint(from) {
		return false
	}
	first, end := from.extent(from.array, from.box().lo, from.box().hi)
	at, size := len(*r), int(end-first)
	if size > maxRecord-at {
		return false
	}
	if *r = slices.Grow(*r, size)[:at+size]; size > 0 {
		copyBytes(unsafe.Pointer(&(*r)[at]), unsafe.Add(from.array.base, first-uintptr(from.array.base)), end-first)
	}
	return true
}
