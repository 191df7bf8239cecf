// Montecarlo estimates how long customers wait at a counter with one clerk, on days whose
// load is drawn from a seeded generator. After detpar rewrite, the days are simulated in
// parallel, and the same seed still gives the same bits.
package main

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
)

// simulate returns the mean wait on a day whose arrivals and service times follow from a seed.
func simulate(load float64, customers int, seed uint64) float64 {
	r := rand.New(rand.NewPCG(seed, 0))
	wait, total := 0.0, 0.0
	for range customers {
		wait = max(0, wait+r.ExpFloat64()-r.ExpFloat64()/load)
		total += wait
	}
	return total / float64(customers)
}

func estimate(r *rand.Rand, days int) (mean, worst float64) {
	for range days {
		load := 0.5 + r.Float64()/3
		customers := 400 + r.IntN(200)
		wait := simulate(load, customers, r.Uint64())
		mean += wait / float64(days)
		worst = math.Max(worst, wait)
	}
	return mean, worst
}

func main() {
	days, seed := flag.Int("days", 100_000, "how many days to simulate"), flag.Uint64("seed", 1, "the generator's seed")
	flag.Parse()
	r := rand.New(rand.NewPCG(*seed, 0))
	mean, worst := estimate(r, *days)
	fmt.Printf("mean wait %v, worst day %v, next draw %d\n", mean, worst, r.Uint64())
}
