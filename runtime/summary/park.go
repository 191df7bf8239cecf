package summary

import (
	"sync"
	"sync/atomic"
)

// A queue holds the goroutines that are parked on one word.
type queue struct {
	// A waiter sets used and then reads the flags; a signal changes the flags and
	// then reads used. So at least one of them sees the other.
	used atomic.Bool

	mu     sync.Mutex
	parked *waiter
}

type waiter struct {
	mask  uint64
	woken sync.WaitGroup
	next  *waiter
}

// blocks reports whether a waiter for mask has to stay at a word. It does not stay
// for the word's last flags, since those may be bypassed.
func blocks(flags, mask uint64) bool { return flags&mask != 0 && flags&^mask != 0 }

// park returns once the word's flags no longer block a waiter for mask.
func (w *word) park(mask uint64) {
	q, me := &w.queue, &waiter{mask: mask}
	me.woken.Add(1)
	q.mu.Lock()
	q.used.Store(true)
	if !blocks(w.flags.Load(), mask) {
		q.mu.Unlock()
		return
	}
	me.next, q.parked = q.parked, me
	q.mu.Unlock()
	me.woken.Wait()
}

// wake lets go the waiters that these flags do not block.
func (q *queue) wake(flags uint64) {
	if q.used.Load() {
		q.release(flags)
	}
}

func (q *queue) release(flags uint64) {
	q.mu.Lock()
	for at := &q.parked; *at != nil; {
		if p := *at; blocks(flags, p.mask) {
			at = &p.next
		} else {
			*at = p.next
			p.woken.Done()
		}
	}
	q.mu.Unlock()
}
