package machine

import (
	"sync"
	"sync/atomic"
)

// This file is both compiled into the test and loaded by it.

type cellPair struct {
	a, b int8
	next *cellPair
}

func split(n uint8) (high, low uint8) { return n >> 4, n & 15 }

// arithmetic uses every operator, with wrapping, signs, phis that swap, and calls.
func arithmetic(x, y uint64) uint64 {
	p := &cellPair{a: int8(x), b: int8(y), next: &cellPair{a: -3}}
	var table [4]uint8
	for i := 0; i < 5; i++ {
		x, y = y, x*31+y<<(x&127)
		p.a, p.b = p.b-p.a, -p.a*p.next.a
		high, low := split(uint8(x) | 3)
		table[y&3] += ^high &^ low
		less := p.a < p.b
		if less = !less; less || int32(x) >= int32(y) && p.next != nil {
			y += uint64(p.a)
		}
		if x > y && uint16(x) <= uint16(y) || p.b == 0 {
			x -= uint64(table[1])
		}
	}
	return x + y + uint64(table[0]) + uint64(table[3])
}

type counter struct {
	plain int
	mu    sync.Mutex
	n     atomic.Int32
}

func newCounter() *counter { return new(counter) }

func (c *counter) total() int { return c.plain + int(c.n.Load()) }

func (c *counter) racy()  { c.plain++ }
func (c *counter) lossy() { c.n.Store(c.n.Load() + 1) }
func (c *counter) added() { c.n.Add(1) }

func (c *counter) locked() {
	c.mu.Lock()
	c.plain++
	c.lossy()
	c.mu.Unlock()
}

func (c *counter) swapped() {
	for n := c.n.Load(); !c.n.CompareAndSwap(n, n+1); {
		n = c.n.Load()
	}
}

// Spawn is exported only to count as used.
func Spawn(c *counter) { go c.added() }
