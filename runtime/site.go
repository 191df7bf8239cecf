package detpar

import (
	"math"
	"sync/atomic"
	"time"
)

// Slots is the size of the table in which sites keep their history. Sites that
// share a slot may be scheduled worse, but compute the same.
const Slots = 1024

// minWork is the static estimate, in simple operations, below which a loop
// is not even timed: about ten microseconds.
const minWork = 100_000

// A site is what is remembered about one loop.
type site struct {
	brake         // for the hook
	sharing brake // for helpers, if the site has a copy that pays without them
	hasCopy atomic.Bool

	repeats atomic.Int32  // executions that are running some iterations a second time
	pace    atomic.Uint64 // float64: nanoseconds per unit of work; 0 if unknown
	passed  atomic.Pointer[[]record]
	_       [8]byte // keeps a busy site off its neighbour's cache line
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

// shares reports whether a call may look for helpers.
func (s *site) shares(c *config, work uint64) bool { return work >= s.sharing.bar.Load() || c.forced() }

// splitting returns the brake for calls that are not worth splitting.
func (s *site) splitting() *brake {
	if s.hasCopy.Load() {
		return &s.sharing
	}
	return &s.brake
}

// wasted records a call that was to be split, and was not.
func (s *site) wasted(c *config, work uint64) { s.splitting().lost(c, work, idlePause) }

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
	switch b := s.splitting(); o {
	case notSplit:
		b.lost(c, work, idlePause)
	case noGain:
		b.lost(c, work, min(firstPause<<b.pauses.Load(), idlePause))
	case gained:
		b.gained()
	}
}

// expects predicts a call's processor time in nanoseconds, or returns 0.
func (s *site) expects(work uint64) float64 {
	return math.Float64frombits(s.pace.Load()) * float64(work)
}
