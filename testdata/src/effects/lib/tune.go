//go:build !counting

package lib

// Tune is pure in this build.
func Tune(x int) int { return x }
