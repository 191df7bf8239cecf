package main

import (
	"errors"
	"fmt"
)

type node struct {
	key         uint64
	left, right *node
}

func build(lo, hi uint64) *node {
	if lo >= hi {
		return nil
	}
	mid := lo + (hi-lo)/4
	return &node{mid, build(lo, mid), build(mid+1, hi)} // want "parallel"
}

func (n *node) height() int {
	if n == nil {
		return 0
	}
	return 1 + max(n.left.height(), n.right.height()) // want "parallel"
}

// Each operand is read before the store that replaces it.
func mirrored(n node, depth int) *node {
	if depth > 0 && n.left != nil && n.right != nil { // want "parallel"
		p := &n
		p.left = mirrored(*p.left, depth-1)
		p.right = mirrored(*p.right, depth-1)
		p.left, p.right = p.right, p.left
	}
	return &n
}

func printTree(n *node, stop uint64) {
	if n == nil {
		return
	}
	printTree(n.left, stop) // want "parallel"
	fp := churn(n.key)
	fmt.Print(n.key, ":", fp%100+1/(n.key^stop), " ")
	printTree(n.right, stop)
}

func collect(n *node, limit uint64, out *[]uint64) {
	if n.left != nil { // want "parallel"
		collect(n.left, limit, out)
	}
	if n.key > limit {
		return
	}
	*out = append(*out, churn(n.key)%10)
	if n.right != nil {
		collect(n.right, limit, out)
	}
}

func find(n *node, key uint64) *node {
	if n == nil || n.key == key {
		return n
	}
	if hit := find(n.left, key); hit != nil { // want "parallel"
		return hit
	}
	return find(n.right, key)
}

var errLocked = errors.New("locked")

type entry struct {
	name     string
	children []*entry
}

func digest(e *entry, locked string) (uint64, error) {
	if e.name == locked {
		return 0, fmt.Errorf("%s: %w", e.name, errLocked)
	}
	sum := churn(uint64(len(e.name)))
	for i, child := range e.children { // want "parallel"
		h, err := digest(child, locked)
		if err != nil {
			return sum, fmt.Errorf("%d/%w", i, err)
		}
		sum = sum*31 ^ h
	}
	return sum, nil
}

// Subtrees may be shared, so each store waits, and the work needs the stores.
func update(n *node) uint64 {
	if n == nil {
		return 0
	}
	below := update(n.left) + update(n.right)
	n.key = churn(n.key + below)
	return n.key
}

// Nothing but the appends is left to overlap.
func keys(n *node, out *[]uint64) {
	if n != nil {
		keys(n.left, out)
		*out = append(*out, n.key)
		keys(n.right, out)
	}
}

func memoised(n int, memo map[int]int) int {
	if v, ok := memo[n]; ok || n < 2 {
		return v + n
	}
	memo[n] = memoised(n-1, memo) + memoised(n-2, memo)
	return memo[n]
}

//detpar:off
func trees() {
	root := build(0, 60)
	printTree(root, 99)
	try("stopped", func() { printTree(root, 23) })
	var out []uint64
	keys(mirrored(*root, 3), &out)
	collect(root, 40, &out)
	try("no list", func() { collect(root, 40, nil) })
	keys(root, &out)
	fmt.Println(root.height(), out, find(root, 41).key, find(root, 77))

	// The original never gets to the cycle.
	cycle := &node{key: 1}
	cycle.left, cycle.right = cycle, cycle
	fmt.Println(find(&node{100, root, cycle}, 59).key)

	deep := &node{}
	for i := range uint64(30_000) {
		deep = &node{key: i + 1, left: deep, right: &node{}}
	}
	fmt.Println(deep.height(), find(deep, 5).key)

	top := &entry{name: "top"}
	for i := range 80 {
		top.children = append(top.children, &entry{fmt.Sprint(i), []*entry{{name: fmt.Sprint("a", i%50)}, {name: fmt.Sprint("b", i)}}})
	}
	for _, locked := range []string{"", "a7", "b70", "top"} {
		fmt.Println(digest(top, locked))
	}
	fmt.Println(update(&node{1, root, root}), memoised(20, map[int]int{}))
}
