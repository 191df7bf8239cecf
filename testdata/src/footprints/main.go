// Footprints and their guards, with calls on which the guards must fail.
package main

import "fmt"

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

func apply(dst, src []int) {
	for i, x := range src { // want "parallel"
		dst[i] = mix(x)
	}
}

func multiply(c, a, b []int, n int) {
	for i := range n { // want "parallel"
		for k := range n {
			for j := range n {
				c[i*n+j] += a[i*n+k] * b[k*n+j] % 1000
			}
		}
	}
}

type plane struct {
	cells        []int
	w, h, stride int
}

func (p *plane) rows() {
	for y := 0; y < p.h; y++ { // want "parallel"
		row := p.cells[y*p.stride : y*p.stride+p.w]
		for x := range row {
			row[x] = mix(row[x] + y)
		}
	}
}

func (p *plane) columns() {
	for x := 0; x < p.w; x++ { // want "parallel"
		for y := p.h - 2; y >= 0; y-- {
			p.cells[y*p.stride+x] = mix(p.cells[(y+1)*p.stride+x])
		}
	}
}

// The store is conditional, so it cannot be saved; no panic must be possible.
func sparse(out, mask []int, w, h int) {
	for y := 0; y < h; y++ { // want "parallel"
		for x := 0; x < w; x++ {
			if mask[y*w+x]%2 == 0 {
				out[y*w+x] = mix(x + y)
			}
		}
	}
}

type body struct {
	x, force int
	name     string
}

func pull(bodies []body, x int) (f int) {
	for i := range bodies {
		f += bodies[i].x - x
	}
	return f
}

func forces(bodies []body) {
	for i := range bodies { // want "parallel"
		b := &bodies[i]
		b.force, b.name = pull(bodies, b.x), fmt.Sprint("b", i)
	}
}

var table [64]int

func lookup(x int) int { return mix(table[x%len(table)]) }

func viaGlobal(out []int) {
	for i := range out { // want "parallel"
		out[i] = lookup(i + 63)
	}
}

var board [24][8]int

func fillBoard(rows int) {
	for i := range rows { // want "parallel"
		for j := range board[i] {
			board[i][j] = mix(board[i][j] + i)
		}
	}
}

func fillColumns(rows, columns int) {
	for i := range rows { // want "parallel"
		for j := range columns {
			board[i][j] = mix(i + j)
		}
	}
}

func moves(bodies []body) {
	for i := range bodies {
		bodies[i].x = pull(bodies, bodies[i].x) % 1000
	}
}

func recurrence(xs []int) {
	for i := 1; i < len(xs); i++ {
		xs[i] = mix(xs[i-1])
	}
}

func previousRow(g []int, n int) {
	for i := 1; i < n; i++ {
		for j := 0; j < n; j++ { // want "parallel"
			g[i*n+j] = mix(g[(i-1)*n+j])
		}
	}
}

func wraps(xs []int, n int) {
	for i := 0; i < n; i++ { // want "parallel"
		slot := uint8(i) * 8
		xs[slot] = mix(xs[slot])
	}
}

// One of the rows may be out.
func throughRows(out []int, rows [][]int) {
	for i, row := range rows { // want "parallel"
		out[i] = mix(row[0])
	}
}

// The same, but out is newer than the rows.
func freshThroughRows(rows [][]int) []int {
	out := make([]int, len(rows))
	for i, row := range rows { // want "parallel"
		out[i] = mix(row[0])
	}
	return out
}

func publishedFirst(rows [][]int, at int) []int {
	out := make([]int, len(rows))
	rows[len(rows)-1] = out[at:]
	for i, row := range rows { // want "parallel"
		out[i] = mix(row[0])
	}
	return out
}

//detpar:off
func main() {
	xs := ramp(100)
	apply(xs[:50], xs[50:])
	apply(xs, xs)
	apply(xs[1:], xs[:99])
	apply(xs[49:99], xs[:50])
	fmt.Println(xs)

	a, b, c := ramp(64), ramp(64), ramp(64)
	multiply(c, a, b, 8)
	multiply(b, a, b, 8)
	fmt.Println(b, c)

	p := &plane{ramp(120), 10, 10, 12}
	p.rows()
	p.columns()
	p.stride = 9
	p.rows()
	p.columns()
	sparse(p.cells, xs, 10, 10)
	fmt.Println(p.cells)

	bodies := make([]body, 30)
	bodies[4].x = 9
	moves(bodies)
	forces(bodies)
	viaGlobal(xs)
	viaGlobal(table[:])
	fmt.Println(bodies, xs, table)

	fillColumns(3, 8)
	fillBoard(24)
	fmt.Println(board)

	big := ramp(300)
	recurrence(big)
	previousRow(big, 12)
	wraps(big, 30)
	wraps(big, 100)
	rows := [][]int{a, b, c, xs[1:], xs[2:], xs[3:], xs[4:], xs[5:]}
	throughRows(big, rows)
	throughRows(xs, rows)
	fmt.Println(big, xs, freshThroughRows(rows), publishedFirst(rows, 0), publishedFirst(rows[:2], 1))
}
