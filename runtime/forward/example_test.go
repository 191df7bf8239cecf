package forward_test

import (
	"fmt"
	"sync"

	"github.com/detpar/detpar/runtime/forward"
	"github.com/detpar/detpar/runtime/summary"
)

// Goroutines work at once, and print in the order that they were started.
func ExampleChain() {
	stdout := forward.New(summary.New)
	for n := 1; n <= 3; n++ {
		earlier, own := stdout.Next()
		go func() {
			square := n * n
			earlier.Wait()
			fmt.Println(square)
			own.Signal()
		}()
	}
	stdout.Last().Wait()
	// Output:
	// 1
	// 4
	// 9
}

// The readers between two writers overlap, and each sees the price of its own time.
func ExampleShared() {
	price, turns := 10, forward.NewShared(summary.New)
	bills := make([]int, 5)
	var tasks sync.WaitGroup
	for i := range bills {
		if i == 3 {
			raise := turns.Write()
			tasks.Go(func() {
				raise.Wait()
				price *= 2
				raise.Signal()
			})
		}
		look := turns.Read()
		tasks.Go(func() {
			look.Wait()
			bills[i] = price + i
			look.Signal()
		})
	}
	tasks.Wait()
	fmt.Println(bills)
	// Output: [10 11 12 23 24]
}
