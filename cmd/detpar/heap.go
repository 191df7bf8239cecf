package main

import (
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// paceCollector trades memory for time while the heap is small, and the other way once it is
// large. The analysis keeps most of what it loads, so by default the process would grow to twice that.
func paceCollector() {
	const roomy = 800 << 20
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	debug.SetGCPercent(200)
	debug.SetMemoryLimit(roomy)
	go func() {
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		for range time.Tick(200 * time.Millisecond) {
			metrics.Read(live)
			debug.SetMemoryLimit(max(roomy, int64(live[0].Value.Uint64())*8/5))
		}
	}()
}
