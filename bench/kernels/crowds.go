//detpar:off

package main

import (
	"fmt"
	"math/rand"
	"runtime"
	"sync"
	"sync/atomic"
)

// Each takes the size of a request, their number, and the goroutines for each core.
var crowds = map[string]kernel{
	"serveFill": func(a ...int) func() {
		return serve(a[1], a[2], func() uint64 {
			dst := make([]uint64, 200)
			fill(dst, a[0])
			return dst[100]
		})
	},
	"serveFold": func(a ...int) func() { return serve(a[1], a[2], func() uint64 { return fold(200, a[0]) }) },
	"serveDraws": func(a ...int) func() {
		return serve(a[1], a[2], func() uint64 { return draws(rand.New(rand.NewSource(1)), 200, a[0]) })
	},
	"serveChains": func(a ...int) func() { return serve(a[1], a[2], func() uint64 { return chains(a[0]) }) },
}

// serve keeps every core busy with requests, as a loaded server does.
func serve(requests, perCore int, handle func() uint64) func() {
	return func() {
		var taken, total atomic.Uint64
		var handlers sync.WaitGroup
		for range perCore * runtime.GOMAXPROCS(0) {
			handlers.Go(func() {
				for taken.Add(1) <= uint64(requests) {
					total.Add(handle())
				}
			})
		}
		handlers.Wait()
		fmt.Println(total.Load())
	}
}
