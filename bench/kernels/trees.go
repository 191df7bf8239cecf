package main

import "fmt"

func fib(n int) int {
	if n < 2 {
		return n
	}
	return fib(n-1) + fib(n-2)
}

type node struct {
	key         uint64
	left, right *node
}

func randomTree(size int) (root *node) {
	for i := range size {
		at, key := &root, churn(i, 3)
		for *at != nil {
			if key < (*at).key {
				at = &(*at).left
			} else {
				at = &(*at).right
			}
		}
		*at = &node{key: key}
	}
	return root
}

// spine returns a tree in which one child of each node is a leaf.
func spine(length int, leansLeft bool) (root *node) {
	for i := range uint64(length) {
		if root = (&node{left: root, right: &node{key: i + 1}}); !leansLeft {
			root.left, root.right = root.right, root.left
		}
	}
	return root
}

func fingerprint(key uint64) uint64 {
	for i := 0; i < 90000; i++ {
		key = (key^key>>33)*0xff51afd7ed558ccd + 7
	}
	return key
}

func printTree(n *node, depth int) {
	if n == nil {
		return
	}
	printTree(n.left, depth+1)
	fp := fingerprint(n.key)
	fmt.Printf("%*s%d %016x\n", 2*depth, "", n.key, fp)
	printTree(n.right, depth+1)
}

func collect(n *node, limit uint64, out *[]uint64) {
	if n == nil {
		return
	}
	collect(n.left, limit, out)
	if n.key > limit {
		return
	}
	if fp := fingerprint(n.key); fp%2 == 0 {
		*out = append(*out, fp)
	}
	collect(n.right, limit, out)
}

func gather(n *node, rounds int, out *[]uint64) {
	if n != nil {
		gather(n.left, rounds, out)
		*out = append(*out, churn(int(n.key), rounds))
		gather(n.right, rounds, out)
	}
}

func weigh(n *node) uint64 {
	if n == nil {
		return 0
	} else if n.left == nil && n.right == nil {
		return churn(int(n.key), 45_000)
	}
	return 3*weigh(n.left) + weigh(n.right)
}

func find(n *node, wanted uint64) bool {
	if n == nil {
		return false
	} else if churn(int(n.key), 20_000) == wanted {
		return true
	}
	return find(n.left, wanted) || find(n.right, wanted)
}

func sum(n *node) uint64 {
	if n == nil {
		return 0
	}
	return sum(n.left) + n.key + sum(n.right)
}
