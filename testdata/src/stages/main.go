// Heavy work followed by an ordered part.
package main

import (
	"fmt"
	"math"
	"os"
	"strings"
)

func mix(x int) int {
	for r := 0; r < 200; r++ {
		x = (x*31 + r) % 100003
	}
	return x
}

func ramp(n int) []int {
	xs := make([]int, n)
	for i := range xs {
		xs[i] = 3*i + 1
	}
	return xs
}

func split(x int) (int, int) { return mix(x) / 7, mix(x) % 7 }

func filter(xs []int) (kept []int) {
	for _, x := range xs { // want "parallel"
		if x%5 == 0 {
			continue
		}
		if y := mix(x); y%2 == 0 {
			kept = append(kept, y)
		}
	}
	return kept
}

func sum(xs []int) float64 {
	total := 1e16
	for _, x := range xs { // want "parallel"
		total += 0.3 * float64(mix(x))
	}
	return total
}

func argmin(xs []int) int {
	best, least := -1, math.MaxInt
	for i, x := range xs { // want "parallel"
		if d := mix(x) % 9; d < least {
			best, least = i, d
		}
	}
	return best
}

type parity int

func (p parity) String() string { // want String:"reads"
	return [...]string{"even", "odd"}[p%2]
}

func report(xs []int) string {
	var b strings.Builder
	for i, x := range xs { // want "parallel"
		const width = 6
		q, r := split(x + width)
		fmt.Fprintf(&b, "%*d", width, q)
		fmt.Println(i, parity(r))
		fmt.Fprint(os.Stderr, r)
	}
	return b.String()
}

// The heavy work is inside the branches, and a rare one skips it.
func branches(xs []int) (evens, odds []int, skipped int) {
next:
	for _, x := range xs { // want "parallel"
		y := x + 1
		if x%7 == 0 {
			skipped += y
			continue next
		}
		if z := mix(x); z%2 == 0 {
			y := mix(z)
			evens = append(evens, y+z)
		} else if z%3 == 0 {
			odds = append(odds, mix(y))
		}
		skipped += y % 2
	}
	return evens, odds, skipped
}

func pairs(xs []int) (q, r int, seen map[int]int) {
	seen = map[int]int{}
	for _, x := range xs { // want "parallel"
		q, r = split(x)
		switch r {
		case 0:
			break
		case 1:
			continue
		}
		seen[r] += q
	}
	return q, r, seen
}

type node struct{ value int }

// Each iteration's variable keeps its identity across the cut.
func addresses(xs []int) (list []*node, total int) {
	add := func(n *node) { total += n.value }
	for _, x := range xs { // want "parallel"
		n := node{mix(x)}
		p := &n
		list = append(list, p)
		n.value++
		add(p)
	}
	return list, total
}

func inPlace(dst, src []int) []int {
	for _, x := range src { // want "parallel"
		dst = append(dst, mix(x), x)
	}
	return dst
}

// A product that crosses the cut could have been fused with its sum.
func products(xs []int) (total float64) {
	for _, x := range xs { // want "parallel"
		y := 0.1 * float64(mix(x))
		total += y
	}
	return total
}

func feedsBack(xs []int) (h int) {
	for _, x := range xs {
		h = mix(h + x)
	}
	return h
}

func onlySometimes(xs []int) (count int) {
	for _, x := range xs {
		if count < 9 && mix(x)%2 == 0 {
			count++
		}
	}
	return count
}

func bump(n *node) int {
	n.value++
	return n.value
}

func afterAnEffect(xs []int) (total int) {
	for _, x := range xs {
		n := &node{x}
		total += bump(n) + mix(n.value)
	}
	return total
}

func memo(xs []int) []int {
	known, out := map[int]int{}, make([]int, len(xs))
	for i, x := range xs {
		out[i] = mix(known[x%8] + x)
		known[x%8] = out[i]
	}
	return out
}

//detpar:off
func main() {
	xs := ramp(70)
	kept := filter(xs)
	fmt.Println(kept, cap(kept), math.Float64bits(sum(xs)), argmin(xs), report(xs[:30]))
	fmt.Println(branches(xs))
	fmt.Println(pairs(xs))
	list, total := addresses(xs)
	fmt.Println(*list[0], *list[69], total, math.Float64bits(products(xs)))
	fmt.Println(inPlace(nil, xs), feedsBack(xs), onlySometimes(xs), afterAnEffect(xs), memo(xs))
	fmt.Println(inPlace(xs[:0], xs[:30]))
}
