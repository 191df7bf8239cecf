// The standard library's table: each loop that it allows, and near misses beside it.
package main

import (
	"fmt"
	"strconv"
)

func mix(x int) int {
	for r := 0; r < 200; r++ {
		x = (x*31 + r) % 100003
	}
	return x
}

func words(n int) (list []string) {
	for len(list) < n {
		list = append(list, "ab"+strconv.Itoa(len(list)*37%101)+" abb,"+strconv.Itoa(len(list)))
	}
	return list
}

func main() {
	const n = 24
	texts := words(n)
	numbers(n)
	matching(texts)
	sorting(texts)
	unwrapping(texts)
	encodings(texts)
	streams(texts)
	pictures(n)
	parsing(n)
	fmt.Println("done")
}
