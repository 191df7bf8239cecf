// Loops with no trip count, or with more than two stages.
package main

import "fmt"

func mix(x int) int {
	for r := 0; r < 300+x%7; r++ {
		x = (x*31 + r) % 100003
	}
	return x
}

// fragile panics on one input.
func fragile(x, bad int) int { return mix(x) / min(1, max(x-bad, bad-x)) }

func try(name string, do func()) {
	defer func() { fmt.Println(name, "recovered:", recover()) }()
	do()
}

func main() {
	stages()
	headers()
	streams()
	directives()
	swaps()
}
