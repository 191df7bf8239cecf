// Inner loops look up a row once, unless it might change or might not be there.
package main

import (
	"fmt"
	"math"
)

func grid[T int | float64](rows, cols int) (g [][]T) {
	for len(g) < rows {
		var row []T
		for len(row) < cols {
			row = append(row, T(7*len(g)+3*len(row)+1)/3)
		}
		g = append(g, row)
	}
	return g
}

func smooth(dst, src [][]float64, n int) {
	for i := 1; i < len(src)-1; i++ { // want "parallel"
		for j := 1; j < n-1; j++ {
			dst[i][j] = math.Sqrt(src[i-1][j] + src[i+1][j] + src[i][j-1]) // a comment
		}
	}
}

// The product would fuse with the first sum if no loop stood between them.
func startsWithProduct(out []float64, g [][]float64, n int) {
	for i := range out { // want "parallel"
		sum := g[i][1] * g[i][2]
		for j := 0; j < n; j++ {
			sum -= g[i][j]
		}
		out[i] = sum
	}
}

type matrix struct{ rows [][]int }

func (m *matrix) product(a, b [][]int) {
	for i := range a { // want "parallel"
		for k := range b {
			for j, x := range b[k] {
				row := a[i][k] * x
				if m.rows[i][j] += row; row%2 == 0 {
					m.rows[i][j]++
				}
			}
		}
	}
}

func ordered(g [][]int, n uint8) (total int) {
	for i := range g { // want "parallel"
		sum := 0
		for j := range n - 1 {
			i := g[i][j]
			sum = sum*3 + i
		}
		total = total*5 + sum
	}
	return total
}

func ownStep(out []int, g [][]int) {
	for i := range out { // want "parallel"
		for j, k := 0, 1; j < len(g[i]); j, k = j+2, k*2 {
			out[i] += g[i][j] * k
		}
	}
}

// The rest are near misses.

func notAlwaysRead(out []int, g [][]int, n int) {
	for i := range out { // want "parallel"
		for j := 0; j < n; j++ {
			if i > 0 && g[i-1][j] > 9 {
				out[i] += g[i-1][j]
			} else if i < len(g) {
				out[i] -= g[i][j]
			}
		}
	}
}

func notEvaluated(out []int, g [][][2]int, n int) {
	for i := range out { // want "parallel"
		for j := 0; j < n; j++ {
			out[i] += j * len(g[i][j])
		}
	}
}

func indexMoves(out []int, g [][]int, n int) {
	for i := range out { // want "parallel"
		at := 0
		for j := 0; j < n; j++ {
			at = j % len(g)
			out[i] += g[at][j]
		}
	}
}

func indexIsPointedTo(out []int, g [][]int, n int) {
	for i := range out { // want "parallel"
		sum := 0
		for at := 0; at < 2; at++ {
			p := &at
			for j := 0; j < n; j++ {
				sum += g[at][j]
				*p = 1 + j%3
			}
		}
		out[i] = sum
	}
}

func indexIsInMemory(out, at []int, g [][]int, n int) {
	for i := range out { // want "parallel"
		for j := 0; j < n; j++ {
			out[i] += g[at[i]][j]
			at[i] = j % 3
		}
	}
}

func rowIsReplaced(out []int, g [][]int, n int) {
	for i := range out { // want "parallel"
		pair := [][]int{g[i], g[0]}
		for j := 0; j < n; j++ {
			out[i] += pair[0][j]
			pair[j%2] = g[j]
		}
	}
}

func swap(pair [][]int) int {
	pair[0], pair[1] = pair[1], pair[0]
	return 1
}

func rowsAreSwappedInCalls(out []int, g [][]int, n int) {
	for i := range out { // want "parallel"
		pair, sum := [][]int{g[i], g[0]}, 0
		for j := 0; j < n; j++ {
			sum += pair[0][j]
			sum += swap(pair)
		}
		for j := 0; j < n; j++ {
			sum += pair[0][j]
			sum += copy(pair, g[j%3:])
		}
		out[i] = sum
	}
}

func keyChanges(out []int, g [][]int) {
	for i := range out { // want "parallel"
		for j := range g[i] {
			j += g[i][j]
			out[i] += j
		}
	}
}

func operandIsHidden(out []int, g [][]int, n int) {
	for i := range out { // want "parallel"
		for n := range n {
			out[i] += g[i][n]
		}
		len := 2
		for j := range g[i] {
			out[i] += len * g[i][j]
		}
	}
}

func constantIsLocal(out []int, g [][]int, w [1]int) {
	for i := range out { // want "parallel"
		for j := 0; j < len(g)/2; j++ {
			out[i] += w[0]
			w := [3]int{i, j}
			out[i] += w[1] * g[len(w)][j]
		}
	}
}

func readInACase(out []int, g [][]int, n int) {
	for i := range out { // want "parallel"
		for j := 0; j < n; j++ {
			switch {
			case j < i:
				out[i] += g[i-1][j]
			}
		}
	}
}

//detpar:off
func main() {
	const rows, cols = 12, 9
	show := func(f func(out []int)) {
		out := make([]int, rows)
		defer func() { fmt.Println(out, recover()) }()
		f(out)
	}
	g, dst, sums := grid[int](rows, cols), grid[float64](rows, cols), make([]float64, rows)
	smooth(dst, grid[float64](rows, cols), cols)
	startsWithProduct(sums, dst, 3)
	m := matrix{grid[int](rows, cols)}
	m.product(grid[int](rows, rows), g)
	fmt.Println(dst, sums, m, ordered(g, cols), ordered(g, 1), ordered(g, 2))

	// A row that is short, then one that is missing.
	dst[5] = dst[5][:4]
	show(func([]int) { smooth(dst, grid[float64](rows, cols+1), cols+1) })
	show(func([]int) { smooth(dst[:3], grid[float64](rows, cols), cols) })
	show(func([]int) { smooth(nil, dst, 2) })
	fmt.Println(dst)

	show(func(out []int) { ownStep(out, g) })
	show(func(out []int) { ownStep(out, g[:7]) })
	show(func(out []int) { notAlwaysRead(out, g[:rows-1], cols) })
	show(func(out []int) { notEvaluated(out, nil, cols) })
	show(func(out []int) { indexMoves(out, g, cols) })
	show(func(out []int) { indexIsPointedTo(out, g, cols) })
	show(func(out []int) { indexIsInMemory(out, make([]int, rows), g, cols) })
	show(func(out []int) { rowIsReplaced(out, g, cols) })
	show(func(out []int) { rowsAreSwappedInCalls(out, g, cols) })
	show(func(out []int) { keyChanges(out, g) })
	show(func(out []int) { operandIsHidden(out, g, cols) })
	show(func(out []int) { constantIsLocal(out, g, [1]int{5}) })
	show(func(out []int) { readInACase(out, g, cols) })
	large()
}
