package detpar

import (
	"runtime"
	"sync/atomic"
)

// allocsPerRun is where testing.AllocsPerRun starts, once it has been seen.
var allocsPerRun atomic.Uintptr

// countingAllocations reports whether testing.AllocsPerRun is among the callers. It leaves
// one processor, so only forcing could make a loop allocate, and fail such a test.
func countingAllocations() bool {
	if runtime.GOMAXPROCS(0) > 1 {
		return false
	}
	const maxSize = 2048
	var callers [64]uintptr
	entry := allocsPerRun.Load()
	for _, pc := range callers[:runtime.Callers(0, callers[:])] {
		// FuncForPC allocates for an inlined call, so after the warm-up run it is spared those.
		if entry != 0 && pc-entry > maxSize {
			continue
		}
		if f := runtime.FuncForPC(pc - 1); f.Name() == "testing.AllocsPerRun" {
			allocsPerRun.Store(f.Entry())
			return true
		}
	}
	return false
}
