package main

import "fmt"

func churn(seed, rounds int) uint64 {
	h := uint64(seed)
	for i := 0; i < rounds; i++ {
		h = (h^h>>31)*0x94d049bb133111eb + 1
	}
	return h
}

// book uses what is shared first, and then works.
func book(x, y *int, v int) uint64 {
	if *x < 10 {
		*y += v
		*x += v
		return churn(v, 40_000_000)
	}
	return churn(-v, 30_000_000)
}

func twice(x, y *int) (uint64, uint64) {
	first := book(x, y, 5)
	second := book(x, y, 11)
	return first, second
}

func chains(rounds int) uint64 {
	a := churn(1, rounds)
	a = churn(int(a), rounds)
	b := churn(2, rounds)
	b = churn(int(b), rounds)
	return a ^ b
}

func both(rounds int) uint64 { return churn(1, rounds) + churn(2, rounds) }

type journal struct {
	entries []string
	worst   float64
}

func (j *journal) record(name string, value float64) {
	j.entries = append(j.entries, name)
	if value > j.worst {
		j.worst = value
	}
	fmt.Printf("#%d %s = %v (worst so far %v)\n", len(j.entries), name, value, j.worst)
}

func orbit(r float64, steps int) float64 {
	x := 0.31
	for i := 0; i < steps; i++ {
		x = r * x * (1 - x)
	}
	return x
}

// measure works first, and then uses what is shared.
func measure(j *journal, name string, r float64, steps int) {
	x := orbit(r, steps)
	j.record(name, x)
}

func runCase(j *journal, name string, r float64, steps int) {
	if r > 4 {
		j.record(name+" (skipped)", 0)
		return
	}
	measure(j, name, r, steps)
}

func runSuite(j *journal, base float64) {
	runCase(j, "long", base, 40_000_000)
	runCase(j, "short", base+0.1, 8_000_000)
	runCase(j, "wide", base+0.3, 20_000_000)
	runCase(j, "narrow", base+0.01, 10_000_000)
}

func (j *journal) measureAll(rates []float64) {
	for _, r := range rates {
		measure(j, "rate", 3.6+r, 30_000)
	}
}
