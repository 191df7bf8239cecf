package main

import (
	"errors"
	"fmt"
)

// ErrOdd can be replaced, so formatting it needs a guard.
var ErrOdd = errors.New("odd")

// collatz does not end for 0.
func collatz(n int) (steps int) {
	for ; n != 1; steps++ {
		if n%2 == 0 {
			n /= 2
		} else {
			n = 3*n + 1
		}
	}
	return steps
}

func check(n int) (int, error) {
	steps := collatz(n)
	if steps%2 == 1 {
		return steps, fmt.Errorf("%d: %w", n, ErrOdd)
	}
	return steps, nil
}

func steps(a, b, c int) (int, error) {
	x, err := check(a) // want "parallel"
	if err != nil {
		return 0, fmt.Errorf("first: %w", err)
	}
	y, err := check(b)
	if err != nil {
		return x, err
	}
	z, err := check(c)
	return x + y + z, err
}

func either(a, b int) bool {
	return a == 1 || collatz(a) > 100 || collatz(b) > 100 // want "parallel"
}

// The way out changes what the second call reads, and the loop goes on.
func retry(inputs [][2]int, weights map[int]int) (total int) {
	for i := 0; total < 1000 && i < len(inputs); i++ {
		in := inputs[i]
		if weighed(in[0], weights) > 100 { // want "parallel"
			weights[in[1]]++
			continue
		}
		total += weighed(in[1], weights)
	}
	return total
}

func weighed(n int, weights map[int]int) int { return weights[n] + collatz(n) }

type loud struct{ calls *int }

func (l loud) Error() string { // want Error:"writes"
	*l.calls++
	return fmt.Sprint("call ", *l.calls)
}

//detpar:off
func exits() {
	fmt.Println(steps(4, 16, 6))
	fmt.Println(steps(4, 16, 2))
	fmt.Println(steps(4, 2, 0))
	fmt.Println(steps(27, 0, 0))
	fmt.Println(either(1, 0), either(27, 0), either(6, 27), either(6, 7))
	weights := map[int]int{}
	fmt.Println(retry([][2]int{{27, 0}, {27, 6}, {3, 6}, {4, 7}}, weights), weights)

	calls := 0
	ErrOdd = loud{&calls}
	_, err := steps(2, 2, 2)
	fmt.Println(err, calls)
}
