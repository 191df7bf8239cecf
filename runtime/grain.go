package detpar

import "time"

// How large a call is shows only once it has run. So a run forks for as long as that costs
// less than it has saved, and stops at calls whose neighbours have turned out small.

const (
	// What forking is taken to cost.
	forkCost   = 400 * time.Nanosecond
	startCost  = 250 * time.Nanosecond
	helperCost = 3 * time.Microsecond

	// A run may spend this before it has saved anything: the first if the last run gained.
	trustedCredit = 2 * time.Millisecond
	doubtedCredit = 25 * time.Microsecond
	// It may also spend one part in this many of its time.
	timeShare = 256
	// Of that, this much less goes on checking guesses.
	checkShare = 4
	// And one part in this many of its gain, which is overstated: forking itself counts as work,
	// and costs more than it is taken to while caches are cold.
	gainShare = 4

	// A call is small if it is under leastGrain, or one part in grainShare of the
	// time so far. With enough others waiting to fill any gap, those are fillGrain and fillShare.
	leastGrain = 50 * time.Microsecond
	grainShare = 32
	fillGrain  = 500 * time.Microsecond
	fillShare  = 6
	// A last call is followed if those before it took this long, or else while credit lasts.
	leastSibling = 20 * time.Microsecond
	// Guesses are not relied on until a strand has this many calls.
	sureWidth = 8
	// Beyond this many workers the least grain grows, so that forks come no more often.
	forkers = 4

	// skippedForks is how many are turned down in a row once the credit has run out.
	skippedForks = 256

	// A forced run forks down to forcedDepth, and stops looking ahead after forcedSpend.
	forcedDepth = 8
	forcedSpend = 2 * time.Millisecond
)

// accounts say what a run has cost and saved. They change under the bag's lock.
type accounts struct {
	start   time.Time
	now     time.Duration // as of the last settle
	working int           // goroutines that are running the user's code

	credit, gain, spent time.Duration
}

func (a *accounts) openAccounts(trusted bool) {
	if a.start, a.working, a.credit = time.Now(), 1, doubtedCredit; trusted {
		a.credit = trustedCredit
	}
}

func (a *accounts) clock() time.Duration { return time.Since(a.start) }

func (a *accounts) settle() {
	now := a.clock()
	a.now, a.gain = now, a.gain+(now-a.now)*time.Duration(a.working-1)
}

func (a *accounts) setWorking(change int) {
	a.settle()
	a.working += change
}

func (a *accounts) solvent() bool { return a.spent < a.credit+a.gain/gainShare+a.now/timeShare }

func (a *accounts) gained() bool { return a.gain > a.spent*gainShare }

func (b *bag) charge(cost time.Duration) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.spent += cost
}

// large reports whether a call is expected to dwarf the cost of forking. That says nothing
// if it spends its time waiting.
func (b *bag) large(c Call) bool {
	elapsed := b.now * time.Duration(b.budget) / time.Duration(b.spread)
	least := max(leastGrain*time.Duration(Steps(b.spread, forkers)), elapsed/grainShare)
	if min(int(c.behind), b.offered) >= 2*b.spread {
		least = max(least, fillGrain, elapsed/fillShare)
	}
	return !b.calls.InOrder && c.guess >= least
}

// splits reports whether a recursive call is to go on in its twin.
func (s *strand) splits(c Call) bool {
	b := s.bag
	b.mu.Lock()
	defer b.mu.Unlock()
	b.spent += startCost
	if b.config.forced() {
		return b.spent < forcedSpend && (c.depth < forcedDepth && !s.chaos.on || s.chaos.on && s.chaos.next()%4 != 0)
	}
	b.settle()
	// A small first call says nothing about the last, if the tree leans that way.
	leans := c.last && (c.guess >= leastSibling || b.spent < b.credit/2)
	unsure := c.guess == 0 || leans || int(c.width) <= sureWidth || b.calls.InOrder
	return b.large(c) || b.solvent() && (unsure || b.spent < b.now/(timeShare*checkShare))
}

// forks reports whether calls are to be started ahead.
func (s *strand) forks(c Call) bool {
	if s.skip > 0 && c.depth == 1 {
		s.skip--
		return false
	}
	b := s.bag
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.config.forced() {
		return b.spent < 2*forcedSpend
	} else if b.settle(); b.large(c) || b.solvent() {
		return true
	}
	s.skip = skippedForks
	return false
}
