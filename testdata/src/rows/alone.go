package main

import (
	"fmt"
	"math"
)

// These are large enough to keep their rows on one core, where no guard is checked.

func shift(dst, src [][]int) {
	for i := range src { // want "parallel"
		for j := 1; j < len(src[i]); j++ {
			dst[i][j] += src[i][j-1]
		}
	}
}

// The next three must leave that to the original.

func counterIsSeen(dst, src [][]int) (i int) {
	for i = 0; i < len(src); i++ { // want "parallel"
		for j := range src[i] {
			dst[i][j] += src[i][j]
		}
	}
	return i
}

func labelled(dst, src [][]int) {
rows:
	for i := range src { // want "parallel"
		if i%3 == 0 {
			continue rows
		}
		for j := range src[i] {
			dst[i][j] -= src[i][j] / 2
		}
	}
}

func callsOut(dst, src [][]int, scale func(int) int) {
	for i := range src { // want "parallel"
		by := scale(i)
		for j := range src[i] {
			dst[i][j] += by * src[i][j]
		}
	}
}

func double(x int) int { return 2 * x }

// A light body is shared if that is all there is to do.
func slim(dst, src []float64) {
	for i, x := range src { // want "parallel"
		dst[i] = math.Sqrt(1+x*x)/(2+x) + 1/(3+x)
	}
}

func slimWithASum(src []float64) (sum float64) {
	for _, x := range src {
		sum += math.Sqrt(1+x*x)/(2+x) + 1/(3+x)
	}
	return sum
}

func slimWithAnExit(dst, src []float64) {
	for i, x := range src {
		if x > 50 {
			return
		}
		dst[i] = math.Sqrt(1+x*x)/(2+x) + 1/(3+x)
	}
}

func slimAndCarried(xs []float64) {
	for i := 1; i < len(xs); i++ { // want "parallel"
		xs[i] = math.Sqrt(1+xs[i])/(2+xs[0]) + 1/(3+xs[i])
	}
	for i := 1; i < len(xs); i++ {
		xs[i] = math.Sqrt(1+xs[i])/(2+xs[i-1]) + 1/(3+xs[i])
	}
}

//detpar:off
func large() {
	const n = 200
	a, b := grid[int](n, n), grid[int](n, n)
	shift(a, b)
	shift(a, a)
	labelled(a, b)
	callsOut(a, b, double)
	fmt.Println(counterIsSeen(a, b), a[n-1])

	xs, ys := grid[float64](1, n)[0], make([]float64, n)
	slim(ys, xs)
	slim(xs[1:], xs[:n-1])
	slimWithAnExit(ys, xs)
	slimAndCarried(xs)
	fmt.Println(slimWithASum(ys), xs)

	defer func() { fmt.Println(recover(), a[149][n-1], a[150], a[151][1]) }()
	a[150] = a[150][:7]
	shift(a, b)
}
