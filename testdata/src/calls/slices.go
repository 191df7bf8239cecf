package main

import (
	"fmt"
	"sort"
)

func spread(a []int, by int) {
	for i := 1; i < len(a); i++ {
		a[i] = (a[i-1]*31+a[i]+i)%1009 + 100/(by-i)
	}
}

func spreadBoth(a, b []int, first, second int) {
	spread(a, first) // want "parallel"
	spread(b, second)
}

func sortBoth(a, b []int) {
	sort.Ints(a) // want "parallel"
	sort.Ints(b)
}

// An append may reach past the length.
func extend(a []int, n int) []int {
	for i := 0; i < n; i++ {
		a = append(a, a[len(a)-1]*7%11+i)
	}
	return a
}

func extendBoth(a, b []int) ([]int, []int) {
	return extend(a, 4), extend(b, 4) // want "parallel"
}

//detpar:off
func slicesApart() {
	all := make([]int, 24)
	spreadBoth(all[:12], all[12:], -1, -1)
	fmt.Println(all)
	spreadBoth(all[:14], all[10:], -1, -1)
	fmt.Println(all)
	try("first", func() { spreadBoth(all[:12], all[12:], 9, -1) })
	fmt.Println(all)
	try("second", func() { spreadBoth(all[:12], all[12:], -1, 5) })
	fmt.Println(all)
	fresh := make([]int, 12)
	try("zeros", func() { spreadBoth(all, fresh, 20, -1) })
	fmt.Println(fresh)
	sortBoth(all[:12], all[12:])
	sortBoth(all[:18], all[6:])
	fmt.Println(extendBoth(all[:2], all[4:6]))
	fmt.Println(extendBoth(all[:2:2], all[4:6]))
	fmt.Println(all)
}
