package detpar

import (
	"sync/atomic"
	"time"
)

// warmTime is the longest that a helper waits for the next loop of a series.
const warmTime = 200 * time.Microsecond

var warm struct {
	until   atomic.Pointer[time.Time] // a loop that starts before this follows another
	waiting atomic.Int32              // helpers that no loop has claimed
	offer   atomic.Pointer[errand]
}

// inSeries reports whether a loop has only just ended, as in a loop over time steps.
func inSeries(now time.Time) bool {
	until := warm.until.Load()
	return until != nil && isReal(now) && now.Before(*until)
}

// noteEnd says that a loop has ended. A helper that waits uses processor time, so the gaps of a
// series have to be short beside its loops, unless it is forced.
func noteEnd(busy time.Duration, forced bool) {
	gap := min(warmPays+busy/6, warmTime)
	if forced {
		gap = warmTime
	} else if busy < warmPays {
		return
	}
	if now := time.Now(); isReal(now) {
		until := now.Add(gap)
		warm.until.Store(&until)
	}
}

// isReal tells the fake clock of testing/synctest by its lack of a monotonic reading.
// That clock stands still, and its goroutines may not mix with others.
func isReal(t time.Time) bool { return t != t.Round(0) } // Equal ignores the reading

// inBubble reports whether the goroutine runs under testing/synctest.
func inBubble() bool { return !isReal(time.Now()) }

// An errand is what a loop wants helpers for.
type errand struct {
	loop   *Loop
	job    func(number int) // a helper's number is above 0, and the same for a whole series
	joined atomic.Int32     // helpers that it has started
}

// recruit gives the errand one more goroutine, and reports whether that is a new one.
func (e *errand) recruit() bool {
	if !e.loop.inSeries || !claimWaiting() {
		go e.help()
		return true
	}
	for !warm.offer.CompareAndSwap(nil, e) {
		spin(warmTime, func() bool { return warm.offer.Load() == nil })
	}
	return false
}

func claimWaiting() bool {
	for n := warm.waiting.Load(); n > 0; n = warm.waiting.Load() {
		if warm.waiting.CompareAndSwap(n, n-1) {
			return true
		}
	}
	return false
}

func (e *errand) help() {
	number := int(e.joined.Add(1))
	for e != nil {
		if e.job(number); !e.loop.inSeries || int(warm.waiting.Load()) >= e.loop.budget-1 {
			return
		}
		warm.waiting.Add(1)
		e = awaitErrand()
	}
}

// awaitErrand returns nil only once no loop can be counting on this goroutine.
func awaitErrand() *errand {
	for {
		spin(warmTime, func() bool { return warm.offer.Load() != nil })
		if e := warm.offer.Swap(nil); e != nil || claimWaiting() {
			return e
		}
	}
}
