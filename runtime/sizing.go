package detpar

import "time"

// How much work pays for a goroutine, and how it is cut into tasks. The model in
// internal/forecast follows these rules, and a test holds it to them.

const (
	// helperPays is the least remaining work that covers waking a helper, and warmPays the
	// same for one that is waiting.
	helperPays = 140 * time.Microsecond
	warmPays   = 20 * time.Microsecond

	// taskTime hides the microsecond that a task costs; shortTask is the least worth cutting,
	// at the end of a loop.
	taskTime  = 250 * time.Microsecond
	shortTask = 10 * time.Microsecond

	// A sweep is for at most longestSweep of work for each goroutine, and its claims cost less.
	longestSweep = 2 * time.Millisecond
	leastClaim   = 1500 * time.Nanosecond

	// Beyond this many goroutines tasks get longer, so that claims come no more often.
	claimers = 16

	// maxTask bounds the iterations whose values one task buffers or saves.
	maxTask = 1 << 14
)

func leastShared(inSeries bool) time.Duration {
	if inSeries {
		return warmPays
	}
	return helperPays
}

// crew returns the goroutines that some nanoseconds of work pay for; 0 means unknown.
func crew(work float64, budget int, inSeries bool) int {
	if work == 0 {
		return budget
	}
	return int(min(max(2*work/float64(leastShared(inSeries)), 2), float64(budget)))
}

func longestTask(workers int) float64 { return float64(taskTime) * max(1, float64(workers)/claimers) }

// taskSpan returns the nanoseconds that the next task should take, given those that are left.
// Tasks shrink towards the end, so that all finish together.
func taskSpan(left float64, workers int) float64 {
	return min(max(left/float64(2*workers), float64(shortTask)), longestTask(workers))
}

func (m *team) nextSize() int {
	l := m.loop
	left, most := l.trips-m.next, maxTask
	if l.unordered {
		most = MaxInt / 8
	}
	size := 1
	switch {
	case l.config.mode == modeChaos:
		size = m.chaos.size(l.trips)
	case l.config.mode == modeForce:
		size = l.trips / (4 * l.budget)
	case m.pace > 0:
		// Grow gradually, in case the iterations timed so far were the cheap ones.
		span := taskSpan(m.pace*float64(left), m.crew)
		size = int(min(span/m.pace, float64(4*min(m.size, most))))
		fallthrough
	default:
		size = max(size, min(l.grain, left/(2*m.crew)))
	}
	return max(1, min(size, left, most))
}

// helperWanted may raise the crew, since the rest can turn out heavier than the start.
func (m *team) helperWanted() bool {
	l := m.loop
	wanted := crew(m.pace*float64(l.trips-m.next), l.budget, l.inSeries)
	if l.config.forced() {
		wanted = l.budget
	}
	m.crew = max(m.crew, wanted)
	return m.seats < wanted
}
