package detpar

import (
	"math"
	"slices"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// drawFootprint returns a footprint on a part of array, and the array's elements
// that each iteration touches.
func drawFootprint(t *rapid.T, l *Loop, array []int, stride int) (*Footprint, [][]int) {
	from, start := rapid.IntRange(0, 20).Draw(t, "from"), rapid.IntRange(0, 100).Draw(t, "start")
	f, offsets := l.Elements(array[from:], start, stride), []int{start}
	for range rapid.IntRange(0, 2).Draw(t, "repeats") {
		by, count := rapid.IntRange(-12, 12).Draw(t, "by"), rapid.IntRange(0, 4).Draw(t, "count")
		f.Repeat(by, count)
		var all []int
		for _, o := range offsets {
			for i := range count {
				all = append(all, o+i*by)
			}
		}
		offsets = all
	}
	touched := make([][]int, l.trips)
	for k := range touched {
		for _, o := range offsets {
			if i := o + k*stride; i >= 0 && from+i < len(array) {
				touched[k] = append(touched[k], from+i)
			}
		}
	}
	return f, touched
}

func TestIndependentIsNeverWrong(t *testing.T) {
	var independent, shared int
	rapid.Check(t, func(t *rapid.T) {
		for range 20 {
			l, array := &Loop{trips: rapid.IntRange(1, 6).Draw(t, "trips")}, make([]int, 200)
			stride := rapid.IntRange(-15, 15).Draw(t, "stride")
			a, byA := drawFootprint(t, l, array, stride)
			b, byB := drawFootprint(t, l, array, stride+rapid.SampledFrom([]int{0, 0, 1, -7}).Draw(t, "skew"))
			overlap := false
			for i := range byA {
				for j := range byB {
					overlap = overlap || i != j && slices.ContainsFunc(byA[i], func(x int) bool { return slices.Contains(byB[j], x) })
				}
			}
			if overlap {
				shared++
				require.False(t, Independent(a, b))
			} else if Independent(a, b) {
				independent++
			}
		}
	})
	assert.Greater(t, min(independent, shared), 20, "both outcomes must come up")
}

func TestIndependent(t *testing.T) {
	type pair struct{ A, B int64 }
	l := &Loop{trips: 10}
	xs, pairs := make([]int64, 200), make([]pair, 10)
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&xs[0])), 8*len(xs))
	rows := func(stride int) *Footprint { return l.Elements(xs, 0, stride).Repeat(1, 10) }
	columns := l.Elements(xs, 0, 1).Repeat(12, 10)
	for name, tc := range map[string]struct {
		a, b *Footprint
		want bool
	}{
		"rows":               {rows(10), rows(10), true},
		"narrow rows":        {rows(9), rows(9), false},
		"columns":            {columns, columns, true},
		"in place":           {l.Elements(xs, 0, 1), l.Elements(xs[:50], 0, 1), true},
		"shifted":            {l.Elements(xs, 0, 1), l.Elements(xs[1:], 0, 1), false},
		"capacity":           {l.Anywhere(xs[:5]), l.Elements(xs[100:], 0, 1), false},
		"clipped capacity":   {l.Anywhere(xs[:5:100]), l.Elements(xs[100:], 0, 1), true},
		"other field":        {l.Elements(pairs, 0, 1).Field(0), l.Anywhere(pairs).Field(1), true},
		"whole struct":       {l.Elements(pairs, 0, 1).Field(0), l.Anywhere(pairs), false},
		"other type":         {l.Elements(xs, 0, 1), l.Elements(bytes[79:], 0, 1), false},
		"other type, beyond": {l.Elements(xs, 0, 1), l.Elements(bytes[80:], 0, 1), true},
		"overflowing stride": {l.Elements(xs, 0, math.MinInt), l.Elements(xs, 0, math.MinInt), false},
		"negative count":     {l.Elements(xs, 0, 1).Repeat(1, -1), l.Elements(xs, 150, 1), false},
	} {
		assert.Equal(t, tc.want, Independent(tc.a, tc.b), name)
	}
}

func TestRestoreUndoesExactlyTheLaterIterations(t *testing.T) {
	type cell struct {
		n    int
		name string
	}
	const trips, kept = 5, 3
	for name, describe := range map[string]func(l *Loop, cells []cell, ints []int) *Footprint{
		"rows":           func(l *Loop, _ []cell, x []int) *Footprint { return l.Elements(x, 0, 4).Repeat(0, 2).Repeat(1, 4) },
		"rows backwards": func(l *Loop, _ []cell, x []int) *Footprint { return l.Elements(x, 3, 4).Repeat(-1, 4) },
		"field":          func(l *Loop, c []cell, _ []int) *Footprint { return l.Elements(c, 0, 4).Repeat(1, 4).Field(0) },
		"pointers":       func(l *Loop, c []cell, _ []int) *Footprint { return l.Elements(c, 0, 4).Repeat(1, 4).Field(1) },
	} {
		t.Run(name, func(t *testing.T) {
			cells, ints := make([]cell, 4*trips+1), make([]int, 4*trips+1)
			set := func(i, n int) { cells[i], ints[i] = cell{n, string(rune('A' + n))}, n }
			for i := range ints {
				set(i, i)
			}
			var s snapshot
			s.save(describe(&Loop{trips: trips}, cells, ints), 1, trips)
			for i := range ints {
				set(i, -1)
			}
			s.restore(kept)
			for i := range ints {
				restored := slices.DeleteFunc([]bool{ints[i] == i, cells[i].n == i, cells[i].name == string(rune('A'+i))}, func(b bool) bool { return !b })
				if i >= 4*kept && i < 4*trips {
					assert.Len(t, restored, 1, "element %d", i)
				} else {
					assert.Empty(t, restored, "element %d", i)
				}
			}
		})
	}
}

func TestUndoStaysWithinTheCapacity(t *testing.T) {
	l, all := &Loop{trips: 10}, make([]int, 12)
	assert.False(t, l.Undo(l.Anywhere(all)))

	var s snapshot
	s.save(l.Elements(all[2:5:8], -2, 1), 0, l.trips)
	for i := range all {
		all[i] = 1
	}
	s.restore(0)
	assert.Equal(t, []int{1, 1, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1}, all)
}
