package main

import (
	"github.com/detpar/detpar/runtime/flag"
	"github.com/detpar/detpar/runtime/forward"
)

// A store is a binary search tree. Its operations are issued in order, from one
// goroutine, and run overlapped with the results that they would have one at a time.
//
// Each subtree has a chain, and an operation enters it only in its turn. Going down,
// it takes its place in the child's chain before it signals the parent's. So no
// operation overtakes another, and those in different subtrees run in parallel.
type store[L forward.Link[L]] struct {
	newLink func() L
	root    *subtree[L]
}

// A subtree's turn covers its own fields, and taking places in its children's chains.
type subtree[L forward.Link[L]] struct {
	turns       *forward.Chain[L]
	key         int
	value       string
	left, right *subtree[L] // nil while the subtree is empty
}

// A place is an operation's right to enter a subtree.
type place[L forward.Link[L]] struct {
	tree         *subtree[L]
	earlier, own L
}

func newStore[L forward.Link[L]](newLink func() L) *store[L] {
	s := &store[L]{newLink: newLink}
	s.root = s.empty()
	return s
}

func (s *store[L]) empty() *subtree[L] { return &subtree[L]{turns: forward.New(s.newLink)} }

func (t *subtree[L]) queue() place[L] {
	earlier, own := t.turns.Next()
	return place[L]{t, earlier, own}
}

// Add sets a key's value, for all operations issued later. It does not wait.
func (s *store[L]) Add(key int, value string) { go s.add(s.root.queue(), key, value) }

func (s *store[L]) add(p place[L], key int, value string) {
	for {
		p.earlier.Wait()
		t := p.tree
		if t.left == nil {
			t.key, t.left, t.right = key, s.empty(), s.empty()
		}
		if key == t.key {
			t.value = value
			p.own.Signal()
			return
		}
		child := t.left
		if key > t.key {
			child = t.right
		}
		next := child.queue()
		p.own.Signal()
		p = next
	}
}

// ReverseLookup starts a search for the first key, in preorder, that has a value.
// It does not wait; the function that it returns waits for the answer.
func (s *store[L]) ReverseLookup(value string) func() (key int, found bool) {
	var key int
	var found bool
	p, done := s.root.queue(), flag.New()
	go func() {
		key, found = lookup(p, value)
		done.Signal()
	}()
	return func() (int, bool) {
		done.Wait()
		return key, found
	}
}

func lookup[L forward.Link[L]](p place[L], value string) (key int, found bool) {
	p.earlier.Wait()
	t := p.tree
	if t.left == nil || t.value == value {
		key, found = t.key, t.left != nil
		p.own.Signal()
		return key, found
	}
	left, right := t.left.queue(), t.right.queue()
	p.own.Signal()
	if key, found = lookup(left, value); found {
		right.own.Signal() // renounced; later operations still wait for earlier ones there
		return key, true
	}
	return lookup(right, value)
}
