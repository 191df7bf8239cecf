package main

import "example.com/app/lib"

func main() { println(total(500), lib.Squares(300)[299]) }

func total(n int) (sum int) {
	for i := range n {
		sum += lib.Mix(i)
	}
	return sum
}
