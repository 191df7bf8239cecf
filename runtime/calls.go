package detpar

import (
	"math"
	"sync/atomic"
	"time"
)

// A site that has gained nothing lossStreak times in a row keeps calls of that size out.
// It tries one after each pause, and the pauses double.
const (
	lossStreak     = 8
	firstPause     = 2 * time.Millisecond
	pauseDoublings = 9
)

// A history is what is remembered about one function whose calls are split.
type history struct {
	bar    atomic.Uint64 // least size that passes the hook
	streak atomic.Uint64 // runs in a row that gained nothing
	paused atomic.Bool
	_      [44]byte // keeps a busy site off its neighbour's cache line
}

var histories [Slots]history

// WorthCalls reports whether a function should split its calls. The size comes from its
// arguments, and has only to grow with its work. It is meant to be inlined.
func WorthCalls(slot, size int) bool { return uint64(uint32(size)) >= histories[slot].bar.Load() }

// Calls describes one execution of a function whose calls are split.
type Calls struct {
	Name       string
	Slot, Size int

	Chains  Resources // those that some task may wait on
	InOrder bool      // tasks wait as a matter of course, so the earliest are started first

	UsesThread   bool        // see [Loop.UsesThread]
	ChainBarrier bool        // order them with package chain, not package summary
	Requires     func() bool // a test of the build; may be nil
}

// Begin returns what the function's twin is to be given. Unless that has [Call.Begun], the
// original is to run.
func (c Calls) Begin() Call { return c.begin(settings(), &histories[c.Slot]) }

func (c Calls) begin(config *config, h *history) Call {
	if config.mode == modeOff {
		h.bar.Store(math.MaxUint64)
		return Call{}
	} else if !config.forced() && inBubble() {
		return Call{} // no gain would ever show on that clock
	}
	budget := config.budget()
	if budget < 2 || !seatIsLikely(budget) || c.Requires != nil && !c.Requires() ||
		config.forced() && countingAllocations() || c.UsesThread && ownsThread() {
		h.record(config, c.Size, false)
		return Call{}
	}
	return Call{strand: newBag(c, config, h, budget).root()}
}

// record notes whether a run saved any time.
func (h *history) record(c *config, size int, gained bool) {
	if c.forced() {
		return
	} else if gained {
		h.streak.Store(0)
		return
	}
	n := h.streak.Add(1)
	if n < lossStreak {
		return
	}
	h.bar.Store(uint64(uint32(size))*3/2 + 1)
	if h.paused.CompareAndSwap(false, true) {
		time.AfterFunc(firstPause<<min(n-lossStreak, pauseDoublings), func() {
			h.paused.Store(false)
			h.bar.Store(0)
		})
	}
}
