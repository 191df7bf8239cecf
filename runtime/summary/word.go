package summary

import (
	"sync/atomic"

	"github.com/detpar/detpar/runtime/internal/latch"
)

// width is the number of flags in a word, from 2 to 64.
const width = 64

// A word is one node of the tree.
type word struct {
	// The lowest bit is the earliest flag. A set flag has something unfinished.
	flags atomic.Uint64
	// above summarises this word; it is nil only at the root.
	above atomic.Pointer[flag]
	// first says that all links before this word are finished.
	first atomic.Bool
	queue queue
}

// A flag names one bit of a word. It is never changed once published.
type flag struct {
	word *word
	bit  uint64
}

func before(bit uint64) uint64  { return bit - 1 }
func through(bit uint64) uint64 { return bit<<1 - 1 }

// newRoot returns a word whose flag 0 is for a chain's last link. Nobody clears the
// others, so no signal or waiter ever tries to go above it.
func newRoot() *word {
	w := new(word)
	w.flags.Store(0b111)
	w.first.Store(true)
	return w
}

func newWord(parent *word, bit uint64) *word {
	w := new(word)
	w.flags.Store(1<<width - 1)
	w.above.Store(&flag{parent, bit})
	return w
}

// clear clears flags that are set, and the summary of each word that it empties.
func (w *word) clear(mask uint64) {
	for {
		left := w.flags.Add(-mask)
		w.queue.wake(left)
		if left != 0 {
			if left&(left-1) == 0 { // just one, which happens once to a word
				w.bypass()
			}
			return
		}
		above := w.above.Load()
		w, mask = above.word, above.bit
	}
}

// bypass skips the ancestors that have nothing left but w. Otherwise a chain that
// nests ever deeper would keep a word for every level.
func (w *word) bypass() {
	var skipped *words
	top := w.above.Load()
	for top.word.flags.Load() == top.bit {
		skipped = &words{w, skipped}
		w = top.word
		top = w.above.Load()
	}
	for ; skipped != nil; skipped = skipped.next {
		skipped.word.above.Store(top)
	}
}

type words struct {
	word *word
	next *words
}

// settle reports whether the flags in mask, which are the word's earliest, and all
// links before the word are finished. If wait is set, it waits until they are.
func (w *word) settle(mask uint64, wait bool) bool {
	for at := w; ; {
		flags := at.flags.Load()
		for looks := 1; blocks(flags, mask); looks++ {
			if !wait {
				return false
			}
			if looks == latch.Spins {
				at.park(mask)
			}
			flags = at.flags.Load()
		}
		passed := flags&mask == 0
		if passed && at.first.Load() {
			if at != w {
				w.markFirst()
			}
			return true
		}
		above := at.above.Load()
		if at = above.word; passed {
			mask = before(above.bit)
		} else {
			mask = through(above.bit) // all that is left here is in mask, so wait for its summary
		}
	}
}

// markFirst spares later waiters the climb that one has just finished.
func (w *word) markFirst() {
	for !w.first.Swap(true) {
		w = w.above.Load().word
	}
}
