package bench

import (
	"runtime"
	"testing"

	"github.com/sourcegraph/conc/stream"

	detpar "github.com/detpar/detpar/runtime"
)

// BenchmarkOrderedLoop has no work but to hand each index to an ordered stage, which
// checks the order.
func BenchmarkOrderedLoop(b *testing.B) {
	b.Setenv("DETPAR", "force") // or so light a loop might not be split at all
	var next int
	inOrder := func(i int) {
		if i != next {
			panic("out of order")
		}
		next++
	}
	run := func(loop func(n int)) side {
		return func(n int) {
			next = 0
			if loop(n); next != n {
				b.Fatalf("%d of %d items arrived", next, n)
			}
		}
	}

	peer := run(func(n int) {
		s := stream.New().WithMaxGoroutines(runtime.GOMAXPROCS(0))
		for i := range n {
			s.Go(func() stream.Callback { return func() { inOrder(i) } })
		}
		s.Wait()
	})
	for _, barrier := range []string{"summary", "chain"} {
		b.Run(barrier, func(b *testing.B) {
			ours := run(func(n int) { rewritten(b, n, barrier == "chain", inOrder) })
			versus(b, ours, 100_000, "stream", peer, 100_000)
		})
	}
}

// rewritten is the loop in the form that detpar generates.
func rewritten(b *testing.B, n int, useChain bool, inOrder func(int)) {
	loop, ok := detpar.Begin("bench", 0, n, 1)
	if !ok {
		b.Fatal("the loop was not split")
	}
	if useChain {
		loop.UseChainBarrier()
	}
	loop.Range(n)
	order := loop.Chain()
	loop.Run(func(int, int) { b.Error("the loop ran sequentially") }, func(task *detpar.Task) func() {
		turn := task.Extend(order)
		return func() {
			items := make([]int, 0, task.Len())
			for i := task.Lo; i < task.Hi; i++ {
				items = append(items, i)
			}
			turn.Wait()
			for _, it := range items {
				inOrder(it)
			}
			turn.Signal()
		}
	})
}
