// The first panic in loop order wins, and nothing after it can be seen.
package main

import (
	"fmt"
	"sync"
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

func try(f func()) {
	defer func() { fmt.Println("recovered:", recover()) }()
	f()
}

func invert(x int) int { return mix(x) + 1000/x }

func twoStores(a, b, xs []int) {
	for i, x := range xs { // want "parallel"
		a[i] += mix(x)
		b[i] = invert(x)
	}
}

func inOrderedStage(out, xs []int, counts map[int]int) (total int, problem any) {
	defer func() { problem = recover() }()
	for i, x := range xs { // want "parallel"
		out[i] = mix(x)
		total += out[i]
		if x == 0 {
			counts[i]++
		}
	}
	return total, nil
}

// The index and the call may both panic, and the compiler picks the order.
func bothMayPanic(xs, weights []int) (total int) {
	for i, x := range xs { // want "parallel"
		total += weights[i] * invert(x)
		fmt.Print(total, " ")
	}
	return total
}

func names(out []string, xs []int) {
	for i, x := range xs { // want "parallel"
		if x < 0 {
			panic(fmt.Sprint("negative at ", i))
		}
		out[i] = fmt.Sprint(mix(x))
	}
}

// Two goroutines share out between them, so neither may save the other's elements.
func share(out []int, mine int) {
	for i := range out { // want "parallel"
		if i%2 == mine {
			out[i] = invert(i + 1)
		}
	}
}

func conditionalRows(grid, xs []int, n int) {
	for i := range n { // want "parallel"
		for j := range n {
			if j%3 != 0 {
				grid[i*n+j] = invert(xs[i*n+j])
			}
		}
	}
}

type partial struct{ done []int }

// The slice is the function's own, until the panic hands it to the caller.
func leaksByPanic(xs []int) {
	out := make([]int, len(xs))
	for i, x := range xs { // want "parallel"
		if x == 0 {
			panic(partial{out})
		}
		out[i] = mix(x)
	}
}

type cell struct{ value, mark int }

func (c *cell) fill(x int) { c.value = invert(x) }

// Only the field that the call writes may be put back, since a neighbour marks the other.
func marksNeighbour(xs []int) (cells []cell) {
	defer func() { fmt.Println(recover()) }()
	cells = make([]cell, len(xs)+1)
	own := cells
	for i, x := range xs { // want "parallel"
		own[i].fill(x)
		own[(i+1)%len(own)].mark++
	}
	return cells
}

//detpar:off
func main() {
	xs, a, b := ramp(64), ramp(64), ramp(64)
	xs[27], xs[50] = 0, 0
	try(func() { twoStores(a, b, xs) })
	fmt.Println(a, b)
	try(func() { twoStores(a, b[:20], xs) })
	fmt.Println(a, b)
	fmt.Println(inOrderedStage(a, xs, nil))
	try(func() { bothMayPanic(xs, b[:27]) })
	try(func() { bothMayPanic(xs, b[:15]) })
	try(func() { conditionalRows(b, xs, 8) })
	fmt.Println(a, b)

	try(func() { leaksByPanic(xs) })
	fmt.Println(marksNeighbour(xs))

	var wg sync.WaitGroup
	wg.Add(1)
	go func() {
		defer wg.Done()
		share(a, 0)
	}()
	share(a, 1)
	wg.Wait()
	fmt.Println(a)

	out := make([]string, 64)
	defer func() { fmt.Printf("%q\n", out) }()
	xs[40], xs[41] = -1, -1
	names(out, xs)
}
