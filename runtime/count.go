package detpar

import "math"

// MaxInt is the largest int, which saves generated code an import.
const MaxInt = 1<<(32<<(^uint(0)>>63)-1) - 1

// A Test is the comparison that keeps a counted loop going.
type Test int

// The comparisons, with the counter on the left.
const (
	Less Test = iota
	LessEqual
	Greater
	GreaterEqual
	NotEqual
)

// down reports whether the counter has to fall for the test to fail.
func (t Test) down(falls bool) bool {
	return t == Greater || t == GreaterEqual || t == NotEqual && falls
}

// A Counter describes "for i := First; i Test Limit; i += Step".
type Counter struct {
	First, Limit, Step int64
	Test               Test
	Min, Max           int64 // values that the counter's type is known to hold
}

// trips returns the number of iterations, unless the counter would wrap around.
func (c Counter) trips() (int, bool) {
	const huge = 1 << 61 // nothing below can overflow
	lo, hi := max(c.Min, -huge), min(c.Max, huge)
	if min(c.First, c.Limit) < lo || max(c.First, c.Limit) > hi || c.Step < -huge || c.Step > huge {
		return 0, false
	}
	span, step := c.Limit-c.First, c.Step
	if c.Test.down(step < 0) {
		span, step = -span, -step
	}
	if c.Test == LessEqual || c.Test == GreaterEqual {
		span++
	}
	if step <= 0 || c.Test == NotEqual && (span < 0 || span%step != 0) {
		return 0, false
	}
	n := (max(span, 0) + step - 1) / step
	end := c.First + n*c.Step
	return int(n), n <= math.MaxInt && c.Min <= end && end <= c.Max
}

// Trips returns the iterations of "for i := start; i test limit; i += step". It panics,
// which fails a guard, if the counter would wrap around.
func Trips(start int, test Test, limit, step int) int {
	n, ok := Counter{int64(start), int64(limit), int64(step), test, -MaxInt, MaxInt}.trips()
	if !ok {
		panic("detpar: the trip count is not known")
	}
	return n
}

// Steps returns how many steps of a positive size cover span. For a negative
// span, which may be one that overflowed, it returns a negative count.
func Steps(span, step int) int {
	if span <= 0 {
		return span
	}
	return (span-1)/step + 1
}
