package summary_test

import (
	"fmt"

	"github.com/detpar/detpar/runtime/summary"
)

// Three goroutines work at once and print in order.
func Example() {
	end := summary.New()
	earlier := end.Extend()
	earlier.Signal()
	for n := 1; n <= 3; n++ {
		wait, own := earlier, end.Extend()
		go func() {
			square := n * n
			wait.Wait()
			fmt.Println(square)
			own.Signal()
		}()
		earlier = own
	}
	end.Signal()
	end.Wait()
	// Output:
	// 1
	// 4
	// 9
}
