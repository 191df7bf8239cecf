// Runs of calls: what is started ahead, and where the callees wait and signal.
package main

import "fmt"

func churn(seed uint64, rounds int) uint64 {
	for i := 0; i < rounds; i++ {
		seed = (seed^seed>>31)*0x94d049bb133111eb + 1
	}
	return seed
}

const rounds = 3000

func try(name string, f func()) {
	defer func() { fmt.Println(name, recover()) }()
	f()
}

//detpar:off
func main() {
	shapes()
	links()
	exits()
	slicesApart()
	nearMisses()
}
