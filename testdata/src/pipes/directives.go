package main

import (
	"fmt"
	"runtime"
	"sync"
)

type table struct {
	mu     sync.Mutex
	bias   int
	values []int
}

//detpar:pure
func (t *table) lookUp(x int) int {
	t.mu.Lock()
	defer t.mu.Unlock()
	return mix(x + t.bias)
}

func (t *table) unmarked(x int) int {
	t.mu.Lock()
	defer t.mu.Unlock()
	return mix(x + t.bias)
}

func (t *table) add(x int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.values = append(t.values, x)
}

func pureFunction(t *table, out []int) {
	for i := range out { // want "parallel"
		out[i] = t.lookUp(i)
	}
}

// Pure does not say that the loop leaves alone what the function reads.
func pureButWritten(t *table, n int) {
	for i := range n {
		t.bias = t.lookUp(i)
	}
}

func pureCall(t *table, n int) (sum int) {
	for i := range n { // want "parallel"
		//detpar:pure
		y := t.unmarked(i)
		sum += y
	}
	return sum
}

func couldBePure(t *table, n int) (sum int) {
	for i := range n {
		sum += t.unmarked(i)
	}
	return sum
}

// A pure function's own loops are still proved.
//
//detpar:pure
func withinPure(n int) int {
	h := []int{1}
	for i := range n {
		h[0] = mix(h[0] + i)
	}
	return h[0]
}

func ordered(t *table, n int) {
	for i := range n { // want "parallel"
		//detpar:ordered
		t.add(mix(i))
	}
}

func couldBeOrdered(t *table, n int) {
	for i := range n {
		y := mix(i)
		t.add(y)
	}
}

func quits(out []int, report func(int)) {
	for i := range out { // want "parallel"
		out[i] = mix(i)
		//detpar:ordered
		report(i)
	}
}

func quitsList(head *node, report func(int)) {
	for n := head; n != nil; n = n.next { // want "parallel"
		y := mix(n.value)
		//detpar:ordered
		report(y%2 + 2*n.value)
	}
}

func (n *node) churn() {
	for i := 0; i < 3+n.value%2; i++ {
		n.mixed = mix(n.mixed + n.value)
	}
}

func independent(head *node) (count int) {
	//detpar:independent
	for n := head; n != nil; n = n.next { // want "parallel"
		n.churn()
		count++
		fmt.Print(n.mixed%10, " ")
	}
	return count
}

func couldBeIndependent(head *node) {
	for n := head; n != nil; n = n.next {
		n.churn()
	}
}

func (t *table) show(x int) { fmt.Print(t.unmarked(x)%10, " ") }

// Output stays in order, even where the rest of a callee is not known.
func independentPrints(t *table, n int) {
	//detpar:independent
	for i := range n {
		t.show(i)
	}
}

func switchedOff(head *node) (sum int) {
	//detpar:off
	for n := head; n != nil; n = n.next {
		sum += mix(n.value)
	}
	return sum
}

func onItsOwn(do func(report func(int))) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		do(func(i int) {
			if fmt.Print(i, " "); i/2 == 13 {
				runtime.Goexit()
			}
		})
		fmt.Println("returned")
	}()
	<-done
}

//detpar:off
func directives() {
	t, out := &table{}, make([]int, 40)
	pureFunction(t, out)
	pureButWritten(t, 9)
	ordered(t, 30)
	couldBeOrdered(t, 3)
	fmt.Println(out, pureCall(t, 30), couldBePure(t, 9), withinPure(30), t.values)
	onItsOwn(func(report func(int)) { quits(out, report) })
	onItsOwn(func(report func(int)) { quitsList(chainOf(40), report) })
	list := chainOf(30)
	couldBeIndependent(list)
	independentPrints(t, 9)
	fmt.Println(out, independent(list), switchedOff(list))
}
