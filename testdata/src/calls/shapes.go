package main

import (
	"fmt"
	"strings"
)

func diamond(x uint64) uint64 {
	top := churn(x, rounds)
	left := churn(top, rounds) // want "parallel"
	half := top / 2
	right := churn(half, rounds)
	return churn(left^right, rounds)
}

// Each chain goes on as soon as its own first half is over.
func chains(x uint64, by int) (uint64, error) {
	a, err := check(int(x)) // want "parallel"
	if err != nil {
		return 0, err
	}
	a2 := churn(uint64(a)+x, rounds)
	x++
	var b = churn(x, rounds)
	b2 := churn(b/uint64(by), rounds)
	return a2 ^ b2, nil
}

func nested(x, y uint64, by int) uint64 {
	return churn(churn(x, rounds), rounds) - churn(churn(y, rounds/by), rounds) // want "parallel"
}

// The last call takes what the statement before it made of the first one's result.
func changed(x uint64) uint64 {
	a := churn(x, rounds) // want "parallel"
	b := churn(x+1, rounds)
	if b%2 == 0 {
		a++
	}
	return churn(a, rounds)
}

func operands(a, b uint64) uint64 { return churn(a, rounds) - 3*churn(b, rounds) } // want "parallel"

type pair struct{ a, b uint64 }

func (p pair) mixed(n int) pair { return pair{churn(p.a, n), p.b} }

func (p *pair) sum(n int, more ...uint64) uint64 { return churn(p.a+p.b+more[0], n) }

type mask uint8

func masked(m mask, on bool, n int) uint64 {
	if on {
		return churn(uint64(m), n)
	}
	return 0
}

// Receivers, untyped operands, and a variable that hides the type of a result.
func spelling(pair pair, shift uint) (sum uint64) {
	defer func() { sum++ }()
	first := pair.mixed(rounds) // want "parallel"
	second := pair.sum(rounds, 1, uint64(shift))
	third := masked(1<<shift, shift > 2, rounds)
	return first.a + second + third
}

func conditional(a, b *pair) (sum uint64) {
	if a != nil { // want "parallel"
		sum += churn(a.a, rounds)
	}
	if b == nil {
		return sum
	} else if n := b.b % 3; n > 0 {
		sum += churn(n, rounds)
	} else {
		sum -= churn(b.a, rounds)
	}
	return sum
}

func eachStep(steps int) (x, y uint64) {
	for range steps {
		p, q := churn(x+y, rounds), churn(x-y, rounds) // want "parallel"
		x, y = p, q+1
	}
	return x, y
}

type item struct {
	name string
	next *item
}

func list(head *item) string {
	var b strings.Builder
	for it := head; it != nil; it = it.next { // want "parallel"
		if it.name == "" {
			continue
		}
		fmt.Fprint(&b, churn(uint64(len(it.name)), rounds)%100, " ")
	}
	return b.String()
}

//detpar:off
func shapes() {
	fmt.Println(diamond(1), operands(2, 3), spelling(pair{4, 5}, 3), spelling(pair{4, 5}, 9))
	fmt.Println(chains(4, 1))
	fmt.Println(chains(2, 0))
	try("late operand", func() { _, _ = chains(4, 0) })
	try("nested operand", func() { nested(1, 2, 0) })
	fmt.Println(nested(1, 2, 1), changed(1), changed(2), changed(3), changed(4))
	p, q := &pair{1, 3}, &pair{2, 4}
	fmt.Println(conditional(p, q), conditional(q, p), conditional(nil, p), conditional(p, nil))
	fmt.Println(eachStep(5))
	var head *item
	for i := range 200 {
		head = &item{strings.Repeat("x", i%7), head}
	}
	fmt.Println(list(head), list(nil))
}
