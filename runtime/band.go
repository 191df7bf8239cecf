package detpar

import "slices"

// In a series of short loops over the same data, it pays for each goroutine to take the
// same iterations every time, and find them in its cache. Tasks are then claimed out of
// order, so it is only for loops with nothing to keep in order or to undo.

// A band is the unclaimed iterations, from lo to hi-1, that one goroutine prefers.
type band struct{ lo, hi int }

type bands []band

func newBands(lo, hi, n int) bands {
	b, width := make(bands, n), Steps(hi-lo, n)
	for i := range b {
		b[i] = band{lo, lo + min(width, hi-lo)} // lo+width could overflow
		lo = b[i].hi
	}
	return b
}

// take claims up to size iterations from the start of a goroutine's band or, once that is
// empty, from the end of the fullest.
func (b bands) take(own, size int) (lo, hi int) {
	if mine := &b[own%len(b)]; mine.lo < mine.hi {
		lo, mine.lo = mine.lo, mine.lo+min(size, mine.hi-mine.lo)
		return lo, mine.lo
	}
	fullest := &b[slices.Index(b, slices.MaxFunc(b, func(x, y band) int { return (x.hi - x.lo) - (y.hi - y.lo) }))]
	hi, fullest.hi = fullest.hi, max(fullest.hi-size, fullest.lo)
	return fullest.hi, hi
}
