package main

import (
	"fmt"
	"math"
	"sync"
)

// A coarseSet is a sorted list under one lock.
type coarseSet struct {
	mu    sync.RWMutex
	first *member
}

type member struct {
	key  int
	next *member
}

func (s *coarseSet) add(key int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	at := &s.first
	for *at != nil && (*at).key < key {
		at = &(*at).next
	}
	if *at == nil || (*at).key != key {
		*at = &member{key, *at}
	}
}

func (s *coarseSet) has(key int) bool {
	s.mu.RLock()
	defer s.mu.RUnlock()
	m := s.first
	for m != nil && m.key < key {
		m = m.next
	}
	return m != nil && m.key == key
}

func countMembers(s *coarseSet, n int) (count int) {
	for i := range n {
		if s.has(mix(i) % 16) {
			count++
		}
	}
	return count
}

func countMembersPure(s *coarseSet, n int) (count int) {
	for i := range n { // want "parallel"
		//detpar:pure
		found := s.has(mix(i) % 16)
		if found {
			count++
		}
	}
	return count
}

// A fineSet is a sorted list between two sentinels, which is locked hand over hand.
type fineSet struct{ head *link }

type link struct {
	mu   sync.Mutex
	key  int
	next *link
}

func newFineSet() *fineSet {
	return &fineSet{&link{key: math.MinInt, next: &link{key: math.MaxInt}}}
}

// locate returns the links on each side of a key's place, both locked.
func (s *fineSet) locate(key int) (before, at *link) {
	before = s.head
	before.mu.Lock()
	at = before.next
	at.mu.Lock()
	for at.key < key {
		before.mu.Unlock()
		before, at = at, at.next
		at.mu.Lock()
	}
	return before, at
}

func (s *fineSet) add(key int) bool {
	before, at := s.locate(key)
	defer before.mu.Unlock()
	defer at.mu.Unlock()
	if at.key != key {
		before.next = &link{key: key, next: at}
	}
	return at.key != key
}

//detpar:pure
func (s *fineSet) has(key int) bool {
	at := s.head
	at.mu.Lock()
	for at.key < key {
		next := at.next
		next.mu.Lock()
		at.mu.Unlock()
		at = next
	}
	defer at.mu.Unlock()
	return at.key == key
}

// Which iteration finds a key new depends on their order.
func firstSightings(s *fineSet, n int) (firsts []int) {
	for i := range n {
		if s.add(mix(i) % 16) {
			firsts = append(firsts, i)
		}
	}
	return firsts
}

func firstSightingsOrdered(s *fineSet, n int) (firsts []int) {
	for i := range n { // want "parallel"
		key := mix(i) % 16
		//detpar:ordered
		if s.add(key) {
			firsts = append(firsts, i)
		}
	}
	return firsts
}

func lookUpPure(s *fineSet, found []bool) {
	for i := range found { // want "parallel"
		found[i] = s.has(mix(i) % 32)
	}
}

//detpar:off
func sets() {
	var coarse coarseSet
	coarse.add(7)
	coarse.add(2)
	coarse.add(11)
	beside(func() { coarse.add(99) }, func() {
		fmt.Println("coarse set:", countMembers(&coarse, size), countMembersPure(&coarse, size))
	})

	fine, found := newFineSet(), make([]bool, size)
	beside(func() { fine.add(-1) }, func() {
		fmt.Println("hand-over-hand set:", firstSightings(newFineSet(), size), firstSightingsOrdered(fine, size))
		lookUpPure(fine, found)
	})
	fmt.Println(found)
}
