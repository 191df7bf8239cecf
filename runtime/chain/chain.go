// Package chain is a barrier for work that has a logical order, built as a list.
//
// A [Link] is one place in a chain. [Link.Extend] makes a new link just before
// an unfinished one, [Link.Signal] finishes a link, in any order and without
// waiting, and [Link.Wait] returns once a link and all earlier links are finished.
//
// Each link points to an earlier one, and Wait walks back over them, which takes
// linear time. A finished link is freed once a call on a later link has passed it.
// Package summary has the same contract, a faster Wait, and frees without help.
//
// # Invariant
//
// Every unfinished link that is earlier than l can be reached from l. Extend keeps
// that true, because whatever is later than the link extended already reaches it.
// Unlinking does too, because a finished link is never extended.
package chain

import (
	"sync/atomic"

	"github.com/detpar/detpar/runtime/internal/latch"
)

// A Link is one place in a chain. It has one holder for each signal that it is owed.
// Only holders call Extend, Clone and Signal, and different holders may do so at
// the same time. Anybody may call Wait and Ready at any time.
type Link struct {
	latch   latch.Latch
	earlier atomic.Pointer[Link]
}

// New returns the only link of a new chain. It is owed one signal.
func New() *Link { return new(Link) }

// Extend returns a new link immediately before l, which stays usable. It panics
// after l's last signal.
func (l *Link) Extend() *Link {
	l.latch.BeginExtend()
	for {
		old, e := l.earlier.Load(), new(Link)
		if p := unfinished(old); p != nil {
			e.earlier.Store(p)
		}
		if l.earlier.CompareAndSwap(old, e) {
			return e
		}
	}
}

// Clone makes l owed one more signal, so that it can have one more holder. It
// panics after l's last signal.
func (l *Link) Clone() { l.latch.Clone() }

// Signal gives l one of the signals that it is owed. It never waits, and panics
// if none is owed.
func (l *Link) Signal() {
	if l.latch.Signal() {
		l.trim() // so that links are freed even if nobody waits
	}
}

// Wait blocks until l and every earlier link have had all their signals. Each of
// those signals happens before Wait returns.
func (l *Link) Wait() {
	for p := l; p != nil; p = l.trim() {
		p.latch.Wait()
	}
}

// Ready reports whether Wait would return at once. If so, it orders memory as
// Wait does.
func (l *Link) Ready() bool { return l.latch.Done() && l.trim() == nil }

// trim unlinks the finished links just before l, which must be finished itself,
// and returns the link before them.
func (l *Link) trim() *Link {
	old := l.earlier.Load()
	p := unfinished(old)
	if p != old {
		l.earlier.CompareAndSwap(old, p)
	}
	return p
}

// unfinished returns the latest unfinished link that is not after l, or nil.
func unfinished(l *Link) *Link {
	for l != nil && l.latch.Done() {
		l = l.earlier.Load()
	}
	return l
}
