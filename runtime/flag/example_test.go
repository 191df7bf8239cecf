package flag_test

import (
	"fmt"
	"sync"

	"github.com/detpar/detpar/runtime/flag"
)

// heavy stands for work that touches nothing shared.
func heavy(seed int) int {
	for i := range 1_000_000 {
		seed = (seed*31 + i) % 1009
	}
	return seed
}

// Two calls share x and y, and still overlap: each signals as soon as it has done
// with them, before its heavy work. The other order would leave both at 11.
func Example() {
	f := func(x, y *int, v int, earlier, own *flag.Link) int {
		earlier.Wait()
		if *x < 10 {
			*y += v
			*x += v
		}
		own.Signal()
		return heavy(v)
	}

	var x, y, a, b int
	start, first, second := flag.New(), flag.New(), flag.New()
	var calls sync.WaitGroup
	calls.Go(func() { a = f(&x, &y, 5, start, first) })
	calls.Go(func() { b = f(&x, &y, 11, first, second) })
	start.Signal()

	second.Wait() // x and y are final, though the calls may still be running
	fmt.Println(x, y)
	calls.Wait()
	fmt.Println(a == heavy(5), b == heavy(11))
	// Output:
	// 16 16
	// true true
}

// One signal hands a different resource to each of two waiters.
func Example_split() {
	var names []string
	var total int
	filled := flag.New()

	var waiters sync.WaitGroup
	waiters.Go(func() {
		filled.Wait()
		names = append(names, "pears")
	})
	waiters.Go(func() {
		filled.Wait()
		total *= 2
	})

	names, total = []string{"apples"}, 21
	filled.Signal()
	waiters.Wait()
	fmt.Println(names, total)
	// Output: [apples pears] 42
}

// Two holders each hand a part to one waiter.
func ExampleLink_Clone() {
	squares := make([]int, 6)
	filled := flag.New()
	fill := func(lo, hi int) {
		for i := lo; i < hi; i++ {
			squares[i] = i * i
		}
		filled.Signal()
	}

	filled.Clone() // before either holder can signal
	go fill(0, 3)
	go fill(3, 6)
	filled.Wait()
	fmt.Println(squares)
	// Output: [0 1 4 9 16 25]
}
