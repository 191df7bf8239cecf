package main

import (
	"fmt"
	"runtime"
	"sync/atomic"
	"time"
)

// A spinLock is taken by compare-and-swap.
type spinLock struct{ held atomic.Bool }

func (l *spinLock) lock() {
	for !l.held.CompareAndSwap(false, true) {
		runtime.Gosched()
	}
}

func (l *spinLock) unlock() { l.held.Store(false) }

// A ticketLock is taken in the order of asking.
type ticketLock struct{ next, serving uint32 }

func (l *ticketLock) lock() {
	ticket := atomic.AddUint32(&l.next, 1) - 1
	for atomic.LoadUint32(&l.serving) != ticket {
		runtime.Gosched()
	}
}

func (l *ticketLock) unlock() { atomic.AddUint32(&l.serving, 1) }

// A journal's digest depends on the order of its entries.
type journal struct {
	spinLock
	digest int
}

func (j *journal) record(x int) {
	j.lock()
	j.digest = (j.digest*7 + x) % 1000003
	j.unlock()
}

func (j *journal) read() int {
	j.lock()
	defer j.unlock()
	return j.digest
}

func recordAll(j *journal, n int) {
	for i := range n {
		j.record(mix(i))
	}
}

func recordAllOrdered(j *journal, n int) {
	for i := range n { // want "parallel"
		//detpar:ordered
		j.record(mix(i))
	}
}

// The lock is taken in the loop's own text.
func fold(l *ticketLock, digest *int, n int) {
	for i := range n {
		y := mix(i)
		l.lock()
		*digest = (*digest*7 + y) % 1000003
		l.unlock()
	}
}

func foldOrdered(l *ticketLock, digest *int, n int) {
	for i := range n { // want "parallel"
		y := mix(i)
		//detpar:ordered
		l.lock()
		*digest = (*digest*7 + y) % 1000003
		//detpar:ordered
		l.unlock()
	}
}

// The loop spins on the word itself, and backs off.
func scale(word *atomic.Int64, n int) {
	for i := range n {
		y := int64(mix(i))
		for old := word.Load(); !word.CompareAndSwap(old, (old*7+y)%1000003); old = word.Load() {
			time.Sleep(time.Microsecond)
		}
	}
}

func scaleOrdered(word *atomic.Int64, n int) {
	for i := range n { // want "parallel"
		y := int64(mix(i))
		//detpar:ordered
		for old := word.Load(); !word.CompareAndSwap(old, (old*7+y)%1000003); old = word.Load() {
			time.Sleep(time.Microsecond)
		}
	}
}

//detpar:off
func locks() {
	var a, b journal
	recordAll(&a, size)
	beside(func() { b.read() }, func() { recordAllOrdered(&b, size) })
	fmt.Println("compare-and-swap lock:", a.read(), b.read())

	var l ticketLock
	var c, d int
	fold(&l, &c, size)
	beside(func() { l.lock(); l.unlock() }, func() { foldOrdered(&l, &d, size) })
	fmt.Println("ticket lock:", c, d, l.serving)

	var e, f atomic.Int64
	scale(&e, size)
	scaleOrdered(&f, size)
	fmt.Println("compare-and-swap:", e.Load(), f.Load())
}
