package summary

import "sync/atomic"

// A Link is one place in a chain. Any number of goroutines may call Wait and
// Ready at once; Extend and Signal belong to the goroutine that holds the link.
type Link struct {
	// at changes only in Extend, when the link sinks into a word of its own.
	at    atomic.Pointer[flag]
	first flag // at's first target, so that a link is one allocation

	room      uint8 // free slots just below the link's own
	extended  bool
	signalled atomic.Bool
}

// New returns the only link of a new chain.
func New() *Link {
	w := &word{}
	w.bits.Store(1 << lastSlot)
	return newLink(flag{w, lastSlot}, lastSlot)
}

func newLink(f flag, room uint8) *Link {
	l := &Link{first: f, room: room}
	l.at.Store(&l.first)
	return l
}

// Extend returns a new link immediately before l, which stays usable.
// It panics if l has been signalled.
func (l *Link) Extend() *Link {
	if l.signalled.Load() {
		panic("summary: Extend after Signal")
	}
	if l.room == 0 {
		l.sink()
	}
	at := l.at.Load()

	// The free slots go to whichever link looks like being extended next. A
	// chain grown at its front extends each link once, and a chain grown at its
	// end extends the same link again and again.
	var slot, room uint8
	if l.extended {
		slot = at.slot - l.room
		l.room--
	} else {
		slot, room = at.slot-1, l.room-1
		l.room, l.extended = 0, true
	}
	at.word.bits.Add(1 << slot)
	return newLink(flag{at.word, slot}, room)
}

// sink turns the link's flag into the summary of a new word, and moves the link
// to the end of that word.
func (l *Link) sink() {
	old := l.at.Load()
	w := &word{}
	w.bits.Store(1 << lastSlot)
	w.above.Store(&flag{old.word, old.slot})
	l.at.Store(&flag{w, lastSlot})
	l.room = lastSlot

	// The old flag may be bypassed and so never cleared: its waiters must follow.
	old.word.release(true)
	old.word.summary()
}

// Signal marks l as done. It never waits for another link, and panics if l has
// been signalled before.
func (l *Link) Signal() {
	if l.signalled.Swap(true) {
		panic("summary: link signalled twice")
	}
	for f := l.at.Load(); f != nil && f.clear(); {
		f = f.word.above.Load()
	}
}

// Wait blocks until l and every earlier link have been signalled. Each of those
// signals happens before Wait returns.
func (l *Link) Wait() {
	at := l.at.Load()
	for !at.word.await(at.through(), func() bool { return l.at.Load() != at }) {
		at = l.at.Load()
	}
	for f := at.word.summary(); f != nil; f = f.word.summary() {
		for !f.word.await(f.before(), func() bool { return false }) {
			continue // woken for a link that moved
		}
	}
}

// Ready reports whether Wait would return at once. If so, it orders memory as
// Wait does.
func (l *Link) Ready() bool {
	// A link that has moved since this load is unsignalled or was a moment ago.
	at := l.at.Load()
	if at.word.bits.Load()&at.through() != 0 {
		return false
	}
	for f := at.word.summary(); f != nil; f = f.word.summary() {
		if f.word.bits.Load()&f.before() != 0 {
			return false
		}
	}
	return true
}
