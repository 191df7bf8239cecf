package detpar

// Unfused reports whether this build rounds every float product before adding
// it. Where it does not, moving a product away from its sum can change a result.
func Unfused() bool {
	// The square is 1 + 2^-26 + 2^-54, and rounding loses the last term.
	const x = 1 + 1.0/(1<<27)
	return multiplyAdd(x, x, -(1+1.0/(1<<26))) == 0
}

//go:noinline
func multiplyAdd(x, y, z float64) float64 { return x*y + z }
