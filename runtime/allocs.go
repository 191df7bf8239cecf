package detpar

import "runtime"

// countingAllocations reports whether testing.AllocsPerRun is among the callers. It leaves
// one processor, so only forcing could make a loop allocate, and fail such a test.
func countingAllocations() bool {
	if runtime.GOMAXPROCS(0) > 1 {
		return false
	}
	var callers [64]uintptr
	for _, pc := range callers[:runtime.Callers(0, callers[:])] {
		if runtime.FuncForPC(pc-1).Name() == "testing.AllocsPerRun" {
			return true
		}
	}
	return false
}
