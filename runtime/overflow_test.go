package detpar

import (
	"math"
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// anyInt draws small numbers, those around each bound that the arithmetic has, and all others.
func anyInt(t *rapid.T) int {
	near := rapid.IntRange(-3, 3).Draw(t, "near")
	switch rapid.IntRange(0, 4).Draw(t, "scale") {
	case 0, 1:
		return near
	case 2:
		return near + rapid.SampledFrom([]int{math.MaxInt, math.MinInt, farthest, -farthest, MaxIndex, math.MaxInt / 2, math.MinInt / 2}).Draw(t, "edge")
	}
	return near + rapid.Int().Draw(t, "any")>>rapid.IntRange(0, 62).Draw(t, "shift")
}

func anyPositive(t *rapid.T) int { return max(1, anyInt(t)&math.MaxInt) }

// within draws from lo to hi, and favours both.
func within(t *rapid.T, lo, hi int) int {
	return rapid.OneOf(rapid.Just(lo), rapid.Just(hi), rapid.IntRange(lo, hi)).Draw(t, "within")
}

func exact[T int | int64](n T) *big.Int { return big.NewInt(int64(n)) }

// plusTimes returns a + by*b.
func plusTimes[T int | int64](a *big.Int, by T, b *big.Int) *big.Int {
	product := new(big.Int).Mul(exact(by), b)
	return product.Add(a, product)
}

func between[T int | int64](lo T, x *big.Int, hi T) bool {
	return exact(lo).Cmp(x) <= 0 && x.Cmp(exact(hi)) <= 0
}

// check tries a property many times for each of rapid's cases, and needs both outcomes of what is listed.
func check(t *testing.T, property func(*rapid.T, tally), outcomes ...string) {
	t.Helper()
	seen := tally{}
	rapid.Check(t, func(t *rapid.T) {
		for range 20 {
			property(t, seen)
		}
	})
	seen.assertBoth(t, outcomes...)
}

func TestTheBasicOperationsAreExact(t *testing.T) {
	check(t, func(t *rapid.T, seen tally) {
		a, b, n := anyInt(t), anyInt(t), anyPositive(t)
		fits := func(x *big.Int) bool { return between(-farthest, x, farthest) }
		require.Equal(t, fits(exact(a)) && fits(exact(b)) && fits(plusTimes(exact(0), a, exact(b))), seen.note("small", small(a, b)))
		require.EqualValues(t, new(big.Int).Div(exact(a), exact(n)).Int64(), floorDiv(a, n))
		if a > 0 {
			require.EqualValues(t, new(big.Int).Div(plusTimes(exact(a-1), 1, exact(n)), exact(n)).Int64(), Steps(a, n))
		} else {
			require.Equal(t, a < 0, Steps(a, n) < 0)
		}
		if seen.note("in range", InRange(a, b)) {
			require.True(t, a >= 0 && b >= -1 && between(0, plusTimes(exact(0), 8, exact(max(a, b))), math.MaxInt))
		}
	}, "small", "in range")
}

// A counter moves one way, so it is enough to look at where it stops and one step before.
func TestATripCountIsWhereTheExactCounterStops(t *testing.T) {
	types := [][2]int64{{math.MinInt64, math.MaxInt64}, {0, math.MaxInt64}, {math.MinInt32, math.MaxInt32}, {0, math.MaxUint32}}
	check(t, func(t *rapid.T, seen tally) {
		wide := func() int64 {
			edges := []int64{0, 0, 0, 1 << 61, -1 << 61, math.MaxInt32, math.MinInt32, math.MaxUint32, math.MaxInt64}
			return int64(anyInt(t)) + rapid.SampledFrom(edges).Draw(t, "edge")
		}
		limits := rapid.SampledFrom(types).Draw(t, "type")
		c := Counter{First: wide(), Limit: wide(), Step: int64(anyInt(t)), Test: Test(within(t, 0, 4)), Min: limits[0], Max: limits[1]}
		n, ok := c.trips()
		if !seen.note("counted", ok) {
			return
		}
		at := func(k int) *big.Int { return plusTimes(exact(c.First), c.Step, exact(k)) }
		goesOn := func(k int) bool {
			order := at(k).Cmp(exact(c.Limit))
			return []bool{order < 0, order <= 0, order > 0, order >= 0, order != 0}[c.Test]
		}
		seen.note("long", n > math.MaxInt16)
		require.True(t, n >= 0 && !goesOn(n) && (n == 0 || goesOn(0) && goesOn(n-1)), "%+v: %d", c, n)
		require.True(t, between(c.Min, at(0), c.Max) && between(c.Min, at(n), c.Max), "%+v wraps", c)
	}, "counted", "long")
}

// A sample is an index, and one value that it takes in some iteration.
type sample struct {
	Index
	value *big.Int
}

// drawSample applies an operation to two earlier samples. It reports false if the code would not run.
func drawSample(t *rapid.T, earlier []sample) (sample, bool) {
	a, b := rapid.SampledFrom(earlier).Draw(t, "a"), rapid.SampledFrom(earlier).Draw(t, "b")
	c, n, z := anyInt(t), anyPositive(t), new(big.Int)
	lesser, greater := a.value, b.value
	if lesser.Cmp(greater) > 0 {
		lesser, greater = greater, lesser
	}
	switch rapid.SampledFrom([]string{"plus", "const", "below", "inner", "times", "floor", "quo", "rem", "min", "max", "or", "fit"}).Draw(t, "operation") {
	case "plus":
		return sample{a.Plus(c, b.Index), plusTimes(a.value, c, b.value)}, true
	case "const":
		return sample{Const(c), exact(c)}, true
	case "below":
		return sample{Below(a.Index), z.Sub(a.value, exact(1))}, a.value.Sign() > 0
	case "inner": // its last iteration
		return sample{Inner(a.Index, LessEqual, b.Index, n), z.Div(z.Sub(b.value, a.value), exact(n))}, a.value.Cmp(b.value) <= 0
	case "times":
		return sample{a.Times(b.Index), z.Mul(a.value, b.value)}, true
	case "floor":
		return sample{a.Floor(n), z.Div(a.value, exact(n))}, true
	case "quo":
		return sample{a.Quo(n), z.Quo(a.value, exact(n))}, true
	case "rem":
		return sample{a.Rem(n), z.Rem(a.value, exact(n))}, true
	case "min":
		return sample{a.Min(b.Index), lesser}, true
	case "max":
		return sample{a.Max(b.Index), greater}, true
	case "or":
		return sample{a.Or(b.Index), b.value}, true
	}
	i := a.Fit(c, n)
	require.True(t, i.wild || between(c, a.value, n), "it does not fit")
	return sample{i, a.value}, true
}

// The other models run their loops, which therefore are short.
func TestAnIndexOfALongLoopIsWildOrHoldsTheExactValue(t *testing.T) {
	check(t, func(t *rapid.T, seen tally) {
		l := &Loop{trips: anyPositive(t)}
		k := within(t, 0, l.trips-1)
		samples := []sample{{l.Iteration(), exact(k)}}
		for range 6 {
			s, runs := drawSample(t, samples)
			if !runs || seen.note("wild", s.wild) {
				continue
			}
			samples = append(samples, s)
			lo, hi := s.during(k)
			seen.note("huge", !between(-farthest/1024, s.value, farthest/1024))
			require.True(t, between(-farthest, s.value, farthest), "%v is too far", s.value)
			require.True(t, between(lo, s.value, hi), "%v is not from %d to %d", s.value, lo, hi)
			require.True(t, between(s.box().lo, s.value, s.box().hi), "%v is not in %+v", s.value, s.box())
			require.True(t, !NonNegative(s.Index) || s.value.Sign() >= 0)
		}
	}, "wild", "huge")
}

func TestASumOfManyTermsIsWildOrExact(t *testing.T) {
	check(t, func(t *rapid.T, seen tally) {
		var sum Index
		least, greatest := exact(0), exact(0)
		for range within(t, 1, 20) {
			by, count := rapid.SampledFrom([]int{1, -1, 2, -3}).Draw(t, "by"), within(t, 2, farthest/3)
			if sum = sum.Plus(by, Below(Const(count))); by < 0 {
				least = plusTimes(least, by, exact(count-1))
			} else {
				greatest = plusTimes(greatest, by, exact(count-1))
			}
		}
		require.Equal(t, !between(0, plusTimes(greatest, -1, least), farthest), sum.wild)
		if !seen.note("wild", sum.wild) {
			require.Equal(t, []int{int(least.Int64()), int(greatest.Int64())}, []int{sum.least(), sum.greatest()})
		}
	}, "wild")
}

func TestBandsHandOutEachIterationOnce(t *testing.T) {
	check(t, func(t *rapid.T, seen tally) {
		hi, n := anyPositive(t), within(t, 1, 9)
		lo := rapid.SampledFrom([]int{0, max(0, hi-40), within(t, 0, hi-1)}).Draw(t, "lo")
		seen.note("at the limit", hi > math.MaxInt-4)
		least := within(t, 1, 7) + (hi-lo)/16
		s, ends := &sweep{bands: newBands(lo, hi, n), least: least, most: least + within(t, 0, 7)}, map[int]int{}
		for left, own := hi-lo, 0; left > 0; own++ {
			if from, to := s.claim(own); from != to {
				require.True(t, lo <= from && from < to && to-from <= s.most, "%d to %d", from, to)
				ends[from], left = to, left-(to-from)
			}
		}
		for at := lo; at != hi; at = ends[at] {
			require.Contains(t, ends, at)
		}
	}, "at the limit")
}

func TestATaskIsNeverEmptyNorPastTheEnd(t *testing.T) {
	check(t, func(t *rapid.T, seen tally) {
		c := &config{mode: rapid.SampledFrom([]mode{modeAuto, modeForce, modeChaos}).Draw(t, "mode"), seed: uint64(anyInt(t))}
		l := &Loop{config: c, trips: anyPositive(t), budget: within(t, 1, math.MaxUint16), grain: within(t, 0, columnBytes)}
		m := &team{errand: errand{loop: l}, next: within(t, 0, l.trips-1), size: anyPositive(t), pace: rapid.Float64Range(0, 1e12).Draw(t, "pace"), chaos: newChaos(c), crew: l.budget}
		size := m.nextSize()
		seen.note("largest", size == maxTask)
		require.True(t, 1 <= size && size <= min(maxTask, l.trips-m.next), "%d", size)
	}, "largest")
}
