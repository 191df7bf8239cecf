package main

import (
	"fmt"
	"runtime"
	"sort"
	"sync"
)

func chained(x uint64) uint64 {
	a := churn(x, rounds)
	return churn(a, rounds)
}

func throughMemory(p *pair) uint64 {
	p.a = churn(1, rounds)
	return churn(p.a, rounds)
}

func throughAnAddress() uint64 {
	x := uint64(1)
	p := &x
	*p = churn(1, rounds)
	return churn(x, rounds)
}

// The parameter itself is what the calls share.
func throughAParameter(x uint64) uint64 {
	grow(&x)
	grow(&x)
	return x
}

func grow(x *uint64) { *x = churn(*x, rounds) }

func writers(t *table) {
	t.stir(rounds)
	t.stir(rounds + 1)
}

func locked(mu *sync.Mutex) uint64 {
	a := churn(1, rounds)
	mu.Lock()
	a++
	mu.Unlock()
	return a + churn(2, rounds)
}

func onlySometimes(x uint64) uint64 {
	a := churn(x, rounds)
	if a%2 == 0 {
		a += churn(2, rounds)
	}
	return a
}

func sameSlice(a []int) {
	spread(a, -1)
	sort.Ints(a)
}

// After a normal exit, other goroutines may be using b.
func writesPastAnExit(a, b []int) {
	if filled(a) {
		return
	}
	spread(b, -1)
}

func filled(a []int) bool {
	spread(a, -1)
	return a[1] > 500
}

// A deferred call uses the journal after the last statement has.
func deferring(j *journal) {
	defer j.record("deferred", 1)
	j.last++
	churn(1, rounds)
}

func deferringTwice(j *journal) {
	deferring(j)
	deferring(j)
}

func named() (string, uint64) {
	pc, _, _, _ := runtime.Caller(0)
	name := runtime.FuncForPC(pc).Name()
	return name, churn(1, rounds) + churn(2, rounds)
}

// Which iterations make the call depends on the calls.
func skipping(n int) (sum uint64) {
	for i := 1; i < n; i *= 2 {
		if sum%3 == 1 {
			sum++
			continue
		}
		sum += churn(uint64(i), rounds)
	}
	return sum
}

//detpar:off
func nearMisses() {
	t, j, a, b := &table{}, &journal{}, make([]int, 6), make([]int, 6)
	writers(t)
	sameSlice(a)
	writesPastAnExit(a, b)
	deferringTwice(j)
	fmt.Println(chained(1), throughMemory(&pair{}), throughAnAddress(), throughAParameter(1), locked(new(sync.Mutex)), onlySometimes(1), skipping(500), *t, a, b)
	fmt.Println(named())
}
