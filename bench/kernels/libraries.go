//detpar:off

package main

import (
	"fmt"
	"runtime"

	"github.com/sourcegraph/conc/iter"
	"github.com/sourcegraph/conc/stream"
	"golang.org/x/sync/errgroup"
)

// These do the work of the kernels "ordered" and "independent", as each library's manual has it.
var libraries = map[string]kernel{
	"stream": func(a ...int) func() {
		return func() {
			var sum uint64
			s := stream.New().WithMaxGoroutines(runtime.GOMAXPROCS(0))
			for i := range a[1] {
				s.Go(func() stream.Callback {
					x := churn(i, a[0])
					return func() { sum = sum*3 + x }
				})
			}
			s.Wait()
			fmt.Println(sum)
		}
	},
	"iter": func(a ...int) func() {
		return filling(a[1], func(dst []uint64) {
			iter.ForEachIdx(dst, func(i int, x *uint64) { *x = churn(i, a[0]) })
		})
	},
	"errgroup": func(a ...int) func() {
		return filling(a[1], func(dst []uint64) {
			var g errgroup.Group
			g.SetLimit(runtime.GOMAXPROCS(0))
			for i := range dst {
				g.Go(func() error {
					dst[i] = churn(i, a[0])
					return nil
				})
			}
			_ = g.Wait() // none fails
		})
	},
}
