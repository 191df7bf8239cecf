package detpar

import (
	"sync/atomic"
	"time"
)

const (
	// After idleStreak calls in a row for nothing, calls of that size are kept out for idlePause,
	// and then have some retries. If they were split, a helper may only have been held up, so the
	// pauses start at firstPause and double.
	idleStreak = 16
	retries    = 4
	idlePause  = 64 * time.Millisecond
)

// A brake keeps out, for a while, the calls of a loop that have been gaining nothing.
type brake struct {
	bar    atomic.Uint64 // least work that passes; 0 until first reached
	streak atomic.Uint32 // calls in a row that gained nothing
	pauses atomic.Int32  // since one last gained
}

func (b *brake) lost(c *config, work uint64, pause time.Duration) {
	if c.forced() || inBubble() { // where the timer might never fire
		return
	}
	n := b.streak.Add(1)
	if n < idleStreak {
		return
	}
	b.bar.Store(max(work, work+work/2))
	if n == idleStreak {
		// The estimate may miss what makes a later call heavy, so look again.
		time.AfterFunc(pause, func() {
			b.pauses.Store(min(b.pauses.Load()+1, pauseDoublings))
			b.streak.Store(idleStreak - retries)
			b.bar.Store(minWork)
		})
	} else if b.streak.Load() < idleStreak {
		b.bar.Store(minWork) // the pause ended meanwhile
	}
}

func (b *brake) gained() {
	if n := b.streak.Load(); n > 0 && n < idleStreak {
		b.streak.CompareAndSwap(n, 0)
		b.pauses.Store(0)
	}
}
