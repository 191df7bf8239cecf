// Kernels runs one small piece of code, and reports what it cost on stderr. The benchmarks
// build it as written and through detpar.
//
//	kernels NAME [NUMBER...]
package main

import (
	"log"
	"os"
	"runtime"
	"strconv"
)

// A kernel sets up its input, and returns what is to be timed.
type kernel func(args ...int) func()

func main() {
	var args []int
	for _, text := range os.Args[2:] {
		n, err := strconv.Atoi(text)
		if err != nil {
			log.Fatal(err)
		}
		args = append(args, n)
	}
	for _, kernels := range []map[string]kernel{calls, pipes, loops, crowds, libraries} {
		if setUp := kernels[os.Args[1]]; setUp != nil {
			run := setUp(args...)
			runtime.GC() // or the input would leave one about to start
			stop := meter()
			run()
			stop()
			return
		}
	}
	log.Fatalf("there is no kernel %q", os.Args[1])
}
