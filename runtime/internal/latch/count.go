// Package latch is the part of a link that does not depend on its place in a
// chain: the signals that it is owed, and a way to wait for the last of them.
package latch

import (
	"math"
	"sync/atomic"
)

// A Count is the signals that a link is owed. The zero Count is owed one.
type Count struct {
	// One less than what is owed, so that a new link needs no atomic store.
	extra atomic.Int32
}

// Done reports whether the last signal has come.
func (c *Count) Done() bool { return c.extra.Load() < 0 }

// Signal counts a signal, and reports whether it was the last.
func (c *Count) Signal() bool {
	extra := c.extra.Add(-1)
	if extra < -1 {
		panic("barrier: one Signal too many: a link is owed one signal, and one more for each Clone")
	}
	return extra < 0
}

// Clone makes one more signal owed.
func (c *Count) Clone() {
	// Not Add: a finished link must never look unfinished, even after misuse.
	for {
		extra := c.extra.Load()
		if extra < 0 {
			panic("barrier: Clone after the link's last signal")
		}
		if extra == math.MaxInt32 {
			panic("barrier: Clone overflows the count of signals owed")
		}
		if c.extra.CompareAndSwap(extra, extra+1) {
			return
		}
	}
}

// BeginExtend panics if it is too late to extend the link. It reports whether the
// link has other holders; if not, it gets none until the caller clones it.
func (c *Count) BeginExtend() (shared bool) {
	extra := c.extra.Load()
	if extra < 0 {
		panic("barrier: Extend after the link's last signal")
	}
	return extra > 0
}
