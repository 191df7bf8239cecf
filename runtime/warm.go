package detpar

import (
	"runtime"
	"sync/atomic"
	"time"
)

// warmTime is how soon after one loop the next must start for helpers to wait for a
// third, and how long they wait. Waking a parked thread costs a good part of it.
const warmTime = 200 * time.Microsecond

var warm struct {
	lastEnd atomic.Pointer[time.Time]
	waiting atomic.Int32 // helpers that no team has claimed
	offer   atomic.Pointer[team]
}

// inSeries reports whether a team has only just ended, as in a loop over time steps.
func inSeries() bool {
	now, last := time.Now(), warm.lastEnd.Load()
	return last != nil && isReal(now) && now.Sub(*last) < warmTime
}

func noteEnd() {
	if now := time.Now(); isReal(now) {
		warm.lastEnd.Store(&now)
	}
}

// isReal tells the fake clock of testing/synctest by its lack of a monotonic reading.
// That clock stands still, and its goroutines may not mix with others.
func isReal(t time.Time) bool { return t != t.Round(0) } // Equal ignores the reading

// inBubble reports whether the goroutine runs under testing/synctest.
func inBubble() bool { return !isReal(time.Now()) }

// recruit gives the team one more goroutine.
func (m *team) recruit() {
	if !m.inSeries || !claimWaiting() {
		go m.help()
		return
	}
	for !warm.offer.CompareAndSwap(nil, m) {
		runtime.Gosched()
	}
}

func claimWaiting() bool {
	for n := warm.waiting.Load(); n > 0; n = warm.waiting.Load() {
		if warm.waiting.CompareAndSwap(n, n-1) {
			return true
		}
	}
	return false
}

func (m *team) help() {
	for m != nil {
		if m.work(false); !m.inSeries || int(warm.waiting.Load()) >= m.loop.budget-1 {
			return
		}
		warm.waiting.Add(1)
		m = awaitTeam()
	}
}

// awaitTeam returns nil only once no team can be counting on this goroutine.
func awaitTeam() *team {
	for {
		spin(func() bool { return warm.offer.Load() != nil })
		if m := warm.offer.Swap(nil); m != nil || claimWaiting() {
			return m
		}
	}
}

// spin waits for at most warmTime, and lets other goroutines have the processor.
func spin(done func() bool) {
	const looks = 2000
	for start := time.Now(); time.Since(start) < warmTime; runtime.Gosched() {
		for range looks {
			if done() {
				return
			}
		}
	}
}
