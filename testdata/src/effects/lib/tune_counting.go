//go:build counting

package lib

// Tune has state in this build.
func Tune(x int) int {
	drift++
	return x + drift
}
