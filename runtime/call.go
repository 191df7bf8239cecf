package detpar

import "time"

// Resources is a set of chains, one bit for each. A task holds a chain until it has
// signalled it.
//
// Bit 0 is control. A task holds that while it may touch anything shared, panic or never
// end, and so a writer waits for nothing else. Each other bit stands for some memory: it is
// held by who may write that, and waited for by who reads it.
type Resources uint8

const (
	control      Resources = 1
	allResources           = ^Resources(0)

	// maxDepth bounds the frames of twins, which are larger than the originals'.
	maxDepth = 10_000
)

// A Call is what a twin takes besides the original's arguments: its links, and what is
// known of its size.
type Call struct {
	strand *strand
	base   *Fork     // the innermost that was open on entry
	keep   Resources // what the callers will still use
	depth  int32
	width  int32         // about how many calls like it the strand has; 0 for its first
	behind int32         // calls that its strand has started and that come after it
	guess  time.Duration // 0 if there is none
	last   bool          // of its fork's calls
	leaf   bool
}

// Begun reports whether the twin is to run.
func (c Call) Begun() bool { return c.strand != nil }

// Task returns what polls for cancellation.
func (c Call) Task() *Task { return &c.strand.Task }

// Sure reports whether the original would have made this call too, so that it need not poll.
func (c Call) Sure() bool { return c.strand.waited&control != 0 }

// Wait blocks until all earlier tasks have signalled the chains, and then sees their
// writes. If one of them left or panicked, the task is abandoned instead.
func (c Call) Wait(r Resources) {
	if s := c.strand; r&^s.waited != 0 || s.tape != nil {
		s.tape.note(waited, nil)
		s.wait(r)
		s.tape.resume()
	}
}

// Signal says that the function is done with the chains. It never blocks, and needs no Wait
// before it. Whatever a task has not signalled by its end is signalled then.
func (c Call) Signal(r Resources) {
	c.strand.chaos.delay()
	if c.strand.bag.signal(c.strand.own, r&^c.keep); r&^c.keep&control != 0 {
		c.strand.tape.note(signalled, nil)
	}
}

// Keep returns the Call for a callee, which is not to signal those chains.
func (c Call) Keep(r Resources) Call {
	c.keep |= r
	return c
}

// Early runs a call that changes nothing ahead of its statement's Wait, and reports whether
// it returned. If not, the statement makes the call again, and so panics in its own order.
func (c Call) Early(call func()) bool {
	returned := tried(call)
	c.strand.Poll()
	return returned
}

func tried(f func()) (returned bool) {
	_, panicked := caught(f)
	return !panicked
}

// Enter starts a twin that forks or recurses. Unless the result is a [Call.Leaf], the twin
// must defer [Call.Leave].
func (c Call) Enter() Call {
	c.strand.entries++
	c.base, c.depth = c.strand.fork, c.depth+1
	c.leaf = c.depth > 1 && (c.leaf || c.depth > maxDepth || !c.strand.splits(c))
	return c
}

// Leaf reports whether the call is better run by the copy with no hooks.
func (c Call) Leaf() bool { return c.leaf }

// Close closes the forks that the function has open.
func (c Call) Close() {
	for c.strand.fork != c.base {
		c.strand.fork.Close()
	}
}

// Leave is Close for the end of the function.
func (c Call) Leave() {
	if c.Close(); c.depth == 1 {
		c.strand.bag.end()
	}
}
