package detpar

import (
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestBandsRunEachIterationOnce(t *testing.T) {
	eachSchedule(t, func(t *testing.T, c config) {
		for _, trips := range []int{2, 3, 7, 500} {
			counts, l := make([]atomic.Int32, trips), newLoop(t, c, trips)
			l.inSeries = true
			l.Each(func(lo, hi int) {
				for k := lo; k < hi; k++ {
					counts[k].Add(1)
				}
			})
			for k := range counts {
				require.EqualValues(t, 1, counts[k].Load(), "%d of %d", k, trips)
			}
		}
	})
}

func TestTheFirstPanicWinsAcrossBands(t *testing.T) {
	eachSchedule(t, func(t *testing.T, c config) {
		const trips, first = 400, 90
		l := newLoop(t, c, trips)
		l.inSeries = true
		assert.PanicsWithValue(t, first, func() {
			l.Each(func(lo, hi int) {
				for k := lo; k < hi; k++ {
					if runtime.Gosched(); k >= first {
						panic(k)
					}
				}
			})
		})
	})
}

func TestAnEmptyBandStealsFromAnEnd(t *testing.T) {
	s := &sweep{bands: newBands(10, 34, 2), least: 3, most: 8}
	for _, step := range []struct{ own, lo, hi int }{
		{1, 22, 26}, {0, 10, 14}, {1, 26, 29}, {1, 29, 32}, {1, 32, 34}, {1, 19, 22}, {0, 14, 17},
		{1, 0, 0}, // the rest is left to its owner
		{0, 17, 19},
	} {
		lo, hi := s.claim(step.own)
		assert.Equal(t, [2]int{step.lo, step.hi}, [2]int{lo, hi})
	}
}

func TestOnlyTheSameRowsAreRecalled(t *testing.T) {
	const n = 6
	cells, rows, s := make([]int, 4*n), make([][]int, n), new(site)
	for i := range rows {
		rows[i] = cells[4*i:]
	}
	passes := func(width int, left float64) bool {
		l := &Loop{site: s, trips: n, inSeries: true}
		f := l.Elements(rows, 0, 1).Rows(Below(Const(width)))
		return Independent(f, f) && l.recalled(left)
	}
	const tooShort = 1 // to pay for a list
	require.False(t, passes(4, tooShort))
	require.True(t, passes(4, 0))
	assert.True(t, passes(4, tooShort))
	assert.False(t, passes(5, 0), "wider")
	rows[4] = rows[1]
	assert.False(t, passes(4, 0), "a row twice")
	assert.False(t, passes(4, 0), "a failure is not remembered as a pass")
}

func TestASeriesAffordsALongerList(t *testing.T) {
	const n, left = 100, 2000
	rows := make([][]int, n)
	for i := range rows {
		rows[i] = make([]int, 4)
	}
	passes := func(inSeries bool) bool {
		l := &Loop{site: new(site), trips: n, inSeries: inSeries}
		f := l.Elements(rows, 0, 1).Rows(Below(Const(4)))
		return Independent(f, f) && l.recalled(left)
	}
	assert.False(t, passes(false))
	assert.True(t, passes(true))
	rows[70] = rows[3]
	assert.False(t, passes(true), "a row twice")
}

func TestColumnsGetWideTasks(t *testing.T) {
	l, pix := &Loop{trips: 100}, make([]uint32, 100*100)
	assert.Equal(t, columnBytes/4, l.Elements(pix, 0, 1).Repeat(100, 100).grain())
	assert.Zero(t, l.Elements(pix, 0, 100).Repeat(1, 100).grain())
}

func TestDirtyChangesNothing(t *testing.T) {
	data := make([]byte, 3*4096)
	for i := range data {
		data[i] = byte(i % 251)
	}
	want := slices.Clone(data)
	for from := range 8 {
		dirty(unsafe.Pointer(&data[from]), uintptr(len(data)-from))
	}
	assert.Equal(t, want, data)
}

func TestForcingSparesAnAllocationCount(t *testing.T) {
	c, s := config{mode: modeForce}, new(site)
	assert.Zero(t, testing.AllocsPerRun(3, func() {
		if _, ok := begin(&c, s, "", 1); ok {
			t.Error("it was admitted")
		}
	}))
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	assert.True(t, s.admits(&c, 1))
}
