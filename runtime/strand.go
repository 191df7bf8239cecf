package detpar

import (
	"container/list"
	"math/bits"
)

// links has one entry for each chain in use. A nil link is signalled.
type links []link

func (l links) signal(r Resources) (some bool) {
	for i, one := range l {
		if one != nil && r>>i&1 != 0 {
			l[i], some = nil, true
			one.Signal()
		}
	}
	return some
}

// A strand is a goroutine's part in a run: the function's own call, or one that a helper
// has taken, with all the later calls that it gets to first.
type strand struct {
	Task
	bag *bag

	// What it has forked is over before it goes on, so it only ever waits for what came
	// before its start.
	earlier links
	waited  Resources
	own     links // of the code that it is running

	place   *list.Element // of that code, if the bag is in order
	tape    *tape         // likewise, if times are recorded
	fork    *Fork         // the innermost that is open; changed under the bag's lock
	entries int           // twins that it has entered
	skip    int           // forks to turn down without looking at the clock
}

func (s *strand) wait(r Resources) {
	s.chaos.delay()
	if r&control != 0 {
		r, s.waited = control, allResources
	}
	for i, earlier := range s.earlier {
		if earlier != nil && r>>i&1 != 0 && !earlier.Ready() {
			s.bag.await(earlier)
		}
	}
	s.waited |= r
	s.Poll()
}

// cancel abandons the strand and all that it has forked. The bag must be locked.
func (s *strand) cancel() {
	for todo := []*strand{s}; len(todo) > 0; todo = todo[1:] {
		todo[0].cancelled.Store(true)
		for k := todo[0].fork; k != nil; k = k.outer {
			todo = append(todo, k.withdraw()...)
		}
	}
}

func chainCount(r Resources) int { return bits.Len8(uint8(r)) }
