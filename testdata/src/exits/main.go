// break, continue, return and os.Exit, and the work that runs ahead of them.
package main

import (
	"errors"
	"fmt"
	"os"

	"example.com/exits/collatz"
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

var errOdd = errors.New("odd one out")

func check(x int) (int, error) {
	if y := mix(x); x >= 0 {
		return y, nil
	}
	return 0, errOdd
}

func checkAll(out, xs []int) (int, error) {
	for i, x := range xs { // want "parallel"
		y, err := check(x)
		if err != nil {
			return i, fmt.Errorf("item %d: %w", i, err)
		}
		out[i] = y
	}
	return len(xs), nil
}

// A break is no failure, so the caller's memory is written in order.
func fillUntil(out []int, target int) (at int) {
	at = -1
	for i := range out { // want "parallel"
		out[i] = mix(i)
		if out[i] == target {
			at = i
			break
		}
	}
	return at
}

// Stores to its own memory go ahead, and are undone.
func freshUntil(n, target int) (out []int, total int) {
	grid := make([]int, 4*n)
	for i := range n { // want "parallel"
		for j := range 4 {
			grid[4*i+j] = mix(i + j)
		}
		if total += grid[4*i]; total > target {
			out = grid
			return
		}
	}
	return grid, -1
}

func firstPair(xs []int, want int) (int, int) {
	for i, x := range xs { // want "parallel"
		for j := 0; j < len(xs); j++ {
			if mix(x+xs[j])%997 == want {
				return i, j
			}
		}
	}
	return -1, -1
}

func labelled(xs []int) (log []int) {
rounds:
	for round := 1; round < 1000; round *= 2 {
		for _, x := range xs { // want "parallel"
			switch y := mix(x + round); {
			case y%97 == 0:
				log = append(log, -y)
				break rounds
			case y%23 == 0:
				log = append(log, x)
				continue rounds
			}
		}
		log = append(log, 0)
	}
	return log
}

// None of these three comes back from a zero.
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

func depth(n int) int {
	if n == 1 {
		return 0
	}
	return 1 + depth(n-1)
}

type sizer struct{ unit int }

func (s sizer) bytes(n int) int { return len(make([]byte, s.unit+(1-min(n, 1))<<46)) }

func untilSentinel(xs []int, which int) (sum int) {
	for _, x := range xs { // want "parallel"
		if x < 0 {
			break
		}
		y := mix(x)
		switch which {
		case 0:
			y += steps(x)
		case 1:
			y += depth(x)
		default:
			y += sizer{8}.bytes(x)
		}
		sum += y
	}
	return sum
}

// Another package's loop cannot be made to poll.
func foreign(xs []int) (sum int) {
	for _, x := range xs {
		if x < 0 {
			break
		}
		sum += collatz.Steps(x)
	}
	return sum
}

func innerStores(grid []int, n, target int) {
	for i := range n {
		for j := range n { // want "parallel"
			grid[i*n+j] = mix(i + j)
		}
		if grid[i*n] == target {
			break
		}
	}
}

func fatal(xs []int) {
	for i, x := range xs { // want "parallel"
		y := mix(x)
		if x < 0 {
			fmt.Fprintln(os.Stderr, "bad item", i)
			os.Exit(3)
		}
		fmt.Print(y, " ")
	}
}

//detpar:off
func main() {
	xs, out := ramp(80), make([]int, 80)
	fmt.Println(firstPair(xs, 5))
	fmt.Println(labelled(xs[:20]))
	xs[33], xs[34], xs[70] = -1, -2, -3
	fmt.Println(checkAll(out, xs))
	fmt.Println(out, fillUntil(out, mix(21)), out)
	fmt.Println(freshUntil(40, 500000))
	fmt.Println(freshUntil(6, 1<<30))
	innerStores(out, 8, mix(3))
	fmt.Println(out)

	clear(xs[34:])
	fmt.Println(untilSentinel(xs, 0), untilSentinel(xs, 1), untilSentinel(xs, 2), foreign(xs))
	fatal(xs)
}
