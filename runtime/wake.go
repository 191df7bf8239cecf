package detpar

import (
	"runtime"
	"sync"
	"time"
)

// What it takes to get goroutines onto idle cores quickly, and to keep them there.

// dislodge lets an idle core have the goroutine that the caller has just started or woken. Go
// keeps the latest for the caller's own core, and another takes it only after a sleep of
// 50 µs or more. It takes one that is no longer the latest at once.
func dislodge() { go func() {}() }

// A briefLock is held for far less time than it takes to park and be woken. A sync.Mutex
// alone would not spin while the core has other goroutines queued.
type briefLock struct{ sync.Mutex }

func (l *briefLock) Lock() {
	const looks = 4000
	for range looks {
		if l.TryLock() {
			return
		}
	}
	l.Mutex.Lock()
}

// spin waits for at most some time on the real clock, and lets other goroutines have the core.
// It does that seldom, since two that yield at once may swap cores and lose their caches.
func spin(most time.Duration, done func() bool) {
	const looks = 8000
	for start := time.Now(); isReal(start) && time.Since(start) < most; runtime.Gosched() {
		for range looks {
			if done() {
				return
			}
		}
	}
}

// linger spins for some tens of microseconds with a lock released, and reports whether
// something happened. It reads no clock, since that of testing/synctest would stand still.
func linger(mu *briefLock, happened func() bool) bool {
	const rounds, looks = 32, 500
	mu.Unlock()
	defer mu.Lock()
	for range rounds {
		for range looks {
			if happened() {
				return true
			}
		}
		runtime.Gosched()
	}
	return false
}
