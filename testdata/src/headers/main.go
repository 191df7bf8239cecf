// The ways of spelling a counted loop, and headers that only look like one.
package main

import (
	"fmt"
	"strings"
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

func try(f func()) {
	defer func() { fmt.Println("recovered:", recover()) }()
	f()
}

func down(out []int) {
	for i := len(out) - 1; i >= 0; i-- { // want "parallel"
		out[i] = mix(i)
	}
}

func stepped(out []int, first, step int) {
	for i := first; i < len(out); i += step { // want "parallel"
		out[i] = mix(out[i])
	}
}

func mirrored(xs []int) (sum int) {
	for at, n := 0, len(xs); n >= at+4; at = 4 + at { // want "parallel"
		sum += mix(xs[at] + xs[at+3])
	}
	return sum
}

func while(i, n int) (int, int) {
	sum := 0
	for i != n { // want "parallel"
		if mix(i)%61 == 0 {
			break
		}
		sum += i
		i++
	}
	return i, sum
}

type level uint8

// With a step that jumps over the limit, the counter wraps around.
func narrow(limit, step level) (sum, trips int) {
	for l := level(3); l < limit; l += step { // want "parallel"
		sum += mix(int(l))
		trips++
	}
	return sum, trips
}

func shifted(bits uint) (sum int) {
	for i := uint8(0); i < 1<<bits-1; i++ { // want "parallel"
		sum += mix(int(i))
	}
	return sum
}

func overInt(n uint16) (sum int) {
	for i := range n { // want "parallel"
		sum += mix(int(i))
	}
	return sum
}

// The range clause copies the array, so the stores are not seen.
func overArray(a [120]int) [120]int {
	for i, x := range a { // want "parallel"
		y := mix(x)
		a[(i+1)%len(a)] += y
	}
	return a
}

var fetched int

func fetch(xs []int) []int {
	fetched++
	return xs
}

func once(dst, src []int) {
	for i, x := range fetch(src) { // want "parallel"
		dst[i] = mix(x)
	}
}

func words(text string) (sum int) {
	const base, scale = 7, 3
	for _, w := range strings.Fields(text) { // want "parallel"
		sum += mix(base + scale*len(w))
	}
	return sum
}

func limitHasEffect(xs []int) (sum int) {
	for i := 0; i < len(fetch(xs)); i++ { // want "parallel"
		sum += mix(i)
	}
	return sum
}

func limitMoves(n int) (sum int) {
	for i := 0; i < n; i++ { // want "parallel"
		sum += mix(i)
		n -= sum % 2
	}
	return sum
}

func limitInMemory(n *int, out []int) {
	for i := 0; i < *n; i++ { // want "parallel"
		out[i] = mix(i) % 40
	}
}

func stepFromBody(n int) (sum int) {
	i := 0
	for i < n {
		by := 1 + mix(i)%3
		sum += by
		i += by
	}
	return sum
}

func doubling(n int) (sum int) {
	for i := 1; i < n; i *= 2 { // want "parallel"
		sum += mix(i)
	}
	return sum
}

//detpar:off
func main() {
	xs := ramp(60)
	down(xs)
	stepped(xs, 2, 3)
	try(func() { stepped(xs, 50, -7) })
	fmt.Println(xs, mirrored(xs), mirrored(xs[:59]), mirrored(nil))
	fmt.Println(while(1, 20))
	fmt.Println(while(1, 900))
	fmt.Println(narrow(200, 5))
	fmt.Println(narrow(254, 7))
	fmt.Println(shifted(5), shifted(8), overInt(90), overArray([120]int(ramp(120))))
	once(xs, ramp(60))
	once(xs[1:], xs[:59])
	fmt.Println(xs, words("a bb ccc dddd ee f"), limitHasEffect(xs), fetched)
	xs[9] = 50
	limit := 12
	limitInMemory(&limit, xs)
	limitInMemory(&xs[9], xs)
	fmt.Println(xs, limitMoves(50), stepFromBody(50), doubling(5000))
	fmt.Println(operandSkipped(nil), operandEvaluated(new([200]int)))
	try(func() { operandEvaluated(nil) })
}

// With one variable, an operand of constant length is not evaluated.
func operandSkipped(short []int) (sum int) {
	for i := range (*[200]int)(short) { // want "parallel"
		sum += mix(i)
	}
	return sum
}

func operandEvaluated(p *[200]int) (sum int) {
	for i, _ := range *p { // want "parallel"
		sum += mix(i)
	}
	return sum
}
