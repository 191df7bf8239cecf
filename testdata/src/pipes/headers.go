package main

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"
)

type node struct {
	value, mixed int
	next         *node
}

func chainOf(n int) (head *node) {
	for i := range n {
		head = &node{value: i, next: head}
	}
	return head
}

func settle(n *node, stop int) *node {
	for n != nil { // want "parallel"
		n.mixed = mix(n.value)
		if n.value == stop {
			break
		}
		n = n.next
	}
	return n
}

func remix(head *node, most int) {
	for n := head; n != nil && most > 0; n, most = n.next, most-1 { // want "parallel"
		n.value = mix(n.value)
	}
}

// Each node is worked out from the one before.
func relay(head *node) {
	for n := head; n.next != nil; n = n.next {
		n.next.value = mix(n.value)
	}
}

func nonce(n, divisor int) int {
	for mix(n)%divisor != 0 { // want "parallel"
		n++
	}
	return n
}

// The step prints.
func loudNonce(n int) {
	for mix(n)%5 != 0 {
		fmt.Print(n, " ")
		n++
	}
}

func deaf(yield func(int) bool) {
	for i := range 30 {
		yield(i)
	}
}

func breaksDeaf() {
	for x := range deaf {
		if mix(x)%7 == 0 {
			break
		}
	}
}

// The result decides where the list goes on.
func unlinks(head *node) {
	for n := head; n != nil; n = n.next {
		if mix(n.value)%3 == 0 && n.next != nil {
			n.next = n.next.next
		}
	}
}

func overMap(m map[int]int) map[int]int {
	counts := map[int]int{}
	for k, v := range m { // want "parallel"
		counts[mix(k)%5] += v
	}
	return counts
}

func emptiesMap(m map[int]int) {
	for k := range m {
		if mix(k) >= 0 {
			delete(m, k^1)
		}
	}
}

func runes(text string) (out []int) {
outer:
	for range 2 {
		fmt.Print("pass ")
		for at, r := range text { // want "parallel"
			y := mix(int(r))
			if y%23 == 0 {
				continue outer
			}
			out = append(out, at+y)
		}
	}
	return out
}

func countFrom(n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for yield(n) {
			n++
		}
	}
}

func firstOver(limit int) (seen int, err error) {
	for x := range countFrom(5) { // want "parallel"
		seen++
		if y := mix(x); y > limit {
			return seen, errors.New("over")
		}
	}
	return seen, nil
}

func words(text string) (sum int) {
	for word := range strings.SplitSeq(text, " ") { // want "parallel"
		sum = sum*3%1009 + mix(len(word))
	}
	return sum
}

// The body writes what the iterator has yet to read.
func feedsItself(xs []int) {
	for i, x := range slices.All(xs) {
		xs[(i+1)%len(xs)] = mix(x)
	}
}

func reusing(n int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		buf := []int{0}
		for i := 0; i < n && yield(buf); i++ {
			buf[0] = i
		}
	}
}

func overReused() (sum int) {
	for buf := range reusing(30) {
		sum += mix(buf[0])
	}
	return sum
}

func noisy(yield func(int) bool) {
	for i := 0; i < 9 && yield(i); i++ {
		fmt.Print("next ")
	}
}

func overNoisy() {
	for x := range noisy {
		fmt.Print(mix(x), " ")
	}
}

func firstK(n, k int) ([]int, int) {
	var hits []int
	for len(hits) < k { // want "parallel"
		n++
		if y := mix(n); y%4 == 0 {
			hits = append(hits, y)
		}
	}
	return hits, n
}

// steps never ends for 0.
func steps(n int) (count int) {
	for ; n != 1; count++ {
		if n%2 == 0 {
			n /= 2
		} else {
			n = 3*n + 1
		}
	}
	return count
}

// In both of these, the item after the last is one on which the work never ends.
func untilBudget(xs []int, budget int) (used int) {
	for i := 0; used < budget; i++ { // want "parallel"
		used += steps(xs[i])
	}
	return used
}

func countedUntilBudget(xs []int, budget int) (used int) {
	for _, x := range xs { // want "parallel"
		if used += steps(x); used >= budget {
			break
		}
	}
	return used
}

// Only the lengths of text and blank are handed on.
func measures(list *node) (sum int) {
	for n := list; n != nil; n = n.next { // want "parallel"
		text, blank, roomy := fmt.Sprint(mix(n.value)), make([]int, n.value), make([]int, 1, n.value+1)
		if sum += len(text) + len(blank) + len(roomy) + cap(roomy); sum > 1400 {
			return len(blank)
		}
	}
	return sum
}

//detpar:off
func headers() {
	fmt.Println(measures(chainOf(50)))
	list := chainOf(50)
	fmt.Println(settle(list, 20).value, list.next.mixed, settle(list, -1))
	unlinks(list)
	ring := chainOf(2)
	ring.next.next = ring
	remix(list, 99)
	remix(ring, 30)
	fmt.Println(list.next.value, ring.value, nonce(1, 97))
	relay(list)
	loudNonce(1)
	try("deaf", breaksDeaf)
	m := maps.Collect(slices.All(make([]int, 40)))
	m[3] = 9
	fmt.Println(overMap(m))
	emptiesMap(m)
	fmt.Println(len(m), runes("größer als \xff zwölf, 🚢 und weiter bis zum Ende der Zeile"))
	fmt.Println(firstOver(98000))
	xs := make([]int, 9)
	feedsItself(xs)
	fmt.Println(words(strings.Repeat("a few short words ", 9)), xs, overReused())
	overNoisy()
	fmt.Println(firstK(0, 9))
	fmt.Println(firstK(7, 0))

	xs = append(slices.Repeat([]int{27}, 22), make([]int, 18)...)
	fmt.Println(untilBudget(xs, 22*111), countedUntilBudget(xs, 22*111))
}
