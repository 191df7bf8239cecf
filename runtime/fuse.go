package detpar

// The square of probeFactor is 1 + 2^-26 + 2^-54. Rounding it loses the last term,
// so adding probeAddend gives zero unless the two operations are fused.
const (
	probeFactor = 1 + 1.0/(1<<27)
	probeAddend = -(1 + 1.0/(1<<26))
)

// Unfused reports whether this build rounds every float product before adding
// it. Where it does not, moving a product away from its sum can change a result.
func Unfused() bool { return fromRegisters(probeFactor, probeFactor, probeAddend) == 0 }

// FusesAlike reports whether this build treats x*y + z the same wherever its
// operands are kept. Where it does not, as with GOAMD64=v3, even an exact copy of
// an expression can round differently in another function.
func FusesAlike() bool {
	x, z := probeFactor, probeAddend
	want := fromRegisters(x, x, z)
	return factorInMemory(x, &x, z) == want && addendInMemory(x, x, &z) == want
}

//go:noinline
func fromRegisters(x, y, z float64) float64 { return x*y + z }

//go:noinline
func factorInMemory(x float64, y *float64, z float64) float64 { return x**y + z }

//go:noinline
func addendInMemory(x, y float64, z *float64) float64 { return x*y + *z }
