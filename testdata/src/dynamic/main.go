// Flags, interfaces and func values that guards look at, with calls on which those must fail.
package main

import (
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"strings"
	"sync"
)

func mix(x int) int {
	for r := 0; r < 200; r++ {
		x = (x*31 + r) % 100003
	}
	return x
}

type options struct {
	level int
	mu    *sync.Mutex
	log   []int
}

func (o *options) work(x int) int {
	for range 3 {
		if x = mix(x); o.level > 1 {
			o.log = append(o.log, x+len(o.log))
		}
	}
	if o.mu != nil {
		o.mu.Lock()
		defer o.mu.Unlock()
	}
	return x
}

func flagged(o *options, out []int) {
	for i := range out { // want "parallel"
		out[i] = o.work(i)
	}
}

func flagChanges(o *options, out []int) {
	for i := range out {
		out[i] = o.work(i)
		o.level = out[i] % 3
	}
}

func flagInTheOutput(chained *int, out []int) {
	for i := 1; i < len(out); i++ { // want "parallel"
		x := i
		if *chained != 0 {
			x = out[i-1]
		}
		out[i] = mix(x)
	}
}

func optional(mask *image.Alpha, out []int) {
	for i := range out { // want "parallel"
		h := mix(i)
		if mask != nil {
			h += int(mask.Pix[i])
		}
		out[i] = h
	}
}

type (
	shape  interface{ area() int }
	square struct{ side int }
	strip  struct{ cells []int }
	tally  struct{ calls int }
)

func (s square) area() int { return mix(s.side) }
func (s *strip) area() int { return mix(s.cells[0]) }
func (t *tally) area() int { t.calls++; return mix(t.calls) }

func areas(shapes []shape, out []int) {
	for i, s := range shapes { // want "parallel"
		out[i] = s.area()
	}
}

func swapsShape(s shape, other *tally, n int) (total int) {
	for i := range n {
		total += s.area()
		if i == 3 {
			s = other
		}
	}
	return total
}

func apply[T any](f func(T) T, xs []T) []T {
	out := make([]T, len(xs))
	for i, x := range xs { // want "parallel"
		out[i] = f(x)
	}
	return out
}

func words(f func(string) string, list []string) (text string) {
	for _, w := range list { // want "parallel"
		text += f(w)
	}
	return text
}

func weighs(weight func(i, j int) int, out []int) {
	for i := range out { // want "parallel"
		for j := range 4 {
			out[i] += weight(i, j)
		}
	}
}

func copies(dst draw.Image, src image.Image, r image.Rectangle, shift int) {
	for y := r.Min.Y; y < r.Max.Y; y++ { // want "parallel"
		for x := r.Min.X; x < r.Max.X; x++ {
			v, _, _, _ := src.At(x, y+shift).RGBA()
			dst.Set(x, y, color.Gray{Y: uint8(mix(int(v) + x))})
		}
	}
}

func main() {
	const n = 24
	o, out := new(options), make([]int, n)
	flagged(o, out)
	o.level = 2
	flagged(o, out)
	o.level, o.mu = 0, new(sync.Mutex)
	flagged(o, out)
	o.mu = nil
	flagChanges(o, out)
	fmt.Println(out, o.log)

	flagInTheOutput(new(int), out)
	out[9] = 0
	flagInTheOutput(&out[9], out)
	fmt.Println(out)
	optional(nil, out)
	optional(image.NewAlpha(image.Rect(0, 0, n, 1)), out)

	t, shapes := new(tally), make([]shape, n)
	for i := range shapes {
		if shapes[i] = (square{i}); i%3 == 0 {
			shapes[i] = &strip{[]int{i}}
		}
	}
	areas(shapes, out)
	shapes[20] = &strip{out[2:]}
	out[2] = 0
	areas(shapes, out)
	shapes[20], shapes[5] = t, t
	areas(shapes, out)
	fmt.Println(out, swapsShape(square{2}, t, n), apply(mix, out))

	list, calls := strings.Fields("a quick brown fox jumps over the lazy dog"), 0
	fmt.Println(words(strings.ToUpper, list))
	fmt.Println(words(func(w string) string { return fmt.Sprint(w, mix(len(w))) }, list))
	fmt.Println(words(func(w string) string {
		calls++
		return fmt.Sprint(w, mix(calls))
	}, list))
	weighs(func(i, j int) int { return mix(i + j) }, out)
	weighs(func(i, j int) int { return mix(out[(i+j)%n]) }, out)
	fmt.Println(out)

	r := image.Rect(0, 0, 3, n)
	gray, rgba := image.NewGray(r), image.NewRGBA(r)
	copies(gray, rgba, r, 0)
	copies(rgba, gray, r, 1)
	copies(gray, gray, r, -1)
	fmt.Println(gray.Pix, rgba.Pix)
}
