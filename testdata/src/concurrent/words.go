package main

import (
	"fmt"
	"sync/atomic"
)

// A word takes part in multi-word compare-and-swaps. It points to the latest change that has
// claimed it, and its value follows from how that change's swap ended.
type word struct{ latest atomic.Pointer[change] }

type change struct {
	at       *word
	from, to int
	swap     *swap
}

type swap struct {
	changes []*change // in one order for all swaps, so that helping ends
	state   atomic.Int32
}

const (
	undecided = iota
	succeeded
	failed
)

// settled returns a word's latest change and its value, after helping any swap but own to its end.
func (w *word) settled(own *swap) (*change, int) {
	c := w.latest.Load()
	switch {
	case c == nil:
		return nil, 0
	case c.swap != own && c.swap.finish():
		return c, c.to
	}
	return c, c.from
}

func (w *word) load() int {
	_, value := w.settled(nil)
	return value
}

// finish may be called by any number of goroutines, and reports whether the swap was made.
func (s *swap) finish() bool {
	for i := 0; i < len(s.changes) && s.state.Load() == undecided; {
		c := s.changes[i]
		switch old, value := c.at.settled(s); {
		case old == c:
			i++
		case value != c.from:
			s.state.CompareAndSwap(undecided, failed)
		case s.state.Load() == undecided:
			c.at.latest.CompareAndSwap(old, c)
		}
	}
	s.state.CompareAndSwap(undecided, succeeded)
	return s.state.Load() == succeeded
}

// transfer moves an amount from a word to a later one in one step.
func transfer(a, b *word, amount int) {
	for {
		s, x, y := new(swap), a.load(), b.load()
		s.changes = []*change{{a, x, x - amount, s}, {b, y, y + amount, s}}
		if s.finish() {
			return
		}
	}
}

func shuffle(accounts []word, n int) {
	for i := range n {
		y := mix(i)
		transfer(&accounts[y%2], &accounts[2+y%3], y)
	}
}

func shuffleOrdered(accounts []word, n int) {
	for i := range n { // want "parallel"
		y := mix(i)
		//detpar:ordered
		transfer(&accounts[y%2], &accounts[2+y%3], y)
	}
}

//detpar:off
func words() {
	a, b := make([]word, 5), make([]word, 5)
	beside(func() { shuffle(a, size) }, func() { shuffle(a, size) })
	beside(func() { shuffle(b, size) }, func() { shuffleOrdered(b, size) })
	fmt.Print("multi-word compare-and-swap:")
	for i := range a {
		fmt.Print(" ", a[i].load(), "=", b[i].load())
	}
	fmt.Println()
}
