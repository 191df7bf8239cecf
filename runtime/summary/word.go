package summary

import (
	"sync"
	"sync/atomic"
)

const (
	lastSlot  = 62
	parkedBit = 1 << 63

	// spins is roughly the cost of parking and waking, in loads.
	spins = 2000
)

// A word is one node of the tree.
type word struct {
	// Bits 0 to lastSlot are flags, earliest first, set while a signal is owed.
	// parkedBit is set, under mu, while parked is not empty. Sharing the word
	// means that a signal either sees the waiter or is seen by it.
	bits atomic.Uint64

	// above is the flag that summarises this word, or nil at the root.
	above atomic.Pointer[flag]

	mu     sync.Mutex
	parked []waiter
}

type waiter struct {
	mask uint64
	wake chan struct{}
}

// A flag names one bit of a word. It is never changed once published.
type flag struct {
	word *word
	slot uint8
}

func (f *flag) before() uint64  { return 1<<f.slot - 1 }
func (f *flag) through() uint64 { return 2<<f.slot - 1 }

// clear clears the flag and reports whether that emptied its word.
func (f *flag) clear() bool {
	bits := f.word.bits.Add(-(uint64(1) << f.slot))
	if bits&parkedBit != 0 {
		f.word.release(false)
	}
	return bits&^parkedBit == 0
}

// summary returns the flag that summarises w. It first bypasses ancestors whose
// only set flag is their last: nobody in them is later than w or still owed.
func (w *word) summary() *flag {
	above := w.above.Load()
	f := above
	for f != nil && f.slot == lastSlot && f.word.bits.Load()&f.before() == 0 {
		f = f.word.above.Load()
	}
	if f != above {
		w.above.CompareAndSwap(above, f)
	}
	return f
}

// await waits for the flags in mask and reports whether they are clear. It gives
// up if a link of this word sinks; moved covers one that sank before it parked.
func (w *word) await(mask uint64, moved func() bool) bool {
	for i := 0; i < spins; i++ {
		if w.bits.Load()&mask == 0 {
			return true
		}
	}
	w.mu.Lock()
	for {
		bits := w.bits.Load()
		if bits&mask == 0 || moved() {
			w.mu.Unlock()
			return bits&mask == 0
		}
		if w.bits.CompareAndSwap(bits, bits|parkedBit) {
			break
		}
	}
	wake := make(chan struct{})
	w.parked = append(w.parked, waiter{mask, wake})
	w.mu.Unlock()
	<-wake
	return w.bits.Load()&mask == 0
}

// release wakes the waiters whose flags are clear, or all of them.
func (w *word) release(all bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if len(w.parked) == 0 {
		return
	}
	bits := w.bits.Load()
	kept := w.parked[:0]
	for _, p := range w.parked {
		if all || bits&p.mask == 0 {
			close(p.wake)
		} else {
			kept = append(kept, p)
		}
	}
	w.parked = kept
	if len(kept) == 0 {
		w.bits.Add(parkedBit) // the top bit, so adding it clears it
	}
}
