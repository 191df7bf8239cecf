package main

import (
	"fmt"
	"math"
	"time"
)

// shade has a cost that the hook can work out.
func shade(dst, src []float64) {
	for i, x := range src {
		dst[i] = math.Sqrt(1+x*x)/(2+x) + math.Sqrt(3+x)/(5+x*x) + math.Sqrt(7+x)/(1+x)
	}
}

// fill, fold, uneven and triangle have costs that show only at run time.
func fill(dst []uint64, rounds int) {
	for i := range dst {
		dst[i] = churn(i, rounds)
	}
}

func fold(n, rounds int) (sum uint64) {
	for i := range n {
		sum = sum*3 + churn(i, rounds)
	}
	return sum
}

func uneven(dst []uint64, rounds []int) {
	for i := range dst {
		dst[i] = churn(i, rounds[i])
	}
}

func triangle(dst, xs []float64) {
	for i := range dst {
		force := 0.0
		for j := range i {
			force += 1 / (1 + (xs[i]-xs[j])*(xs[i]-xs[j]))
		}
		dst[i] = force
	}
}

func diffuse(cur, next []float64, steps int) []float64 {
	for range steps {
		for i := 1; i < len(cur)-1; i++ {
			next[i] = cur[i] + 0.2*(cur[i-1]-2*cur[i]+cur[i+1])/math.Sqrt(1+cur[i]*cur[i])
		}
		cur, next = next, cur
	}
	return cur
}

func diffuseGrid(cur, next [][]float64, steps int) [][]float64 {
	for range steps {
		for i := 1; i < len(cur)-1; i++ {
			for j := 1; j < len(cur[i])-1; j++ {
				next[i][j] = 0.25 * (cur[i-1][j] + cur[i+1][j] + cur[i][j-1] + cur[i][j+1])
			}
		}
		cur, next = next, cur
	}
	return cur
}

// The first argument of each sets its size.
var loops = map[string]kernel{
	"shade": func(a ...int) func() {
		dst, src := make([]float64, a[0]), ramp(a[0])
		return spaced(a[1], a[2], func() uint64 { shade(dst, src); return math.Float64bits(dst[len(dst)-1]) })
	},
	"fold": func(a ...int) func() {
		return spaced(a[1], a[2], func() uint64 { return fold(a[0], 24) })
	},
	"steps": func(a ...int) func() {
		cur, next := ramp(a[0]), ramp(a[0])
		return func() { fmt.Println(diffuse(cur, next, a[1])[a[0]/2]) }
	},
	"gridSteps": func(a ...int) func() {
		var cur, next [][]float64
		for range a[0] / 200 {
			cur, next = append(cur, ramp(200)), append(next, ramp(200))
		}
		return func() { fmt.Println(diffuseGrid(cur, next, a[1])[1][1]) }
	},
	"ordered": func(a ...int) func() { return func() { fmt.Println(fold(a[1], a[0])) } },
	"independent": func(a ...int) func() {
		return filling(a[1], func(dst []uint64) { fill(dst, a[0]) })
	},
	"uneven": func(a ...int) func() {
		rounds := make([]int, a[1])
		for i := range rounds {
			if rounds[i] = a[0]; churn(i, 3)>>8%100 == 0 {
				rounds[i] *= 100
			}
		}
		return filling(a[1], func(dst []uint64) { uneven(dst, rounds) })
	},
	"triangle": func(a ...int) func() {
		dst, xs := make([]float64, a[0]), ramp(a[0])
		return func() { triangle(dst, xs); fmt.Println(dst[len(dst)/2]) }
	},
}

//detpar:off
func ramp(n int) []float64 {
	xs := make([]float64, n)
	for i := range xs {
		xs[i] = float64(i%97) / 8
	}
	return xs
}

//detpar:off
func filling(n int, fill func([]uint64)) func() {
	dst := make([]uint64, n)
	for i := range dst {
		dst[i] = 1 // so that no page fault is timed
	}
	return func() { fill(dst); fmt.Println(dst[0], dst[n/2], dst[n-1]) }
}

// spaced repeats f, with some microseconds of other work before each time. That is not timed,
// and lets the other cores go to sleep.
//
//detpar:off
func spaced(times, gap int, f func() uint64) func() {
	if gap == 0 {
		return repeat(times, f)
	}
	return repeat(times, func() uint64 {
		start, spent := time.Now(), time.Duration(0)
		for spent < time.Duration(gap)*time.Microsecond {
			spent = time.Since(start)
		}
		untimed += spent
		return f()
	})
}
