package detpar

import "time"

const (
	// probeTime is how long the caller works alone to learn an iteration's cost.
	probeTime = 10 * time.Microsecond
	// leastOverlap is the goroutines that a split loop has to keep busy to count as a gain.
	leastOverlap = 1.1
	// With fewer than this many iterations for each worker, running the first
	// alone could cost a good share of the gain.
	fewTrips = 64
)

// A Loop is one execution of a site. Its iterations are numbered from 0.
type Loop struct {
	name    string
	site    *site
	config  *config
	work    uint64
	budget  int
	newLink func() link

	begun    time.Time
	inSeries bool // it follows another loop at once, and so is likely to be followed
	timing   *timing

	trips      int
	reached    int
	iteration  *variable
	undo       []*Footprint
	doubts     [][2]*Footprint // pairs that have yet to be found independent
	scratch    []*Scratch
	chains     int
	nudges     bool
	usesThread bool
	unordered  bool // iterations may be claimed in any order, and repeated
	grain      int  // the fewest iterations that keep tasks off each other's cache lines

	feed  *Feed // nil unless it is a pipe
	sinks []sink
	gates []*gate
}

// Begin starts an execution of the named site; its other arguments are those of
// Worth. If it reports false, the original loop is to run.
func Begin(name string, slot, trips, cost int) (*Loop, bool) {
	return begin(settings(), &sites[slot], name, uint64(trips)*uint64(cost))
}

func begin(c *config, s *site, name string, work uint64) (*Loop, bool) {
	if !s.admits(c, work) || s.repeats.Load() > 0 {
		return nil, false
	}
	budget := c.budget()
	if !s.shares(c, work) || !seatIsLikely(budget) {
		s.lost(c, work, idlePause)
		return nil, false
	}
	now := time.Now()
	return &Loop{name: name, site: s, config: c, work: work, budget: budget, newLink: newSummaryLink, begun: now, inSeries: inSeries(now)}, true
}

// Count sets the iterations from a loop header, and reports whether there are
// enough to share and the counter does not wrap around.
func (l *Loop) Count(c Counter) bool {
	n, ok := c.trips()
	l.Range(n)
	return ok && n > 1
}

// Range sets the number of iterations.
func (l *Loop) Range(n int) { l.trips = max(n, 0) }

// Guard runs checks that read the user's variables, and reports whether they
// hold. A check that panics, on a nil pointer say, does not hold.
func (l *Loop) Guard(holds func() bool) (ok bool) {
	defer func() {
		if !ok {
			_ = recover()
			l.site.wasted(l.config, l.work)
		}
	}()
	return holds()
}

// Nudge says that an iteration's parallel stage may never end, though an earlier one of the
// same task would leave the loop in its ordered stage. It must come before Run.
func (l *Loop) Nudge() { l.nudges = true }

// UsesThread says that the loop has to run as written if its caller has locked itself to a
// thread. It must come before Run or Feed.
func (l *Loop) UsesThread() { l.usesThread = true }

// Stop is how the sequential body says that iteration k left the loop.
func (l *Loop) Stop(k int) { l.reached = k }

// Reached returns the iteration that left the loop, or else the trip count.
func (l *Loop) Reached() int { return l.reached }

func (l *Loop) stopped() bool { return l.reached < l.trips }

// Sequential runs all iterations on the calling goroutine.
func (l *Loop) Sequential(body func(lo, hi int)) {
	l.reached = l.trips
	body(0, l.trips)
}

// Each is Run for a body with no exit and no ordered stage.
func (l *Loop) Each(body func(lo, hi int)) {
	l.unordered = l.undo == nil
	l.Run(body, nil)
}

// Run executes the loop, and returns or panics only when no task is running.
//
// body is the loop as written, over iterations lo to hi-1. It is called on the
// calling goroutine while nothing else runs: to time the loop, to repeat a task
// whose parallel stage panicked, and when a late guard fails.
//
// claim is called for each task, one at a time and in loop order, so it is where
// the task extends its chains. It returns the task's work. If it is nil, that is body.
func (l *Loop) Run(body func(lo, hi int), claim func(*Task) func()) {
	l.reached = l.trips
	p := probing{}
	if !l.config.forced() {
		p = l.probe(body)
	}
	for ; p.next < l.trips && !l.stopped() && !l.scratchIsReady(); p.next++ {
		body(p.next, p.next+1)
	}
	result := notSplit
	switch {
	case p.next == l.trips || l.stopped():
	case confined(l.usesThread, l.nudges) || !l.recalled(p.pace*float64(l.trips-p.next)):
		l.site.wasted(l.config, l.work)
		body(p.next, l.trips)
		noteEnd(time.Since(l.begun), l.config.forced()) // a series can afford a longer guard
		return
	default:
		l.share(body, claim, &p)
		// Tasks that overlap take more processor time than the loop takes time, guards and all.
		if result = noGain; float64(p.busy) > leastOverlap*float64(time.Since(l.begun)) {
			result = gained
		}
	}
	l.site.took(l.config, l.work, p.busy, result)
	noteEnd(p.busy, l.config.forced())
}

// share runs the remaining iterations with helpers.
func (l *Loop) share(body func(lo, hi int), claim func(*Task) func(), p *probing) {
	if l.timing = newTiming(l.config, l.begun); l.timing != nil {
		defer l.timing.end(l.config, l.name, "loop", l.inSeries)
	}
	if l.sweeps(*p) {
		s := newSweep(l, body, *p)
		s.run(p.next)
		p.busy += time.Duration(s.busy.Load())
		return
	}
	for p.next < l.trips && !l.stopped() {
		m := newTeam(l, body, claim, *p)
		next := m.run()
		*p = probing{next: next, busy: p.busy + m.busy}
	}
}

// probing is what is known of a loop before it is shared.
type probing struct {
	next  int           // iteration
	pace  float64       // the nanoseconds that one takes; 0 if unknown
	timed int           // iterations that this is trusted for
	busy  time.Duration // processor time so far
}

// probe runs iterations until the rest is known to pay for a helper.
func (l *Loop) probe(body func(lo, hi int)) (p probing) {
	expected, least := l.site.expects(l.work), float64(leastShared(l.inSeries))
	switch pace := expected / float64(l.trips); {
	case expected > least && l.inSeries:
		return probing{pace: pace, timed: l.trips} // the last step has timed it
	case expected > least:
		return probing{pace: pace, timed: int(min(float64(probeTime)/pace, float64(l.trips/fewTrips)))}
	case expected == 0 && l.trips < fewTrips*l.budget:
		return p
	}
	start := time.Now()
	for size := 1; p.next < l.trips && !l.stopped(); size = min(p.next, l.trips-p.next) {
		body(p.next, p.next+size)
		p.next, p.busy = p.next+size, time.Since(start)
		p.pace, p.timed = float64(p.busy)/float64(p.next), p.next
		if left := l.trips - p.next; p.busy >= probeTime && left > 1 && p.pace*float64(left) >= least {
			break
		}
	}
	return p
}
