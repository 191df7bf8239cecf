package detpar

import (
	"cmp"
	"slices"
)

// Independent reports whether no iteration touches, through a, memory that another
// iteration touches through b. When in doubt it reports false.
//
// If only a list of each iteration's addresses can tell, it reports true, and Run
// makes the list once it knows that the loop is heavy enough to pay for it.
func Independent(a, b *Footprint) bool {
	if a == b {
		a.loop.grain = max(a.loop.grain, a.grain())
	}
	if separate(a, b, false) {
		return true
	}
	if !a.irregular() && !b.irregular() {
		return false
	}
	a.loop.doubts = append(a.loop.doubts, [2]*Footprint{a, b})
	return true
}

// columnBytes is how wide a task's columns should be. Each edge shares a cache line.
const columnBytes = 512

// grain returns how many iterations make a column that wide, or 0 if f is not a column.
func (f *Footprint) grain() int {
	b := f.box()
	step := abs(b.stride) * int(f.elem.Size())
	if n := len(b.repeats); step > 0 && (n > 0 && b.repeats[n-1].stride > abs(b.stride) || f.from != nil && !f.from.moves()) {
		return columnBytes / step
	}
	return 0
}

// Disjoint is Independent, but one iteration may not touch both either.
func Disjoint(a, b *Footprint) bool {
	return separate(a, b, true) || (a.from != nil || b.from != nil) && newLister(unlimited).apart(a, b, true)
}

// separate decides by arithmetic alone.
func separate(a, b *Footprint, strictly bool) bool {
	if a.from != nil || b.from != nil {
		return false
	}
	aLo, aHi := a.extent(a.array, a.box().lo, a.box().hi)
	bLo, bHi := b.extent(b.array, b.box().lo, b.box().hi)
	if max(aLo, bLo) >= min(aHi, bHi) {
		return true
	}

	// They share an array. If their elements line up, compare indices.
	size := int(a.elem.Size())
	apart := int(uintptr(b.array.base) - uintptr(a.array.base))
	return apart%size == 0 && small(1, apart) && interleave(a, b, apart/size, strictly)
}

// interleave reports whether a and b keep out of each other's way when b's array
// starts that many elements into a's.
func interleave(a, b *Footprint, shift int, strictly bool) bool {
	x, y := a.box(), b.box()
	switch {
	case a.elem.Size() != b.elem.Size():
		return false
	case a.offset+a.part.Size() <= b.offset || b.offset+b.part.Size() <= a.offset:
		return true
	case a.index.wild || b.index.wild:
		return false
	}

	// An element is shared if a's index minus b's can be zero.
	target := y.start + shift - x.start
	var inner []term
	for _, r := range x.repeats {
		inner = append(inner, term{r.stride, 0, r.count - 1})
	}
	for _, r := range y.repeats {
		inner = append(inner, term{-r.stride, 0, r.count - 1})
	}
	last := a.loop.trips - 1
	if x.stride != y.stride || strictly {
		return !solvable(target, inner, term{x.stride, 0, last}, term{-y.stride, 0, last})
	}
	return last < 1 || !solvable(target, inner, term{x.stride, 1, last}) && !solvable(target, inner, term{-x.stride, 1, last})
}

// A term is stride times any number from lo to hi.
type term struct{ stride, lo, hi int }

// solvable reports whether the terms may add up to target.
func solvable(target int, terms []term, more ...term) bool {
	var all []term
	for _, t := range slices.Concat(terms, more) {
		if t.stride < 0 {
			t = term{-t.stride, -t.hi, -t.lo}
		}
		if i := slices.IndexFunc(all, func(u term) bool { return u.stride == t.stride }); i >= 0 {
			all[i].lo, all[i].hi = all[i].lo+t.lo, all[i].hi+t.hi
		} else if t.stride != 0 {
			all = append(all, t)
		}
	}
	slices.SortFunc(all, func(s, t term) int { return cmp.Compare(t.stride, s.stride) })
	fuel := 256
	return search(target, all, &fuel)
}

// search fixes the widest stride first. In rows, columns and tiles the others
// leave it at most two values, so fuel runs out only on tangled strides.
func search(target int, terms []term, fuel *int) bool {
	if len(terms) == 0 {
		return target == 0
	}
	t, rest := terms[0], terms[1:]
	least, most := 0, 0
	for _, r := range rest {
		least, most = least+r.stride*r.lo, most+r.stride*r.hi
	}
	hi := min(t.hi, floorDiv(target-least, t.stride))
	for x := max(t.lo, -floorDiv(most-target, t.stride)); x <= hi; x++ {
		if *fuel--; *fuel < 0 || search(target-x*t.stride, rest, fuel) {
			return true
		}
	}
	return false
}
