package detpar

import (
	"sync/atomic"
	"time"
)

// warmTime is the longest that a helper waits for the next loop of a series.
const warmTime = 200 * time.Microsecond

var warm struct {
	until   atomic.Pointer[time.Time] // a loop that starts before this follows another
	waiting atomic.Int32              // helpers that no team has claimed
	offer   atomic.Pointer[team]
}

// inSeries reports whether a loop has only just ended, as in a loop over time steps.
func inSeries(now time.Time) bool {
	until := warm.until.Load()
	return until != nil && isReal(now) && now.Before(*until)
}

// noteEnd says that a loop has ended. A helper that waits uses processor time, so the gaps of a
// series have to be short beside its loops.
func noteEnd(busy time.Duration) {
	if busy < warmPays {
		return
	} else if now := time.Now(); isReal(now) {
		until := now.Add(min(warmPays+busy/6, warmTime))
		warm.until.Store(&until)
	}
}

// isReal tells the fake clock of testing/synctest by its lack of a monotonic reading.
// That clock stands still, and its goroutines may not mix with others.
func isReal(t time.Time) bool { return t != t.Round(0) } // Equal ignores the reading

// inBubble reports whether the goroutine runs under testing/synctest.
func inBubble() bool { return !isReal(time.Now()) }

// recruit gives the team one more goroutine, and reports whether that is a new one.
func (m *team) recruit() bool {
	if !m.loop.inSeries || !claimWaiting() {
		go m.help()
		return true
	}
	for !warm.offer.CompareAndSwap(nil, m) {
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

func (m *team) help() {
	band := int(m.joined.Add(1)) // the same for the whole series
	for m != nil {
		if m.work(band); !m.loop.inSeries || int(warm.waiting.Load()) >= m.loop.budget-1 {
			return
		}
		warm.waiting.Add(1)
		m = awaitTeam()
	}
}

// awaitTeam returns nil only once no team can be counting on this goroutine.
func awaitTeam() *team {
	for {
		spin(warmTime, func() bool { return warm.offer.Load() != nil })
		if m := warm.offer.Swap(nil); m != nil || claimWaiting() {
			return m
		}
	}
}
