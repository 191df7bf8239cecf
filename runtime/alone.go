package detpar

import "time"

// An Alone is an execution for which there is no helper, of a loop whose generated copy is faster
// than the original even so. It allocates nothing.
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
	if !s.admits(c, work) || seatIsLikely(c.budget()) {
		return Alone{}, false
	}
	return Alone{s, work, time.Now()}, true
}

// End says that the copy has run.
func (a Alone) End() {
	if time.Since(a.start) < warmPays {
		a.site.wasted(settings(), a.work)
	}
}
