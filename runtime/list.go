package detpar

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"sort"
)

// Rough nanoseconds for the steps of a comparison, and the share of a loop's time
// that all of them may take.
const (
	listCost, searchCost, sortCost = 12, 40, 4

	listShare = 0.15
	unlimited = math.MaxInt64

	// fineAllowance is for a list of runs, which can be very long, if nothing else limits it.
	fineAllowance = 5e6
)

// A span is addresses that an iteration may touch.
type span struct {
	lo, hi uintptr
	base   uintptr // of their array
	k      int     // or everyone
}

const everyone = -1

// A lister compares footprints address by address, while its allowance lasts.
type lister struct {
	allowance int64
	sorted    map[*Footprint][]span
	fine      bool // leave out the gaps within an iteration, as between the lines of a tile
}

func newLister(allowance int64) *lister {
	return &lister{allowance: allowance, sorted: map[*Footprint][]span{}}
}

// confirmed settles what Independent left open, for a loop with about that many
// nanoseconds of work left, or 0 if that is not known.
func (l *Loop) confirmed(left float64) bool {
	if l.doubts == nil {
		return true
	}
	c, fine := newLister(unlimited), newLister(fineAllowance)
	if fine.fine = true; left > 0 {
		c.allowance = int64(left * listShare)
	}
	for _, pair := range l.doubts {
		a, b := pair[0], pair[1]
		if c.apart(a, b, false) {
			continue
		}
		if left > 0 {
			fine.allowance = c.allowance
		}
		if !a.index.gapped() && !b.index.gapped() || !fine.apart(a, b, false) {
			return false
		}
		if left > 0 {
			c.allowance = fine.allowance
		}
	}
	return true
}

func (c *lister) afford(cost int) bool {
	c.allowance -= int64(cost)
	return c.allowance >= 0
}

// affordEach is afford for n steps, whose total an int may not hold.
func (c *lister) affordEach(cost, n int) bool {
	if int64(n) > c.allowance/int64(cost) {
		c.allowance = -1
	} else {
		c.allowance -= int64(cost) * int64(n)
	}
	return c.allowance >= 0
}

// moves reports whether different iterations mostly touch different elements or arrays.
func (f *Footprint) moves() bool {
	if f.from != nil && f.from.moves() {
		return true
	}
	b, width := f.box(), 1.0
	for _, r := range b.repeats {
		width *= float64(r.count)
	}
	const overlap = 16
	return f.index.any(func(v *variable) bool { return v.scatters }) ||
		b.stride != 0 && width*float64(f.loop.trips) <= overlap*float64(b.hi-b.lo+1)
}

// spans calls do for what each iteration touches or, unless singly is set, for what
// the whole loop does. It may stop short once the allowance has run out.
func (c *lister) spans(f *Footprint, singly bool, do func(span)) {
	k, lo, hi := everyone, f.box().lo, f.box().hi
	each := func(a array) {
		if from, to := f.extent(a, lo, hi); from < to {
			do(span{from, to, uintptr(a.base), k})
		}
	}
	if !singly {
		f.arrays(0, f.loop.trips, each)
		return
	}
	changes, fine := f.box().stride != 0 || f.index.varies(), c.fine && f.index.gapped()
	for k = 0; k < f.loop.trips && c.allowance >= 0; k++ {
		if fine {
			f.elements(k, 1, func(a array, first, count int) {
				if lo, hi = first, first+count-1; c.afford(searchCost) {
					each(a)
				}
			})
			continue
		}
		if changes {
			lo, hi = f.limits(k, 1)
		}
		f.arrays(k, 1, each)
	}
}

// distinct reports whether listing iterations singly can tell them apart.
func (f *Footprint) distinct() bool {
	if f.from != nil {
		return f.from.moves()
	}
	return f.moves()
}

// list returns f's spans in address order, with those that overlap joined. It fails
// if the allowance runs out.
func (c *lister) list(f *Footprint) (list []span, ok bool) {
	if list, ok = c.sorted[f]; ok || !c.affordEach(listCost, f.loop.trips) {
		return list, ok
	}
	list = make([]span, 0, min(f.loop.trips, maxTask))
	c.spans(f, f.distinct(), func(s span) { list = append(list, s) })
	if c.allowance < 0 {
		return nil, false
	}
	byAddress := func(s, t span) int { return cmp.Compare(s.lo, t.lo) }
	if !slices.IsSortedFunc(list, byAddress) {
		if !c.affordEach(sortCost*bits.Len(uint(len(list))), len(list)) {
			return nil, false
		}
		slices.SortFunc(list, byAddress)
	}
	out := list[:min(1, len(list))]
	for _, s := range list[len(out):] {
		last := &out[len(out)-1]
		if s.lo >= last.hi {
			out = append(out, s)
			continue
		}
		if last.hi = max(last.hi, s.hi); s.k != last.k {
			last.k = everyone
		}
		if s.base != last.base {
			last.base = 0
		}
	}
	c.sorted[f] = out
	return out, true
}

// apart reports whether no two iterations, or with strictly none at all, touch the same
// memory through a and b.
func (c *lister) apart(a, b *Footprint, strictly bool) bool {
	list, ok := c.list(a)
	if !ok {
		return false
	}
	interleaved := interleave(a, b, 0, strictly) // as columns do, within the same row
	harmless := func(s, t span) bool {
		return s.k == t.k && s.k != everyone && !strictly || s.base == t.base && s.base != 0 && interleaved
	}
	if a == b {
		return !slices.ContainsFunc(list, func(s span) bool { return !harmless(s, s) })
	}
	// What the whole loop touches is cheaper to list, and most often settles it.
	return c.avoids(list, b, false, harmless) || b.distinct() && c.avoids(list, b, true, harmless)
}

func (c *lister) avoids(list []span, f *Footprint, singly bool, harmless func(s, t span) bool) bool {
	ok, at := c.allowance >= 0, 0
	c.spans(f, singly, func(s span) {
		if ok = ok && c.afford(listCost); !ok {
			return
		}
		// Neighbours tend to be allocated together, so look where the last one was.
		if at < len(list) && list[at].hi <= s.lo {
			at++
		}
		if at < len(list) && list[at].hi <= s.lo || at > 0 && list[at-1].hi > s.lo {
			at, ok = sort.Search(len(list), func(i int) bool { return list[i].hi > s.lo }), c.afford(searchCost)
		}
		for i := at; ok && i < len(list) && list[i].lo < s.hi; i++ {
			ok = harmless(list[i], s)
		}
	})
	return ok && c.allowance >= 0
}
