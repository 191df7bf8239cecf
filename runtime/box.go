package detpar

import (
	"cmp"
	"slices"
)

// A box holds an index: iteration k is at start + k*stride, plus a multiple of each
// repeat's stride. Over the whole loop it stays within lo and hi.
type box struct {
	start, stride int
	repeats       []repeat // with positive strides, the least first
	lo, hi        int
}

type repeat struct{ stride, count int }

// fewTerms is the room on the stack that spares most guards an allocation.
const fewTerms = 4

func (i Index) box() *box {
	switch {
	case i.wild:
		return &box{repeats: []repeat{{1, MaxInt}}, hi: MaxInt}
	case i.empty():
		return &box{hi: -1}
	}
	b := &box{start: i.constant, lo: i.least(), hi: i.greatest()}
	terms := append(make([]multiple, 0, fewTerms), i.terms...)
	slices.SortFunc(terms, func(s, t multiple) int { return cmp.Compare(abs(s.by), abs(t.by)) })

	// Terms that leave no gaps between them are bounded together, which is what cuts
	// a ragged last tile short.
	var group Index
	var unit, lo, hi int
	finish := func() {
		if b.start += lo; hi > lo {
			b.repeats = append(b.repeats, repeat{unit, (hi-lo)/unit + 1})
		}
	}
	for _, t := range terms {
		if t.of.iteration {
			b.stride = t.by
			continue
		}
		if by := abs(t.by); unit == 0 || by%unit != 0 || by > hi-lo+unit {
			finish()
			group, unit = Index{}, by
		}
		group.terms = append(group.terms, t)
		lo, hi = group.least(), group.greatest()
	}
	finish()
	return b
}

// gapped reports whether an iteration's own box can say more than its range does.
func (i Index) gapped() bool {
	return len(i.terms) > 1 && i.varies() &&
		slices.ContainsFunc(i.terms, func(t multiple) bool { return abs(t.by) > 1 && !t.of.iteration })
}

// boxDuring returns a box of no stride for iteration k, in which i must not be empty.
func (i Index) boxDuring(k int) *box {
	b := &box{start: i.constant}
	for _, t := range i.terms {
		from, to := t.of.at(k)
		if b.start += min(t.by*from, t.by*to); from < to {
			b.repeats = append(b.repeats, repeat{abs(t.by), to - from + 1})
		}
	}
	if b.repeats != nil {
		b.repeats = merged(b.repeats)
	}
	return b
}

// runs calls do for the runs of adjacent indices, from lo to hi, that the n iterations
// from k on touch.
func (b *box) runs(k, n, lo, hi int, do func(first, count int)) {
	start, repeats := b.start+k*b.stride, b.repeats
	if n > 1 && b.stride != 0 {
		start += min(0, b.stride*(n-1))
		repeats = merged(append(append(make([]repeat, 0, fewTerms), repeats...), repeat{abs(b.stride), n}))
	}
	walk(start, repeats, lo, hi, do)
}

// merged sorts repeats, and joins those that make one even sequence.
func merged(list []repeat) []repeat {
	slices.SortFunc(list, func(r, s repeat) int { return cmp.Compare(r.stride, s.stride) })
	out := list[:1]
	for _, r := range list[1:] {
		if last := &out[len(out)-1]; r.stride%last.stride == 0 && r.stride <= last.stride*last.count {
			last.count += (r.count - 1) * (r.stride / last.stride)
		} else {
			out = append(out, r)
		}
	}
	return out
}

func walk(start int, repeats []repeat, lo, hi int, do func(first, count int)) {
	reach := 0
	for _, r := range repeats {
		reach += r.stride * (r.count - 1)
	}
	if len(repeats) == 0 || len(repeats) == 1 && repeats[0].stride == 1 {
		if first, last := max(start, lo), min(start+reach, hi); first <= last {
			do(first, last-first+1)
		}
		return
	}
	r, rest := repeats[len(repeats)-1], repeats[:len(repeats)-1]
	reach -= r.stride * (r.count - 1)
	for i := max(0, -floorDiv(start+reach-lo, r.stride)); i < r.count && start+i*r.stride <= hi; i++ {
		walk(start+i*r.stride, rest, lo, hi, do)
	}
}
