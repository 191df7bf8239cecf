package main

import (
	"fmt"
	"sync/atomic"
)

// A bag holds positive numbers, each in the first slot that was free.
type bag struct{ slots [size]atomic.Int64 }

func (b *bag) put(x int) {
	for i := 0; !b.slots[i].CompareAndSwap(0, int64(x)); {
		i++
	}
}

// take returns 0 if it finds nothing.
func (b *bag) take() int {
	for i := range b.slots {
		if x := b.slots[i].Swap(0); x != 0 {
			return int(x)
		}
	}
	return 0
}

// churn replaces a number with one that follows from it.
func (b *bag) churn(seed int) int {
	b.put(1 + mix(seed))
	b.put(1 + mix(b.take()))
	return b.take()
}

func churnEach(bags []bag, out []int) {
	for i := range bags {
		out[i] = bags[i].churn(i)
	}
}

// Each iteration has a bag of its own.
func churnEachIndependent(bags []bag, out []int) {
	//detpar:independent
	for i := range bags { // want "parallel"
		out[i] = bags[i].churn(i)
	}
}

func fill(b *bag) {
	for i := range size {
		b.put(1 + mix(i))
	}
}

func fillOrdered(b *bag) {
	for i := range size { // want "parallel"
		//detpar:ordered
		b.put(1 + mix(i))
	}
}

//detpar:off
func bags() {
	x, y := make([]int, size), make([]int, size)
	churnEach(make([]bag, size), x)
	churnEachIndependent(make([]bag, size), y)
	fmt.Println("bags:", x, y)

	var a, b bag
	fill(&a)
	fillOrdered(&b)
	for x := a.take(); x != 0; x = a.take() {
		fmt.Print(x-b.take(), " ")
	}
	fmt.Println()
}
