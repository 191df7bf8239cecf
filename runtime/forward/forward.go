// Package forward hands out places in a chain of barriers, earliest first.
//
// A barrier's Extend makes a link before another. That suits recursion, but work
// that arrives in order needs a link after all others. A [Chain] gives it one, and
// a [Shared] does so for a resource whose readers may overlap. Both work on either
// barrier: pass summary.New or chain.New.
//
// The order of the calls is the order of the places, so they must not overlap.
// Make them on one goroutine, or while holding a turn in another chain.
package forward

// A Link is a barrier's link, where L is its own type.
type Link[L any] interface {
	Extend() L
	Signal()
	Wait()
}

// A Chain is a queue of places, each after all earlier ones.
type Chain[L Link[L]] struct {
	last L // the latest place's
	end  L // never signalled, so that it can always be extended
}

// New returns an empty chain of the links that newLink makes.
func New[L Link[L]](newLink func() L) *Chain[L] {
	end := newLink()
	start := end.Extend()
	start.Signal()
	return &Chain[L]{last: start, end: end}
}

// Next takes the next place. Waiting on earlier waits for all places taken before;
// own is owed one signal, whether or not its holder has waited.
func (c *Chain[L]) Next() (earlier, own L) {
	earlier, c.last = c.last, c.end.Extend()
	return earlier, c.last
}

// Last returns the link that waits for all places taken so far.
func (c *Chain[L]) Last() L { return c.last }
