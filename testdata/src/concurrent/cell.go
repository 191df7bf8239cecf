package main

import "fmt"

// A cell is a value that one goroutine owns, and serves over channels.
type cell struct {
	gets, sets chan int
	closed     chan struct{}
}

func newCell(value int) *cell {
	c := &cell{make(chan int), make(chan int), make(chan struct{})}
	go func() {
		for {
			select {
			case c.gets <- value:
			case value = <-c.sets:
			case <-c.closed:
				return
			}
		}
	}()
	return c
}

func (c *cell) get() int  { return <-c.gets }
func (c *cell) set(x int) { c.sets <- x }

func accumulate(c *cell, n int) {
	for i := range n {
		y := mix(i)
		c.set((c.get()*7 + y) % 1000003)
	}
}

func accumulateOrdered(c *cell, n int) {
	for i := range n { // want "parallel"
		y := mix(i)
		//detpar:ordered
		c.set((c.get()*7 + y) % 1000003)
	}
}

func publish(c *cell, n int) {
	for i := range n {
		c.sets <- mix(i)
	}
}

func publishOrdered(c *cell, n int) {
	for i := range n { // want "parallel"
		//detpar:ordered
		c.sets <- mix(i)
	}
}

func offset(c *cell, n int) (sum int) {
	for i := range n {
		base := c.get()
		sum += mix(i + base)
	}
	return sum
}

// Nobody sets the cell meanwhile.
func offsetPure(c *cell, n int) (sum int) {
	for i := range n { // want "parallel"
		//detpar:pure
		base := c.get()
		sum += mix(i + base)
	}
	return sum
}

// For all that detpar knows, whoever serves the cell reads out.
func offsetIntoMemory(c *cell, out []int) {
	for i := range out {
		//detpar:pure
		base := c.get()
		out[i] = mix(i + base)
	}
}

//detpar:off
func cells() {
	a, b := newCell(1), newCell(1)
	defer close(a.closed)
	defer close(b.closed)
	accumulate(a, size)
	accumulateOrdered(b, size)
	fmt.Println("served cell:", a.get(), b.get())

	publish(a, size)
	publishOrdered(b, size)
	out := make([]int, 3)
	offsetIntoMemory(a, out)
	fmt.Println(offset(a, size), offsetPure(b, size), out)
}
