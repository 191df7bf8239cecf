package summary

import (
	"sync"

	"github.com/detpar/detpar/runtime/internal/latch"
)

// A Link is one place in a chain. It has one holder for each signal that it is owed.
// Only holders call Extend, Clone and Signal, and different holders may do so at
// the same time. Anybody may call Wait and Ready at any time.
type Link struct {
	// word and slot are the flag that the link was given. It goes on standing for
	// the link after the link has sunk, so Wait never has to follow.
	word *word
	slot uint8

	// The rest, but for owed, belongs to the holder. Several holders share it under mu.
	extended bool
	height   uint8 // of the subtrees in the room that the next sinking makes
	eldest   bool  // the link came from another's first Extend
	owed     latch.Count
	mu       sync.Mutex
	sunk     *word // if not nil, the link now has this word's last flag
	room     *room
}

// New returns the only link of a new chain. It is owed one signal.
func New() *Link { return &Link{word: newRoot()} }

// Extend returns a new link immediately before l, which stays usable. It panics
// after l's last signal.
func (l *Link) Extend() *Link {
	if !l.owed.BeginExtend() {
		return l.extend() // the lock would be a quarter of a link's whole cost
	}
	l.mu.Lock()
	e := l.extend()
	l.mu.Unlock()
	return e
}

func (l *Link) extend() *Link {
	if l.room == nil {
		l.sink()
	}
	// The room goes to the link that looks like being extended next. A chain that
	// grows at its front is a line of eldest links, each extended once.
	atFront := l.eldest && !l.extended
	e, rest := l.room.take(atFront)
	if atFront {
		e.room, e.height = rest, l.height
		l.room, l.height = nil, 0
	} else {
		l.room = rest
	}
	e.eldest, l.extended = !l.extended, true
	return e
}

// sink makes room, by turning the link's flag into the summary of a new word.
func (l *Link) sink() {
	l.sunk = newWord(l.own())
	l.room = &room{word: l.sunk, hi: width - 1, height: l.height}
	if l.height < maxHeight {
		l.height = 2*l.height + 1
	}
}

// own returns the flag that the link's last signal is to clear.
func (l *Link) own() (*word, uint64) {
	if l.sunk != nil {
		return l.sunk, 1 << (width - 1)
	}
	return l.word, 1 << l.slot
}

// Clone makes l owed one more signal, so that it can have one more holder. It
// panics after l's last signal.
func (l *Link) Clone() { l.owed.Clone() }

// Signal gives l one of the signals that it is owed. It never waits for another
// link, and panics if no signal is owed.
func (l *Link) Signal() {
	if !l.owed.Signal() {
		return
	}
	for r := l.room; r != nil; r = r.outer {
		r.word.clear(r.mask())
	}
	w, bit := l.own()
	l.room, l.sunk = nil, nil
	w.clear(bit)
}

// Wait blocks until l and every earlier link have had all their signals. Each of
// those signals happens before Wait returns.
func (l *Link) Wait() { l.word.settle(through(1<<l.slot), true) }

// Ready reports whether Wait would return at once, and may say no while a Signal
// is under way. If it says yes, it orders memory as Wait does.
func (l *Link) Ready() bool { return l.word.settle(through(1<<l.slot), false) }
