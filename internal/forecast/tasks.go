package forecast

import (
	"cmp"
	"math"
	"slices"
)

// The runtime's rules for loops and pipes, in nanoseconds. Its tests compare Crew and TaskSpan
// with its own.
const (
	helperPays, warmPays = 140_000, 20_000
	taskTime, shortTask  = 250_000, 10_000
	leastClaim           = 1500
	claimers             = 16
	maxTask, maxBatch    = 1 << 14, 1 << 11

	maxOpenFiles = 16

	orderedWindow, independentWindow, itemWindow = 8, 64, 32
)

// Crew returns the goroutines that a loop's work pays for.
func Crew(work float64, cores int, inSeries bool) int {
	least := float64(helperPays)
	if inSeries {
		least = warmPays
	}
	return int(min(max(2*work/least, 2), float64(cores)))
}

// TaskSpan returns how long a loop's next task is meant to take.
func TaskSpan(left float64, workers int) float64 {
	return min(max(left/float64(2*workers), shortTask), taskTime*max(1, float64(workers)/claimers))
}

// A cutter hands out the recorded iterations again, in tasks of other sizes. Those of one row
// are taken to cost the same.
type cutter struct {
	rows [][]float64
	used float64 // iterations of the first row
}

// take returns the time of each stage, the head first, for up to n iterations.
func (c *cutter) take(n float64) (stages []float64, taken float64) {
	stages = make([]float64, len(c.rows[0])-headColumn)
	for taken < n && len(c.rows) > 0 {
		row := c.rows[0]
		part := min(n-taken, row[countColumn]-c.used)
		for i := range stages {
			stages[i] += row[headColumn+i] * part / row[countColumn]
		}
		if taken, c.used = taken+part, c.used+part; c.used == row[countColumn] {
			c.rows, c.used = c.rows[1:], 0
		}
	}
	return stages, taken
}

func sum(xs []float64) (total float64) {
	for _, x := range xs {
		total += x
	}
	return total
}

// tasks returns the graph of a loop or a pipe.
func (r *run) tasks(cores int) *graph {
	c := cutter{rows: slices.Clone(r.rows)}
	slices.SortStableFunc(c.rows, func(a, b []float64) int { return cmp.Compare(a[firstColumn], b[firstColumn]) })
	var work, ordered, left float64
	for _, row := range c.rows {
		work, ordered, left = work+sum(row[headColumn:]), ordered+row[len(row)-1], left+row[countColumn]
	}
	g := &graph{workers: cores, warm: r.inSeries}
	switch r.kind {
	case loop:
		g.workers = Crew(work, cores, r.inSeries)
	case items: // most such pipes read files
		g.workers = min(cores, maxOpenFiles)
	}
	window, most, locked := orderedWindow*g.workers, float64(maxTask), float64(claimCost)
	switch {
	case r.kind == items:
		window, most = itemWindow*g.workers, 1
	case r.kind == pipe:
		most = maxBatch
	case ordered == 0:
		window, most = independentWindow*g.workers, left
	}
	if r.kind != loop {
		locked += scanCost * float64(g.workers)
	}

	var ends []int
	last := slices.Repeat([]int{none}, len(c.rows[0])-headColumn) // the latest step of each stage
	pace, size := max(work/left, 1e-3), c.rows[0][countColumn]
	for left > 0 {
		span := TaskSpan(pace*left, g.workers)
		if r.kind != loop {
			span = TaskSpan(math.Inf(1), g.workers) // a pipe cannot see its end
		} else if r.inSeries && ordered == 0 { // as in a sweep
			span, locked = min(max(pace*left/float64(3*g.workers), leastClaim), taskTime), 0
		}
		stages, taken := c.take(max(1, math.Floor(min(span/pace, 4*size, most))))
		at := none
		if len(ends) >= window {
			at = ends[len(ends)-window]
		}
		for i, time := range stages {
			s, earlier := step{time: time, ordered: i%2 == 0}, none
			if s.ordered {
				earlier = last[i]
			}
			if i == 0 || r.kind != loop {
				s.locked = locked
			}
			at = g.add(s, at, earlier)
			last[i] = at
		}
		ends, left, size, pace = append(ends, at), left-taken, taken, (pace+max(sum(stages)/taken, 1e-3))/2
	}
	return g
}

// limits returns the time of all of a loop's or a pipe's tasks, that of their ordered stages,
// and the least that they could take: the longest of those, or one iteration.
func (r *run) limits() (work, ordered, span float64) {
	stages := make([]float64, len(r.rows[0])-headColumn)
	for _, row := range r.rows {
		for i := range stages {
			stages[i] += row[headColumn+i]
		}
		span = max(span, sum(row[headColumn:])/row[countColumn])
	}
	for i := 0; i < len(stages); i += 2 {
		ordered, span = ordered+stages[i], max(span, stages[i])
	}
	return sum(stages), ordered, span
}
