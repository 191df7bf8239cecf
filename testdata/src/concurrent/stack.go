package main

import (
	"fmt"
	"runtime"
	"sync/atomic"
)

// A stack is lock-free. A push and a pop that lose the race for its top may meet at the
// offer instead, and eliminate each other.
type stack[T any] struct{ top, offer atomic.Pointer[frame[T]] }

type frame[T any] struct {
	value T
	below *frame[T]
}

func (s *stack[T]) push(value T) {
	for {
		f := &frame[T]{value, s.top.Load()}
		if s.top.CompareAndSwap(f.below, f) {
			return
		}
		if s.offer.CompareAndSwap(nil, f) {
			runtime.Gosched()
			if !s.offer.CompareAndSwap(f, nil) {
				return
			}
		}
	}
}

func (s *stack[T]) pop() (value T, ok bool) {
	for {
		f := s.top.Load()
		if f == nil {
			return value, false
		} else if s.top.CompareAndSwap(f, f.below) {
			return f.value, true
		} else if f = s.offer.Swap(nil); f != nil {
			return f.value, true
		}
	}
}

func pushAll(s *stack[int], n int) {
	for i := range n {
		s.push(mix(i))
	}
}

func pushAllOrdered(s *stack[int], n int) {
	for i := range n { // want "parallel"
		//detpar:ordered
		s.push(mix(i))
	}
}

// Here the stack comes before the heavy work.
func drain(s *stack[int]) (digest int) {
	for {
		x, ok := s.pop()
		if !ok {
			return digest
		}
		digest = (digest*7 + mix(x)) % 1000003
	}
}

// No directive helps: a pop that ran ahead could not be taken back.
func drainOrdered(s *stack[int]) (digest int) {
	for {
		//detpar:ordered
		x, ok := s.pop()
		if !ok {
			return digest
		}
		digest = (digest*7 + mix(x)) % 1000003
	}
}

//detpar:off
func stacks() {
	var a, b stack[int]
	pushAll(&a, size)
	pushAllOrdered(&b, size)
	fmt.Println("elimination stack:", drain(&a), drainOrdered(&b))

	// Whatever the rival pops, it has pushed as many.
	beside(func() {
		for range size {
			a.push(0)
			a.pop()
		}
	}, func() { pushAllOrdered(&a, size) })
	left := 0
	for _, ok := a.pop(); ok; _, ok = a.pop() {
		left++
	}
	fmt.Println(left)
}
