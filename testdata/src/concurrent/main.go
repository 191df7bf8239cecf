// Loops over code that is already concurrent. Each stays sequential, and has a twin
// with a directive that is true of it.
package main

import "sync"

const size = 40

func mix(x int) int {
	for r := 0; r < 300+x%7; r++ {
		x = (x*31 + r) % 100003
	}
	return x
}

// beside runs a rival goroutine for as long as some loops take, so that there is contention.
func beside(rival, loops func()) {
	var wg sync.WaitGroup
	wg.Add(1)
	go func() {
		defer wg.Done()
		rival()
	}()
	loops()
	wg.Wait()
}

//detpar:off
func main() {
	locks()
	sets()
	bags()
	words()
	stacks()
	cells()
}
