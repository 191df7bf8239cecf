package main

import "example.com/app/lib"

func main() { println(total(500), square) }

func total(n int) (sum int) {
	for i := range n {
		sum += lib.Mix(i)
	}
	return sum
}

var square = lib.Squares(300)[299]
