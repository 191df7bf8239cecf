package detpar

import (
	"cmp"
	"slices"
)

// Independent reports whether no iteration touches, through a, memory that
// another iteration touches through b. When in doubt it reports false.
func Independent(a, b *Footprint) bool {
	aLo, aHi := a.extent()
	bLo, bHi := b.extent()
	if max(aLo, bLo) >= min(aHi, bHi) {
		return true
	}

	// They share an array. If their elements line up, compare indices.
	size := int(a.elem.Size())
	apart := int(uintptr(b.base) - uintptr(a.base))
	if b.elem.Size() != a.elem.Size() || apart%size != 0 || apart > farthest || apart < -farthest {
		return false
	}
	if a.offset+a.part.Size() <= b.offset || b.offset+b.part.Size() <= a.offset {
		return true
	}
	if a.anywhere || b.anywhere {
		return false
	}

	// An element is shared if a's index minus b's can be zero.
	target := b.start + apart/size - a.start
	var inner []term
	for _, r := range a.repeats {
		inner = append(inner, term{r.stride, 0, r.count - 1})
	}
	for _, r := range b.repeats {
		inner = append(inner, term{-r.stride, 0, r.count - 1})
	}
	last := a.trips - 1
	if a.stride != b.stride {
		return !solvable(target, inner, term{a.stride, 0, last}, term{-b.stride, 0, last})
	}
	return last < 1 || !solvable(target, inner, term{a.stride, 1, last}) && !solvable(target, inner, term{-a.stride, 1, last})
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

func floorDiv(a, b int) int {
	if a%b < 0 {
		return a/b - 1
	}
	return a / b
}
