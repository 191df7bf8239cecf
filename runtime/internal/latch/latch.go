package latch

import (
	"sync"
	"sync/atomic"
)

// Spins is how many times a waiter looks before it parks. That takes about as long
// as parking and being woken.
const Spins = 2000

// A Latch is a Count that goroutines can wait for.
type Latch struct {
	Count

	// A waiter sets gate and then reads the count; the last signal changes the
	// count and then reads gate. So at least one of them sees the other.
	gate atomic.Pointer[sync.WaitGroup]
}

// Signal counts a signal, and reports whether it was the last.
func (l *Latch) Signal() bool {
	if !l.Count.Signal() {
		return false
	}
	if gate := l.gate.Load(); gate != nil {
		gate.Done()
	}
	return true
}

// Wait blocks until the last signal has come.
func (l *Latch) Wait() {
	for i := 0; i < Spins; i++ {
		if l.Done() {
			return
		}
	}
	gate := new(sync.WaitGroup)
	gate.Add(1)
	if !l.gate.CompareAndSwap(nil, gate) {
		gate = l.gate.Load()
	}
	if !l.Done() {
		gate.Wait()
	}
}
