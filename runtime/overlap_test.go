package detpar

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestSolvableAgreesWithTryingEverySum(t *testing.T) {
	check(t, func(t *rapid.T, seen tally) {
		terms, sums := []term(nil), []int{0}
		for range within(t, 0, 3) { // few enough for the fuel
			stride, lo := rapid.IntRange(-9, 9).Draw(t, "stride"), within(t, -2, 2)
			hi, before := lo+within(t, 0, 3), sums
			terms, sums = append(terms, term{stride, lo, hi}), nil
			for x := lo; x <= hi; x++ {
				for _, sum := range before {
					sums = append(sums, sum+stride*x)
				}
			}
		}
		target := rapid.IntRange(-30, 30).Draw(t, "target")
		require.Equal(t, slices.Contains(sums, target), seen.note("solvable", solvable(target, terms)), "%d from %v", target, terms)
	}, "solvable")
}

// vast describes bytes of an array that is too long to exist, and which nothing reads.
func vast(l *Loop, from []byte, length, start, stride int) *Footprint {
	f := l.Elements(from, start, stride)
	f.array.length, f.array.capacity = length, length
	return f
}

// Two accesses are made to meet, however large their strides and counts.
func TestAPlantedOverlapIsFound(t *testing.T) {
	const length = math.MaxInt / 4
	memory := make([]byte, 8)
	check(t, func(t *rapid.T, seen tally) {
		// Most cases are scaled down to just within what an index can hold.
		reach := rapid.SampledFrom([]int{farthest / 6, farthest / 2, 50, length - 8}).Draw(t, "reach")
		l := &Loop{trips: 2 + anyPositive(t)%reach}
		strideFor := func(count int) int { return anyInt(t) % (1 + reach/count) }
		meeting, stride := 8+anyPositive(t)%reach, rapid.SampledFrom([]int{strideFor(l.trips), anyInt(t)}).Draw(t, "stride")
		var ks []int
		access := func(stride int) *Footprint {
			k, shift := within(t, 0, l.trips-1), within(t, 0, len(memory)-1)
			start, repeats := meeting-shift-k*stride, make([]repeat, within(t, 0, 2)) // it wraps as the program would
			for i := range repeats {
				count := 1 + anyPositive(t)%reach
				repeats[i] = repeat{strideFor(count), count}
				start -= repeats[i].stride * within(t, 0, repeats[i].count-1)
			}
			f := vast(l, memory[shift:], length, start, stride)
			for _, r := range repeats {
				f.Repeat(r.stride, r.count)
			}
			ks = append(ks, k)
			return f
		}
		a, b := access(stride), access(rapid.SampledFrom([]int{stride, strideFor(l.trips)}).Draw(t, "other stride"))
		seen.note("wild", a.index.wild || b.index.wild)
		require.False(t, Disjoint(a, b) || Disjoint(b, a))
		if seen.note("carried", ks[0] != ks[1]) {
			require.False(t, independent(a, b) || independent(b, a))
		}
	}, "wild", "carried")
}

func TestRowsOfAnySizeAreIndependentUnlessTheyMeet(t *testing.T) {
	check(t, func(t *rapid.T, seen tally) {
		stride := 1 + anyPositive(t)%(farthest/4)
		l, width := &Loop{trips: within(t, 2, farthest/stride/2)}, max(1, stride+within(t, -1, 1))
		rows := vast(l, make([]byte, 1), math.MaxInt/4, 0, stride).Repeat(1, width)
		require.Equal(t, width <= stride, seen.note("independent", Independent(rows, rows)))
	}, "independent")
}

func TestInBoundsAgreesWithTheExactCorners(t *testing.T) {
	check(t, func(t *rapid.T, seen tally) {
		reach := rapid.SampledFrom([]int{9, 1 << 12, math.MaxInt}).Draw(t, "reach")
		l, count := &Loop{trips: 1 + anyPositive(t)%reach}, 1+anyPositive(t)%reach
		start, stride, by := anyInt(t), anyInt(t)%reach, anyInt(t)%reach
		last := func(by, count int) int { return max(0, by*(count-1)) }
		length := max(0, start+last(stride, l.trips)+last(by, count)+within(t, 0, 1))
		f, inside := vast(l, make([]byte, 1), length, start, stride).Repeat(by, count), true
		for _, k := range []int{0, l.trips - 1} {
			for _, j := range []int{0, count - 1} {
				inside = inside && between(0, plusTimes(plusTimes(exact(start), stride, exact(k)), by, exact(j)), length-1)
			}
		}
		require.Equal(t, inside && !f.index.wild, seen.note("in bounds", InBounds(f)))
	}, "in bounds")
}

// Undoing too much would take back another task's stores, so the cells have to be exact.
func TestATaskUndoesExactlyItsCellsWhateverTheStrides(t *testing.T) {
	const size, margin = 40, 4
	check(t, func(t *rapid.T, seen tally) {
		number := func() int {
			return rapid.SampledFrom([]int{rapid.IntRange(-9, 9).Draw(t, "small"), anyInt(t)}).Draw(t, "number")
		}
		l, all := &Loop{trips: within(t, 1, 5)}, make([]int16, size+2*margin)
		stride, by, count := number(), number(), within(t, 0, 4)
		start := within(t, -2, size+1) - stride*within(t, 0, l.trips-1) - by*within(t, 0, 3)
		f := l.Elements(all[margin:margin+1:margin+size], start, stride).Repeat(by, count)
		if !seen.note("accepted", l.Undo(f)) {
			return
		}
		lo := within(t, 0, l.trips-1)
		hi, kept := within(t, lo+1, l.trips), within(t, 0, l.trips)
		var s snapshot
		s.save(f, lo, hi)
		for i := range all {
			all[i] = 1
		}
		want := slices.Clone(all)
		for k := max(lo, kept); k < hi; k++ {
			for j := range count {
				if i := plusTimes(plusTimes(exact(start), stride, exact(k)), by, exact(j)); between(0, i, size-1) {
					want[margin+i.Int64()] = 0
				}
			}
		}
		seen.note("undone", slices.Contains(want, 0))
		s.restore(kept)
		require.Equal(t, want, all)
	}, "accepted", "undone")
}
