package detpar

import "time"

// alonePays is the least time that hides the cost of getting to a copy and timing it.
const alonePays = 2 * time.Microsecond

// An Alone is an execution for which no helper is free or pays, of a loop whose generated copy is
// faster than the original even so. It allocates nothing.
type Alone struct {
	site  *site
	work  uint64
	start time.Time
}

// BeginAlone takes the arguments of Worth, and reports whether the copy is to run by itself.
func BeginAlone(slot, trips, cost int) (Alone, bool) {
	return beginAlone(settings(), &sites[slot], uint64(trips)*uint64(cost))
}

func beginAlone(c *config, s *site, work uint64) (Alone, bool) {
	if !s.hasCopy.Load() {
		s.hasCopy.Store(true)
	}
	if !s.admits(c, work) {
		return Alone{}, false
	}
	if s.shares(c, work) {
		if seatIsLikely(c.budget()) {
			return Alone{}, false
		}
		s.wasted(c, work) // asking for the budget takes a lock that all cores share
	}
	return Alone{s, work, time.Now()}, true
}

// End says that the copy has run.
func (a Alone) End() {
	if time.Since(a.start) < alonePays {
		a.site.lost(settings(), a.work, idlePause)
	}
}
