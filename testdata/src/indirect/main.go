// Rows, pointers, tables of indices, offsets advanced by hand and callees' footprints,
// with calls on which the guards must fail.
package main

import (
	"errors"
	"fmt"
	"image"
	"image/color"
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

func grid(n int) (rows [][]int) {
	for cells := ramp(n * n); len(cells) > 0; cells = cells[n:] {
		rows = append(rows, cells[:n])
	}
	return rows
}

func try(f func()) {
	defer func() { fmt.Println("recovered:", recover()) }()
	f()
}

func smear(cells []int, n int) {
	for i := 1; i < n; i++ {
		cells[i] = mix(cells[i-1]) + 1000/cells[i]
	}
}

func records(cells []int, count, used, size int) {
	for r := count - 1; r >= 0; r-- { // want "parallel"
		smear(cells[r*size:], used)
	}
}

func steps(cur, next [][]int, n int) {
	for range n {
		for i := 1; i < len(cur)-1; i++ { // want "parallel"
			for j := range next[i] {
				next[i][j] = mix(cur[i-1][j] + cur[i+1][j])
			}
		}
		cur, next = next, cur
	}
}

func fromTheRowAbove(g [][]int) {
	for i := 1; i < len(g); i++ {
		for j := range g[i] { // want "parallel"
			g[i][j] = mix(g[i-1][j])
		}
	}
}

func columns(g [][]int, n int) {
	for j := range n { // want "parallel"
		for i := 1; i <= j; i++ {
			g[i][j] = mix(g[i-1][j])
		}
	}
}

func grows(rows [][]int) {
	for i := range rows { // want "parallel"
		for j := range 3 {
			rows[i] = append(rows[i], mix(i+j+len(rows[i])))
		}
	}
}

type node struct {
	value int
	next  *node
}

func (n *node) stir() { n.value = mix(1000 / n.value) }

func stirs(nodes []*node) {
	for _, n := range nodes { // want "parallel"
		n.stir()
	}
}

func stirsToTheEnd(nodes []*node) {
	for _, n := range nodes {
		for ; n != nil; n = n.next {
			n.stir()
		}
	}
}

func scatters(bins, at []int) {
	for i := range at { // want "parallel"
		bins[at[i]] = mix(bins[at[i]]) % len(bins)
	}
}

func ragged(cells, starts []int) {
	for i := 0; i+1 < len(starts); i++ { // want "parallel"
		for j := starts[i]; j < starts[i+1]; j++ {
			cells[j] = mix(cells[j] + i)
		}
	}
}

func advances(dst, src []int, n, width int, back uint8) (int, uint8, []int) {
	at := 0
	for y, tag := 0, 100; y != n; y, tag = y+1, tag-3 { // want "parallel"
		for x := range width {
			dst[at] = mix(src[x] + tag + int(back))
			at++
		}
		src = src[width:]
		back -= 77
	}
	return at, back, src
}

func blocks(dst, src []int, size int) (rest []int) {
	for len(src) >= size { // want "parallel"
		for i, x := range src[:size] {
			dst[i] = mix(x)
		}
		src, dst = src[size:], dst[size:]
	}
	return src
}

// The last cut panics if there are not enough cells.
func pairs(cells []int) (sum int) {
	for rest := cells; len(rest) > 0; rest = rest[2:] { // want "parallel"
		sum += mix(rest[0])
	}
	return sum
}

func blocksOfAnySize(cells []int) (sum int) {
	for len(cells) > 3 { // want "parallel"
		sum += mix(cells[0])
		cells = cells[1+cells[0]%3:]
	}
	return sum
}

func advancesUnevenly(dst []int, n int) (at int) {
	for i := range n {
		dst[at] = mix(dst[at])
		if i%3 > 0 {
			at++
		}
	}
	return at
}

func stepChanges(dst, step []int, n int) (at int) {
	for range n { // want "parallel"
		dst[at] = mix(dst[at])%2 + 1
		at += step[0]
	}
	return at
}

func advancesUntil(xs []int) (at int) {
	for range len(xs) / 2 { // want "parallel"
		h := mix(len(xs))
		if at++; xs[at] > h%50+20 {
			break
		}
		at++
	}
	return at
}

func checks(xs []int, n int) (sum, at int, err error) {
	for range n { // want "parallel"
		at += 2
		h := mix(xs[at])
		if h%13 == 0 {
			return sum, at, errors.New("unlucky")
		}
		sum += h + at
	}
	return sum, at, nil
}

func paints(img *image.RGBA, shift int) {
	b := img.Bounds()
	for y := b.Min.Y; y < b.Max.Y; y++ { // want "parallel"
		for x := b.Min.X; x < b.Max.X; x++ {
			img.SetRGBA(x, y, color.RGBA{R: uint8(mix(int(img.RGBAAt(x, y+shift).R) + x))})
		}
	}
}

func throughClosure(w, h, stride int) []int {
	cells := ramp(h*stride + w)
	bump := func(x, y int) { cells[y*stride+x] = mix(cells[y*stride+x]) }
	for y := range h { // want "parallel"
		for x := range w {
			bump(x, y)
		}
	}
	return cells
}

//detpar:off
func main() {
	const n = 12
	cells := ramp(n * n)
	records(cells, n, 9, 10)
	records(cells, n, 9, 8)
	cells[55] = 0
	try(func() { records(cells, n, 9, 10) })
	fmt.Println(cells)

	a, b := grid(n), grid(n)
	steps(a, b, 5)
	steps(a, a, 2)
	columns(b, n)
	fromTheRowAbove(b)
	b[7], b[9] = a[6], b[3][1:]
	try(func() { steps(a, b, 2) })
	try(func() { columns(b, n) })
	fmt.Println(a, b)
	empty := make([][]int, n)
	grows(empty)
	grows(a) // each row's capacity takes in the next
	fmt.Println(empty, a)

	var nodes []*node
	for i := range 3 * n {
		nodes = append(nodes, &node{value: i + 1})
	}
	stirs(nodes)
	nodes[30], nodes[2].next = nodes[4], nodes[20]
	stirs(nodes)
	stirsToTheEnd(nodes)
	nodes[30], nodes[17].value = nil, 0
	try(func() { stirs(nodes) })
	for _, n := range nodes[:30] {
		fmt.Print(n.value, " ")
	}

	bins, at := ramp(3*n), ramp(n)
	scatters(bins, at)
	at[9] = at[2]
	scatters(bins, at)
	at = []int{3, 4, 5, 6, 7, 0, 1, 2}
	scatters(at, at)
	ragged(bins, []int{0, 3, 3, 9, 10, 20, 21, 30})
	ragged(bins, []int{0, 9, 3, 12, 10, 20, 21, 30})
	fmt.Println(bins, at)

	fmt.Println(advances(cells, ramp(n*n), n-1, 5, 9))
	fmt.Println(advances(cells[1:], cells, n, n-1, 0))
	try(func() { advances(cells, ramp(30), n, 4, 0) })
	fmt.Println(advancesUnevenly(cells, n), stepChanges(cells, []int{3}, n), cells)
	cells[8] = 2
	fmt.Println(stepChanges(cells, cells[8:], n), advancesUntil(ramp(n*n)), cells)
	fmt.Println(blocks(cells, ramp(50), 4), blocks(cells[2:], cells[:99], 5), pairs(cells), blocksOfAnySize(cells))
	try(func() { pairs(cells[1:]) })
	try(func() { blocks(cells[:30:30], ramp(50), 4) })
	fmt.Println(cells)
	fmt.Println(checks(ramp(n*n), 3))
	fmt.Println(checks(ramp(n*n), 70))

	img := image.NewRGBA(image.Rect(-2, 3, 4, 3+n))
	paints(img, 0)
	paints(img.SubImage(image.Rect(0, 5, 3, 14)).(*image.RGBA), -1)
	fmt.Println(img.Pix, throughClosure(4, n, 5), throughClosure(4, n, 3))
}
