package main

import (
	"cmp"
	"fmt"
)

func merge(dst, left, right []int, poison int) {
	i, j := 0, 0
	for k := range dst {
		if j == len(right) || i < len(left) && left[i] <= right[j] {
			dst[k], i = left[i], i+1
		} else {
			dst[k], j = right[j], j+1
		}
		if dst[k] == poison && len(dst) > 6 {
			panic(k)
		}
	}
}

func mergeSort(a, scratch []int, poison int) {
	if len(a) < 2 {
		return
	}
	mid := len(a) / 2
	mergeSort(a[:mid], scratch[:mid], poison) // want "parallel"
	mergeSort(a[mid:], scratch[mid:], poison)
	merge(scratch[:len(a)], a[:mid], a[mid:], poison)
	copy(a, scratch)
}

func partition[T cmp.Ordered](a []T, lo, hi int) int {
	last := lo - 1
	for i := lo; i < hi; i++ {
		if a[i] <= a[hi] {
			last++
			a[last], a[i] = a[i], a[last]
		}
	}
	a[last+1], a[hi] = a[hi], a[last+1]
	return last + 1
}

func quick[T cmp.Ordered](a []T, lo, hi int) {
	if lo < hi {
		p := partition(a, lo, hi)
		quick(a, lo, p-1) // want "parallel"
		quick(a, p+1, hi)
	}
}

// The halves share their middle element, so the guard fails, unless the length is even.
func smooth(a []int, lo, hi int) {
	if hi-lo < 2 {
		if lo <= hi {
			a[lo] = a[lo]*3%101 + a[hi]
			a[hi]++
		}
		return
	}
	mid := (lo + hi) / 2
	next := mid
	if (hi-lo)%2 == 1 {
		next++
	}
	smooth(a, lo, mid) // want "parallel"
	smooth(a, next, hi)
}

// Each leaf also touches its neighbour.
func leak(a []int, lo, hi int) {
	if hi-lo < 2 {
		a[lo] += a[(lo+1)%len(a)]
		return
	}
	mid := (lo + hi) / 2
	leak(a, lo, mid)
	leak(a, mid, hi)
}

// So does this one, through the capacity.
func overreach(a []int) {
	if len(a) < 2 {
		a[:cap(a)][cap(a)-1] += a[0]
		return
	}
	overreach(a[:len(a)/2])
	overreach(a[len(a)/2:])
}

func numbers(n int) []int {
	a := make([]int, n)
	for i := range a {
		a[i] = (i*i*31 + 7*i) % 97
	}
	return a
}

//detpar:off
func sorts() {
	a, scratch := numbers(40), make([]int, 40)
	try("left", func() { mergeSort(a, scratch, a[3]) })
	fmt.Println(a, scratch)
	a = numbers(40)
	try("short scratch", func() { mergeSort(a, scratch[:15], -1) })
	fmt.Println(a, scratch)
	mergeSort(a[:30], a[10:], -1)
	fmt.Println(a)
	mergeSort(a, scratch, -1)
	fmt.Println(a, scratch)

	a = numbers(50)
	quick(a, 5, 44)
	words := []string{"d", "a", "f", "c", "e", "b", "h", "g"}
	quick(words, 0, 7)
	try("past the end", func() { quick(a, 0, 50) })
	fmt.Println(a, words)
	smooth(a, 0, 49)
	leak(a, 0, 50)
	overreach(a)
	fmt.Println(a)
}
