package summary_test

import (
	"fmt"

	"github.com/detpar/detpar/runtime/summary"
)

// A recursion forks at every level and prints in order. Each call extends its own
// place in the chain for the half that comes first.
func Example() {
	var squares func(lo, hi int, earlier, own *summary.Link)
	squares = func(lo, hi int, earlier, own *summary.Link) {
		if mid := (lo + hi) / 2; mid > lo {
			left := own.Extend()
			go squares(lo, mid, earlier, left)
			squares(mid, hi, left, own)
			return
		}
		square := lo * lo
		earlier.Wait()
		fmt.Println(square)
		own.Signal()
	}

	all := summary.New()
	start := all.Extend()
	start.Signal()
	squares(1, 5, start, all)
	all.Wait()
	// Output:
	// 1
	// 4
	// 9
	// 16
}
