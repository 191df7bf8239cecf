package detpar

import "slices"

// Max64 is MaxInt where that has 64 bits. Elsewhere it makes a range empty, since an
// index then holds only a part of a 64-bit value.
const Max64 = MaxInt>>62*(MaxInt+1) - 1

// A rule gives a value's range from the ranges of its two operands.
type rule func(aLo, aHi, bLo, bHi int) (lo, hi int)

// derive returns a variable that follows from a and b.
func derive(a, b Index, r rule) *variable {
	v := &variable{}
	v.lo, v.hi = r(a.least(), a.greatest(), b.least(), b.greatest())
	for _, t := range slices.Concat(a.terms, b.terms) {
		v.depth, v.scatters = max(v.depth, t.of.depth+1), v.scatters || t.of.scatters || t.of.iteration
		if t.of.during != nil {
			v.during = func(k int) (int, int) {
				aLo, aHi := a.during(k)
				bLo, bHi := b.during(k)
				return r(aLo, aHi, bLo, bHi)
			}
		}
	}
	return v
}

// Below returns an index that may be anything from 0 to n-1.
func Below(n Index) Index {
	last := n.add(-1)
	if last.wild {
		return wild
	}
	v := derive(last, Index{}, func(_, hi, _, _ int) (int, int) { return 0, hi })
	if v.scatters = false; len(last.terms) > 0 {
		v.atMost = []Index{last}
	}
	return v.index()
}

// Inner returns the iteration's number in "for i := start; i test limit; i += step".
func Inner(start Index, test Test, limit Index, step int) Index {
	span := limit.Plus(-1, start)
	if test.down(step < 0) {
		span, step = span.scale(-1), -step
	}
	switch {
	case span.wild || step <= 0 || step > farthest:
		return wild
	case test == NotEqual && (span.least() < 0 || span.constant%step != 0 || !span.divisible(step)):
		return wild
	case test != LessEqual && test != GreaterEqual:
		span = span.add(-1)
	}
	return Below(span.Floor(step).add(1))
}

func (i Index) divisible(n int) bool {
	return !slices.ContainsFunc(i.terms, func(t multiple) bool { return t.by%n != 0 })
}

// Floor returns i divided by a positive n and rounded down, as by a shift.
func (i Index) Floor(n int) Index {
	switch {
	case i.wild:
		return wild
	case !i.divisible(n):
		return derive(i, Index{}, func(lo, hi, _, _ int) (int, int) { return floorDiv(lo, n), floorDiv(hi, n) }).index()
	}
	out := Index{constant: floorDiv(i.constant, n)}
	for _, t := range i.terms {
		out.terms = append(out.terms, multiple{t.of, t.by / n})
	}
	return out
}

// Quo returns i / n.
func (i Index) Quo(n int) Index {
	switch {
	case i.wild || n <= 0:
		return wild
	case i.least() >= 0:
		return i.Floor(n)
	}
	return derive(i, Index{}, func(lo, hi, _, _ int) (int, int) { return lo / n, hi / n }).index()
}

// Rem returns i % n.
func (i Index) Rem(n int) Index {
	if i.wild || n <= 0 {
		return wild
	}
	return derive(i, Index{}, func(lo, hi, _, _ int) (int, int) {
		if lo/n == hi/n {
			return lo % n, hi % n
		}
		return max(1-n, min(lo, 0)), min(n-1, max(hi, 0))
	}).index()
}

// Times returns i * j.
func (i Index) Times(j Index) Index {
	if i.wild || j.wild || !small(max(-i.least(), i.greatest()), max(-j.least(), j.greatest())) {
		return wild
	}
	v := derive(i, j, func(a, b, c, d int) (int, int) {
		if !small(max(-a, b), max(-c, d)) {
			return -farthest, farthest
		}
		return min(a*c, a*d, b*c, b*d), max(a*c, a*d, b*c, b*d)
	})
	return v.index()
}

// Fit returns i if that is always from lo to hi, so that a narrower type holds it.
func (i Index) Fit(lo, hi int) Index {
	if i.wild || lo > hi || !i.empty() && (i.least() < lo || i.greatest() > hi) {
		return wild
	}
	return i
}

// Min returns the lesser of i and j.
func (i Index) Min(j Index) Index {
	return choose(i, j, func(a, b Index) *variable {
		v := derive(a, b, func(aLo, aHi, bLo, bHi int) (int, int) { return min(aLo, bLo), min(aHi, bHi) })
		v.atMost = []Index{a, b}
		return v
	})
}

// Max returns the greater of i and j.
func (i Index) Max(j Index) Index { return i.scale(-1).Min(j.scale(-1)).scale(-1) }

// Or returns an index that may be i or j. Unlike the other operations, it has a value
// where the code that computes one of them does not run.
func (i Index) Or(j Index) Index {
	switch {
	case i.empty():
		return j
	case j.empty():
		return i
	}
	return choose(i, j, func(a, b Index) *variable { return derive(a, b, hull) })
}

func hull(aLo, aHi, bLo, bHi int) (lo, hi int) {
	switch {
	case aLo > aHi:
		return bLo, bHi
	case bLo > bHi:
		return aLo, aHi
	}
	return min(aLo, bLo), max(aHi, bHi)
}

// choose keeps what two indices have in common linear, and picks among the rests.
func choose(i, j Index, pick func(a, b Index) *variable) Index {
	var common Index
	for _, t := range i.terms {
		if slices.Contains(j.terms, t) {
			common.terms = append(common.terms, t)
		}
	}
	if i, j = i.Plus(-1, common), j.Plus(-1, common); i.wild || j.wild {
		return wild
	}
	return common.Plus(1, pick(i, j).index())
}

func floorDiv(a, b int) int {
	if a%b < 0 {
		return a/b - 1
	}
	return a / b
}
