// Before Go 1.22 a loop has one variable for all iterations, and before 1.18 no generics.
package main

import (
	"fmt"
	"strconv"
)

func mix(x int) int {
	for r := 0; r < 200; r++ {
		x = (x*31 + r) % 100003
	}
	return x
}

type job struct{ id int }

func (j *job) cost() int { return mix(j.id) }

func costs(jobs []job) []int {
	out := make([]int, len(jobs))
	for i, j := range jobs { // want "parallel"
		out[i] = j.cost()
	}
	return out
}

func boxed(ids []string) ([]interface{}, error) {
	var out []interface{}
	for _, id := range ids { // want "parallel"
		n, err := strconv.Atoi(id)
		if err != nil {
			return out, err
		}
		out = append(out, mix(n))
	}
	return out, nil
}

func keepsAddress(jobs []job) *job {
	var best *job
	for _, j := range jobs {
		if j.cost()%2 == 0 {
			best = &j
		}
	}
	return best
}

func captures(n int) []func() int {
	fs := make([]func() int, n)
	for i := 0; i < n; i++ {
		c := mix(i)
		fs[i] = func() int { return c + i }
	}
	return fs
}

func main() {
	jobs := []job{{1}, {2}, {3}, {4}, {5}, {6}, {7}, {8}, {9}}
	fmt.Println(costs(jobs), *keepsAddress(jobs), captures(9)[2]()) // want "parallel"
	fmt.Println(boxed([]string{"1", "2", "3", "x", "5"}))
}
