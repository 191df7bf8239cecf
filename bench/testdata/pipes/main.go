// This program runs one kernel, and prints the nanoseconds that it took on stderr.
package main

import (
	"bufio"
	"fmt"
	"math/rand"
	"os"
	"runtime"
	"strconv"
	"strings"
	"time"
)

func churn(x uint64, rounds int) uint64 {
	for range rounds {
		x = (x ^ x>>29) * 0x9e3779b97f4a7c15
	}
	return x
}

func draws(r *rand.Rand, n, rounds int) (sum uint64) {
	for range n {
		sum = sum*3 + churn(r.Uint64(), rounds)
	}
	return sum
}

func scan(sc *bufio.Scanner, rounds int) (sum uint64, err error) {
	for sc.Scan() {
		x, err := strconv.ParseUint(sc.Text(), 10, 64)
		if err != nil {
			return sum, err
		}
		sum = sum*3 + churn(x, rounds)
	}
	return sum, sc.Err()
}

func firstHits(k, rounds int) (hits []uint64) {
	for n := uint64(1); len(hits) < k; n++ {
		if churn(n, rounds)>>60 == 0 {
			hits = append(hits, n)
		}
	}
	return hits
}

type node struct {
	value uint64
	next  *node
}

func walk(head *node, rounds int) (sum uint64) {
	for n := head; n != nil; n = n.next {
		sum = sum*3 + churn(n.value, rounds)
	}
	return sum
}

//detpar:off
func walks(length, rounds, times int) func() {
	var head *node
	for i := range length {
		head = &node{uint64(i), head}
	}
	return func() {
		var total uint64
		for range times {
			total += walk(head, rounds)
		}
		fmt.Println(total)
	}
}

func scans(lines, rounds int) func() {
	text := strings.Repeat("123456789012\n", lines)
	return func() { fmt.Println(scan(bufio.NewScanner(strings.NewReader(text)), rounds)) }
}

// Each sets up its input, and returns what is to be timed.
var kernels = map[string]func() func(){
	"draws":  func() func() { return func() { fmt.Println(draws(rand.New(rand.NewSource(1)), 200_000, 700)) } },
	"lines":  func() func() { return scans(200_000, 700) },
	"firstK": func() func() { return func() { fmt.Println(len(firstHits(12_000, 700))) } },
	"list":   func() func() { return walks(200_000, 700, 1) },

	// In these there is little or nothing to gain.
	"lightDraws": func() func() { return func() { fmt.Println(draws(rand.New(rand.NewSource(1)), 8_000_000, 15)) } },
	"lightLines": func() func() { return scans(3_000_000, 10) },
	"tinyLists":  func() func() { return walks(8, 15, 1_000_000) },
	"shortLists": func() func() { return walks(50, 700, 4000) },
	"midLists":   func() func() { return walks(300, 700, 700) },
}

func main() {
	kernel := kernels[os.Args[1]]()
	runtime.GC() // or the input would leave one about to start
	start := time.Now()
	kernel()
	fmt.Fprint(os.Stderr, time.Since(start).Nanoseconds())
}
