package contract

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/detpar/detpar/runtime/chain"
)

func liveBytes() int64 {
	var m runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&m)
	return int64(m.HeapAlloc)
}

// Nobody waits, the latest links are unfinished, and so is an early one. Even one
// word kept for every 64 links would be more than the limit.
func testMemory[L chained[L]](t *testing.T, create func() L) {
	const rounds, window, limit = 300_000, 100, 128 << 10
	for name, grow := range growths[L]() {
		t.Run("finished links are freed "+name, func(t *testing.T) {
			before := liveBytes()
			l := create()
			last, straggler := l, l.Extend()
			var recent [window][]L
			for i := range rounds {
				for _, done := range recent[i%window] {
					done.Signal()
				}
				l, recent[i%window] = grow(l)
			}
			if _, isList := link(last).(*chain.Link); isList {
				last.Ready() // a list is only unlinked from a later link
			}
			assert.Less(t, liveBytes()-before, int64(limit))
			runtime.KeepAlive([]L{l, last, straggler})
			runtime.KeepAlive(&recent)
		})
	}
}
