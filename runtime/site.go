package detpar

import (
	"math"
	"sync/atomic"
	"time"
)

// Slots is the size of the table in which sites keep their history. Sites that
// share a slot may be scheduled worse, but compute the same.
const Slots = 1024

const (
	// minWork is the static estimate, in simple operations, below which a loop
	// is not even timed: about ten microseconds.
	minWork = 100_000

	// A site that gets past its hook for nothing idleStreak times in a row keeps calls of that
	// size out for idlePause, and then has some retries. If it was split, a helper may only have
	// been held up, so its pauses start at firstPause and double.
	idleStreak = 16
	retries    = 4
	idlePause  = 64 * time.Millisecond
)

// A site is what is remembered about one loop.
type site struct {
	bar    atomic.Uint64 // least work that passes the hook; 0 until first reached
	pace   atomic.Uint64 // float64: nanoseconds per unit of work; 0 if unknown
	streak atomic.Uint64 // calls in a row that gained nothing
	passed atomic.Pointer[[]record]

	repeats atomic.Int32 // executions that are running some iterations a second time
	pauses  atomic.Int32 // since it last gained
	_       [24]byte     // keeps a busy site off its neighbour's cache line
}

var sites [Slots]site

// Worth reports whether a loop of about trips iterations, each of about cost
// simple operations, deserves a closer look. It is meant to be inlined.
func Worth(slot, trips, cost int) bool {
	return trips > 1 && uint64(trips)*uint64(cost) >= sites[slot].bar.Load()
}

// admits sets the bar on the site's first call, and applies it.
func (s *site) admits(c *config, work uint64) bool {
	switch {
	case c.forced():
		return !countingAllocations()
	case c.mode == modeOff:
		s.bar.Store(math.MaxUint64)
		return false
	case s.bar.Load() == 0:
		s.bar.Store(minWork)
	}
	return work >= minWork
}

// wasted records a call on which getting past the hook gained nothing.
func (s *site) wasted(c *config, work uint64) { s.lost(c, work, idlePause) }

func (s *site) lost(c *config, work uint64, pause time.Duration) {
	if c.forced() || inBubble() { // where the timer might never fire
		return
	}
	n := s.streak.Add(1)
	if n < idleStreak {
		return
	}
	s.bar.Store(max(work, work+work/2))
	if n == idleStreak {
		// The estimate may miss what makes a later call heavy, so look again.
		time.AfterFunc(pause, func() {
			s.pauses.Store(min(s.pauses.Load()+1, pauseDoublings))
			s.streak.Store(idleStreak - retries)
			s.bar.Store(minWork)
		})
	} else if s.streak.Load() < idleStreak {
		s.bar.Store(minWork) // the pause ended meanwhile
	}
}

// A payoff is what came of a call that got past the hook.
type payoff int

const (
	notSplit payoff = iota
	noGain
	gained
)

// took records the processor time that a call needed.
func (s *site) took(c *config, work uint64, busy time.Duration, o payoff) {
	if c.forced() || inBubble() { // no time passes there
		return
	}
	s.pace.Store(math.Float64bits(float64(busy+1) / float64(work)))
	switch n := s.streak.Load(); {
	case o == notSplit:
		s.wasted(c, work)
	case o == noGain:
		s.lost(c, work, min(firstPause<<s.pauses.Load(), idlePause))
	case n > 0 && n < idleStreak:
		s.streak.CompareAndSwap(n, 0)
		s.pauses.Store(0)
	}
}

// expects predicts a call's processor time in nanoseconds, or returns 0.
func (s *site) expects(work uint64) float64 {
	return math.Float64frombits(s.pace.Load()) * float64(work)
}
