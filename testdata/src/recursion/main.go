// Recursion on values, on trees and on slices.
package main

import "fmt"

func churn(seed uint64) uint64 {
	for i := uint64(0); i < 300+seed%7; i++ {
		seed = (seed^seed>>31)*0x94d049bb133111eb + 1
	}
	return seed
}

func fib(n int) int {
	if n < 2 {
		return n
	}
	return fib(n-1) + fib(n-2) // want "parallel"
}

type board struct {
	rows [8]int8
	n    int
}

func (b board) attacks(col int8) bool {
	for row := range 8 {
		if d := b.rows[row] - col; row < b.n && (d == 0 || int(d) == b.n-row || int(-d) == b.n-row) {
			return true
		}
	}
	return false
}

func queens(b board, size int8) (count int) {
	if b.n == int(size) {
		return 1
	}
	for col := range size { // want "parallel"
		if b.attacks(col) {
			continue
		}
		next := b
		next.rows[b.n] = col
		next.n++
		count += queens(next, size)
	}
	return count
}

func safe(cols [8]int, row, col int) bool {
	for r := 0; r < row; r++ {
		if d := cols[r] - col; d == 0 || d == row-r || -d == row-r {
			return false
		}
	}
	return true
}

// The scout repeats a call with a loop in it, and a loop of the function's own.
func tours(cols [8]int, row, size int) (count int) {
	if row == size {
		return 1
	}
	for col := 0; col < size; col++ { // want "parallel"
		beside := false
		for r := range row {
			beside = beside || cols[r] == col+1 && r == row-2
		}
		if safe(cols, row, col) && !beside {
			cols[row] = col
			count += tours(cols, row+1, size)
		}
	}
	return count
}

func anyKey(n int) int {
	for key := range map[int]bool{0: true, 1: n > 0} {
		return key
	}
	return 0
}

// A scout might get another key. Only one of the two calls is made, whichever that is.
func whim(n int) (sum int) {
	for i := 1; i < 4 && n > 0; i *= 2 { // want "parallel"
		if anyKey(i) == 0 {
			sum += whim(n-1) + 1
		} else {
			sum += whim(n-1) + 1
		}
	}
	return sum
}

// These two call each other.
func split(n int) float64 {
	if n < 2 {
		return 0.1
	}
	return shrink(n/2) + shrink(n-n/2)/3 // want "parallel"
}

func shrink(n int) float64 {
	if n%5 == 0 {
		return split(n - 1)
	}
	return split(n) + 1e-9
}

func try(name string, f func()) {
	defer func() { fmt.Println(name, recover()) }()
	f()
}

//detpar:off
func main() {
	fmt.Println(fib(15), fib(1), queens(board{}, 6), queens(board{}, 0), tours([8]int{}, 0, 7), whim(4))
	fmt.Printf("%x\n", split(100))
	trees()
	sorts()
	fmt.Println(sized(9))
	inline(0, 40)
	var log []int
	inlineShared(0, 40, &log)
	fmt.Println(log)
}

// The sizes are checked, since they may run ahead of an exit, and they hold calls that are started ahead.
func sized(n int) (int, bool) {
	if n < 2 {
		return n, true
	}
	for k := range 2 { // want "parallel"
		if _, ok := sized(n - 1 - k); !ok {
			return 0, false
		}
	}
	whole, part := make([]byte, slow(n)), make([]byte, slow(n+1)&31)
	return len(whole) + len(part), true
}

func slow(x int) int {
	for x < 5000 {
		x += x%7 + 1
	}
	return x
}

// The heavy call shares its statement with the output. All three calls are still started ahead.
func inline(lo, hi int) {
	if lo >= hi {
		return
	}
	mid := (lo + hi) / 2
	inline(lo, mid) // want "parallel"
	fmt.Println(mid, slow(mid))
	inline(mid+1, hi)
}

// Here the heavy call reads what the earlier ones have written, so it has to wait for them.
func inlineShared(lo, hi int, log *[]int) {
	if lo >= hi {
		return
	}
	mid := (lo + hi) / 2
	inlineShared(lo, mid, log)
	*log = append(*log, slow(mid+len(*log)))
	inlineShared(mid+1, hi, log)
}
