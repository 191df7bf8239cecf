package detpar

import (
	"math"
	"slices"
)

// farthest bounds every index, so that sums of a few cannot overflow.
const farthest = math.MaxInt / 16

// An Index is the values that an integer in the loop's body can take: a constant
// plus multiples of variables, each with a range. One that might overflow, or about
// which nothing is known, is wild.
type Index struct {
	constant int
	terms    []multiple
	wild     bool
}

type multiple struct {
	of *variable
	by int
}

// A variable is an iteration's number, an inner loop's, or a value that is not linear
// in those. Its range is empty if the code that uses it never runs.
type variable struct {
	lo, hi          int
	atLeast, atMost []Index // bounds in terms of shallower variables
	depth           int

	// during gives the range within iteration k. It is nil if k has no bearing.
	during    func(k int) (lo, hi int)
	iteration bool
	scatters  bool // during is much narrower than the whole range

	alone [1]multiple // the terms of its own index
}

var wild = Index{wild: true}

// Const returns the index that is always n.
func Const(n int) Index { return Index{constant: n}.checked() }

// Iteration returns the number of the iteration. The loop must have been counted.
func (l *Loop) Iteration() Index {
	if l.iteration == nil {
		l.iteration = &variable{hi: l.trips - 1, iteration: true, during: func(k int) (int, int) { return k, k }}
	}
	return l.iteration.index()
}

func (v *variable) index() Index {
	if v.lo == v.hi {
		return Const(v.lo)
	}
	v.alone[0] = multiple{v, 1}
	return Index{terms: v.alone[:]}.checked()
}

// Plus returns i + by*j.
func (i Index) Plus(by int, j Index) Index {
	if i.wild || j.wild || !small(by, j.constant) {
		return wild
	}
	sum := Index{constant: i.constant + by*j.constant, terms: i.terms}
	if len(i.terms) == 0 && by == 1 {
		sum.terms, j.terms = j.terms, nil // terms are never changed, so they can be shared
	}
	if len(j.terms) == 0 {
		return sum.checked()
	}
	sum.terms = append(make([]multiple, 0, len(i.terms)+len(j.terms)), i.terms...)
	for _, t := range j.terms {
		if !small(by, t.by) {
			return wild
		}
		if at := sum.find(t.of); at >= 0 {
			sum.terms[at].by += by * t.by
		} else {
			sum.terms = append(sum.terms, multiple{t.of, by * t.by})
		}
	}
	sum.terms = slices.DeleteFunc(sum.terms, func(t multiple) bool { return t.by == 0 })
	return sum.checked()
}

func (i Index) add(n int) Index    { return i.Plus(1, Const(n)) }
func (i Index) scale(by int) Index { return Index{}.Plus(by, i) }

func (i Index) find(v *variable) int {
	return slices.IndexFunc(i.terms, func(t multiple) bool { return t.of == v })
}

// small reports whether a, b and their product are all within farthest.
func small(a, b int) bool {
	return -farthest <= min(a, b) && max(a, b) <= farthest && (a == 0 || abs(b) <= farthest/abs(a))
}

func abs(n int) int { return max(n, -n) }

// checked keeps the sum of the terms' magnitudes within farthest.
func (i Index) checked() Index {
	if !small(1, i.constant) {
		return wild
	}
	total := abs(i.constant)
	for _, t := range i.terms {
		if !small(t.by, t.of.lo) || !small(t.by, t.of.hi) {
			return wild
		}
		if total += abs(t.by) * max(abs(t.of.lo), abs(t.of.hi)); total > farthest {
			return wild
		}
	}
	return i
}

func (i Index) any(is func(*variable) bool) bool {
	return slices.ContainsFunc(i.terms, func(t multiple) bool { return is(t.of) })
}

func (i Index) empty() bool { return i.any(func(v *variable) bool { return v.hi < v.lo }) }

// varies reports whether the iteration has a bearing on i besides moving it evenly.
func (i Index) varies() bool {
	return i.any(func(v *variable) bool { return v.during != nil && !v.iteration })
}

// substitutions bounds the search for a tight bound.
const substitutions = 6

func (i Index) least() int {
	if i.any(func(v *variable) bool { return v.atLeast != nil || v.atMost != nil }) {
		return -i.scale(-1).greatest()
	}
	least := i.constant
	for _, t := range i.terms {
		least += min(t.by*t.of.lo, t.by*t.of.hi)
	}
	return least
}

func (i Index) greatest() int { return i.eliminate(substitutions) }

// eliminate returns an upper bound. It replaces the deepest variable by each of its
// bounds, so that what they share with the other terms cancels.
func (i Index) eliminate(fuel int) int {
	best, deepest := i.constant, -1
	for at, t := range i.terms {
		best += t.most()
		if t.bounds() != nil && (deepest < 0 || t.of.depth > i.terms[deepest].of.depth) {
			deepest = at
		}
	}
	if deepest < 0 || fuel == 0 {
		return best
	}
	t := i.terms[deepest]
	rest := Index{constant: i.constant, terms: slices.Delete(slices.Clone(i.terms), deepest, deepest+1)}
	best = min(best, rest.eliminate(fuel-1)+t.most())
	for _, bound := range t.bounds() {
		if j := rest.Plus(t.by, bound); !j.wild {
			best = min(best, j.eliminate(fuel-1))
		}
	}
	return best
}

func (t multiple) most() int { return max(t.by*t.of.lo, t.by*t.of.hi) }

func (t multiple) bounds() []Index {
	if t.by > 0 {
		return t.of.atMost
	}
	return t.of.atLeast
}

// during returns the range within iteration k, which may be empty.
func (i Index) during(k int) (lo, hi int) {
	lo, hi = i.constant, i.constant
	for _, t := range i.terms {
		from, to := t.of.at(k)
		if from > to {
			return 0, -1
		}
		lo, hi = lo+min(t.by*from, t.by*to), hi+max(t.by*from, t.by*to)
	}
	return lo, hi
}

// at returns the range within iteration k.
func (v *variable) at(k int) (lo, hi int) {
	if v.during == nil {
		return v.lo, v.hi
	}
	lo, hi = v.during(k)
	return max(lo, v.lo), min(hi, v.hi)
}

// NonNegative reports whether none of the indices is ever below zero.
func NonNegative(list ...Index) bool {
	return !slices.ContainsFunc(list, func(i Index) bool { return i.wild || !i.empty() && i.least() < 0 })
}

// Value returns an index that is constant, or any number for one that no code can get
// to use. Any other panics, which fails a guard.
func (i Index) Value() int {
	if i.wild || len(i.terms) > 0 && !i.empty() {
		panic("detpar: the value is not known")
	}
	return i.constant
}
