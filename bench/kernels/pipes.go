package main

import (
	"bufio"
	"fmt"
	"math/rand"
	"strconv"
	"strings"
)

func draws(r *rand.Rand, n, rounds int) (sum uint64) {
	for range n {
		sum = sum*3 + churn(r.Int(), rounds)
	}
	return sum
}

func scan(sc *bufio.Scanner, rounds int) (sum uint64, err error) {
	for sc.Scan() {
		x, err := strconv.Atoi(sc.Text())
		if err != nil {
			return sum, err
		}
		sum = sum*3 + churn(x, rounds)
	}
	return sum, sc.Err()
}

func firstHits(k, rounds int) (hits []int) {
	for n := 1; len(hits) < k; n++ {
		if churn(n, rounds)>>60 == 0 {
			hits = append(hits, n)
		}
	}
	return hits
}

type cell struct {
	value int
	next  *cell
}

func walk(head *cell, rounds int) (sum uint64) {
	for n := head; n != nil; n = n.next {
		sum = sum*3 + churn(n.value, rounds)
	}
	return sum
}

//detpar:off
func walks(length, rounds, times int) func() {
	var head *cell
	for i := range length {
		head = &cell{i, head}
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

var pipes = map[string]kernel{
	"draws":  func(...int) func() { return func() { fmt.Println(draws(rand.New(rand.NewSource(1)), 200_000, 700)) } },
	"lines":  func(...int) func() { return scans(200_000, 700) },
	"firstK": func(...int) func() { return func() { fmt.Println(len(firstHits(12_000, 700))) } },
	"list":   func(...int) func() { return walks(200_000, 700, 1) },

	// In these there is little or nothing to gain.
	"lightDraws": func(...int) func() { return func() { fmt.Println(draws(rand.New(rand.NewSource(1)), 8_000_000, 15)) } },
	"lightLines": func(...int) func() { return scans(3_000_000, 10) },
	"tinyLists":  func(...int) func() { return walks(8, 15, 1_000_000) },
	"shortLists": func(...int) func() { return walks(50, 700, 4000) },
	"midLists":   func(...int) func() { return walks(300, 700, 700) },
}
