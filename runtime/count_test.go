package detpar

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

// Every int8 header that is accepted must have the count that running it gives,
// and every one that runs without wrapping towards its limit must be accepted.
func TestTripsAgreeWithRunningTheLoop(t *testing.T) {
	holds := map[Test]func(i, limit int8) bool{
		Less: func(i, n int8) bool { return i < n }, LessEqual: func(i, n int8) bool { return i <= n },
		Greater: func(i, n int8) bool { return i > n }, GreaterEqual: func(i, n int8) bool { return i >= n },
		NotEqual: func(i, n int8) bool { return i != n },
	}
	values := []int8{-128, -127, -100, -7, -2, -1, 0, 1, 2, 3, 9, 100, 126, 127}
	for test, goesOn := range holds {
		for _, first := range values {
			for _, limit := range values {
				for _, step := range values {
					want, wrapped := 0, false
					for i := first; goesOn(i, limit) && !wrapped; i += step {
						want, wrapped = want+1, step == 0 || int(i)+int(step) != int(i+step)
					}
					c := Counter{First: int64(first), Limit: int64(limit), Step: int64(step), Test: test, Min: -128, Max: 127}
					if got, ok := c.trips(); ok && (wrapped || got != want) || !ok && !wrapped && want > 0 {
						t.Errorf("%+v: got %d, %t; want %d, wrapped %t", c, got, ok, want, wrapped)
					}
				}
			}
		}
	}
}

func TestTripsRefuseHugeValues(t *testing.T) {
	_, ok := Counter{First: math.MinInt64, Limit: math.MaxInt64, Step: 1, Min: math.MinInt64, Max: math.MaxInt64}.trips()
	assert.False(t, ok)
}

func TestSteps(t *testing.T) {
	assert.Equal(t, []int{0, 1, 1, 2, -1}, []int{Steps(0, 3), Steps(1, 3), Steps(3, 3), Steps(4, 3), Steps(-1, 3)})
}

func TestTrips(t *testing.T) {
	assert.Equal(t, []int{4, 0, 6, 3}, []int{Trips(0, Less, 10, 3), Trips(5, Less, 2, 1), Trips(5, GreaterEqual, 0, -1), Trips(6, NotEqual, 0, -2)})
	assert.Panics(t, func() { Trips(0, LessEqual, MaxInt, 1) })
	assert.Panics(t, func() { Trips(0, NotEqual, 5, 2) })
	assert.Panics(t, func() { Trips(0, Less, 5, 0) })
}
