// Effects seen through calls, generics, packages and the standard library.
package main

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
	"unsafe"

	"example.com/effects/lib"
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

func ranks[S ~[]T, T cmp.Ordered](xs S) []int {
	out := make([]int, len(xs))
	for i, x := range xs { // want "parallel"
		out[i] = lib.Below(xs, x)
	}
	return out
}

type bag[T any] struct{ items []T }

func (b *bag[T]) repeated(n int) (out [][]T) {
	for i := range b.items { // want "parallel"
		out = append(out, lib.Fill(b.items[i], n))
	}
	return out
}

func medians(rows [][]int) (out []int) {
	for _, row := range rows { // want "parallel"
		own := slices.Clone(row)
		slices.Sort(own)
		out = append(out, own[len(own)/2])
	}
	return out
}

func parse(line string) (sum int, err error) {
	for _, field := range strings.Split(line, ",") {
		n, err := strconv.Atoi(field)
		if err != nil {
			return 0, fmt.Errorf("field %q: %w", field, err)
		}
		sum = mix(sum + n)
	}
	return sum, nil
}

func parseAll(lines []string) (sums []int, errs []error) {
	for _, line := range lines { // want "parallel"
		sum, err := parse(line)
		sums, errs = append(sums, sum), append(errs, err)
	}
	return sums, errs
}

type tooBig struct{ n int }

func (e *tooBig) Error() string { return fmt.Sprint(e.n, " is too big") } // want Error:"reads"

func validate(x int) error {
	if y := mix(x); y%4 == 0 {
		return &tooBig{y}
	}
	return lib.Check(mix(x))
}

// fmt calls the errors' methods. Those of lib.ErrOdd are known only at run time.
func printErrors(xs []int) {
	for _, x := range xs { // want "parallel"
		if err := validate(x); err != nil {
			fmt.Println(x, err)
		}
	}
}

var complaints int

type noisy struct{}

func (noisy) Error() string { // want Error:"writes"
	complaints++
	return strconv.Itoa(complaints)
}

var errLocal = fmt.Errorf("local")

func wrapsReassigned(n int) (errs []error) {
	for i := range n {
		errs = append(errs, fmt.Errorf("%d: %w", mix(i), errLocal))
	}
	return errs
}

func assignsSentinel(n int) {
	for i := range n {
		fmt.Println(lib.Check(mix(i)))
		lib.ErrOdd = noisy{}
	}
}

func heights(trees []*lib.Tree) (total int) {
	for _, t := range trees { // want "parallel"
		total += t.Height()
	}
	return total
}

func sortsInPlace(rows [][]int) (out []int) {
	for _, row := range rows { // want "parallel"
		slices.Sort(row)
		out = append(out, row[0])
	}
	return out
}

// The slice that comes back looks new, and is the caller's.
func throughResult(shared []int, n int) {
	for i := range n {
		lib.Wrap(shared).Items[0] += mix(lib.Wrap(shared).Items[0] + i)
	}
}

func bumpSecond(shared []int, by int) {
	boxes := lib.Fill(lib.Box{Items: shared}, 2)
	boxes[1].Items[0] = mix(boxes[0].Items[0] + by)
}

func throughGenericCopy(shared []int, n int) {
	for i := range n { // want "parallel"
		bumpSecond(shared, i)
	}
}

func throughInterface(shared []int, n int) {
	for i := range n {
		m := map[int]any{0: shared}
		m[0].([]int)[0] = mix(shared[0] + i)
	}
}

func grows(trees []*lib.Tree) (total int) {
	for _, t := range trees {
		total += t.Visit()
	}
	return total
}

func hiddenState(n int) (total int) {
	for i := range n {
		total += lib.Noise(i)
	}
	return total
}

type ticket struct{ issued *int }

func (t ticket) String() string { // want String:"writes"
	*t.issued++
	return strconv.Itoa(*t.issued)
}

func formats(tickets []ticket) []string {
	out := make([]string, len(tickets))
	for i, t := range tickets {
		out[i] = fmt.Sprint(mix(i), struct{ T ticket }{t})
	}
	return out
}

func unknownCallee(f func() func(int) int, n int) (total int) {
	for i := range n {
		total += f()(i)
	}
	return total
}

func locks(mu *sync.Mutex, n int) (total int) {
	for i := range n {
		y := mix(i)
		mu.Lock()
		total += y
		mu.Unlock()
	}
	return total
}

func timed(n int) (total int) {
	for i := range n {
		start := time.Now()
		total += mix(i) + min(0, int(time.Since(start)))
	}
	return total
}

func sends(c chan int, n int) {
	for i := range n {
		c <- mix(i)
	}
}

func casts(p *uint32, n int) (total int) {
	for i := range n {
		total += mix(i + int(*(*uint8)(unsafe.Pointer(p))))
	}
	return total
}

func platform(n int) (total int) {
	for i := range n {
		total += mix(lib.Tune(i))
	}
	return total
}

//detpar:off
func main() {
	xs := ramp(30)
	xs[7] = 900
	fmt.Println(ranks(xs), ranks(strings.Fields("f b d a e c")), (&bag[string]{[]string{"a", "b", "c"}}).repeated(2))
	rows := [][]int{xs[5:9], xs[:12], xs[6:], xs[3:8]}
	fmt.Println(medians(rows), sortsInPlace(rows), sortsInPlace([][]int{xs[:3], xs[3:6], xs[6:9]}))
	fmt.Println(parseAll([]string{"1,2", "3,x", "4", "", "5,6,7"}))
	printErrors(xs)
	errLocal = noisy{}
	fmt.Println(wrapsReassigned(20))
	assignsSentinel(20)
	printErrors(xs)
	leaf := &lib.Tree{}
	trees := []*lib.Tree{leaf, {Left: leaf}, {Left: leaf, Right: &lib.Tree{Left: leaf}}, leaf}
	throughResult(xs, 20)
	throughGenericCopy(xs, 20)
	throughInterface(xs, 20)
	fmt.Println(xs, heights(trees), grows(trees), hiddenState(30))
	issued, word := 0, uint32(0)
	fmt.Println(formats(slices.Repeat([]ticket{{&issued}}, 12)))
	c := make(chan int, 9)
	sends(c, 9)
	fmt.Println(<-c, unknownCallee(func() func(int) int { return mix }, 9), locks(new(sync.Mutex), 9), timed(9), casts(&word, 9), platform(9))
}
