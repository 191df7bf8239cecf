// Where hooks and copies go, and names that generated code would like to use.
package main

import (
	. "fmt"
	str "strings"
)

func mix(x int) int {
	for r := 0; r < 200; r++ {
		x = (x*31 + r) % 100003
	}
	return x
}

var detpar, task, items = 3, 5, 7

func min(a, b int) int { return a * b % 97 }

var squares = func() (out []int) {
	for i := 0; i < 40*detpar; i++ { // want "parallel"
		out = append(out, mix(i*i))
	}
	return out
}()

func clashes(loop []int, lo, hi int) (out int, it string) {
	len, int, item := hi-lo, 2, "k"
	for k := lo; k < hi; k++ { // want "parallel"
		k, loop := k+1, mix(loop[k]+int*len)
		turn := Sprint(str.ToUpper(item), min(k, task+items))
		out, it = out+loop, it+turn
	}
	return out, it
}

func lastInCase(mode, n int) (a, b int) {
	switch mode {
	case 0:
		for i := range n { // want "parallel"
			a += mix(i)
		}
	default:
		for i := range n { // want "parallel"
			a += mix(i + 1)
		}
		for i := range n { // want "parallel"
			b += mix(i + a)
		}
	}
	return a, b
}

func outer(c, a []int, n int) {
	for i := 0; i < n; i++ { // want "parallel"
		for j := 0; j < n; j++ {
			c[i*n+j] = a[i] * a[j]
		}
	}
}

func trace(a []int, n int) (sum int) {
	for i := 0; i < n; i++ { // want "parallel"
		s := 0
		for j := 0; j < n; j++ {
			s += a[j]
		}
		sum += s * i
	}
	return sum
}

// These calls keep their inlining.
func hot(c, a []int) {
	for step := 0; step < 5; step++ {
		outer(c, a, 4)
		a[0] = trace(c, 4) % 10
	}
}

// These arrays stay on the stack.
func small() int {
	var c [4]int
	a := [2]int{2, 3}
	outer(c[:], a[:], 2)
	return c[3]
}

func localType(n int) int {
	type pair struct{ a, b int }
	var list []pair
	for i := range n {
		list = append(list, pair{i, mix(i)})
	}
	return list[n-1].b
}

func defers(n int) (sum int) {
	for i := range n {
		y := mix(i)
		defer func() { sum = sum*3 + y }()
	}
	return 1
}

func switchedOff(n int) (sum int) {
	//detpar:off
	for i := range n {
		sum += mix(i)
	}
	return sum
}

//detpar:off
func allOff(n int) (sum int) {
	for i := range n {
		sum += mix(i)
	}
	return sum
}

func main() {
	Println(clashes(squares, 3, 30)) // want "parallel"
	Println(lastInCase(0, 20))
	Println(lastInCase(1, 20))
	c := make([]int, 16)
	hot(c, squares)
	Println(c, small(), localType(9), defers(9), switchedOff(9), allOff(9))
}
