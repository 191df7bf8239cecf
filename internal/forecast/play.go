package forecast

import (
	"container/heap"
	"math/bits"
)

// What the scheduler costs, in nanoseconds, as measured on the machine of docs/performance.md.
const (
	wakeCost    = 12_000 // to the goroutine that wakes a core
	wakeDelay   = 35_000 // until that core is at work
	warmDelay   = 500    // for each helper that was waiting
	claimCost   = 700    // under the lock, for a task
	scanCost    = 20     // and in a pipe, for each worker
	forkingCost = 600    // under the lock, for a call that is started ahead
)

// A graph is steps in an order in which one goroutine could run them.
type graph struct {
	steps   []step
	workers int
	warm    bool // helpers are waiting
}

type step struct {
	time, locked float64 // the second comes first, and excludes other steps'
	ordered      bool
	needs        int
	frees        []int
}

// none is a step that is not waited for.
const none = -1

func (g *graph) add(s step, after ...int) int {
	for _, i := range after {
		if i != none {
			s.needs++
			g.steps[i].frees = append(g.steps[i].frees, len(g.steps))
		}
	}
	g.steps = append(g.steps, s)
	return len(g.steps) - 1
}

// totals returns the time of all steps, of the ordered ones, and of the longest path.
func (g *graph) totals() (work, ordered, span float64) {
	starts := make([]float64, len(g.steps))
	for i, s := range g.steps {
		if work, span = work+s.time, max(span, starts[i]+s.time); s.ordered {
			ordered += s.time
		}
		for _, next := range s.frees {
			starts[next] = max(starts[next], starts[i]+s.time)
		}
	}
	return work, ordered, span
}

// arrival returns when a worker starts. Each that has started wakes two more.
func (g *graph) arrival(worker int) float64 {
	switch {
	case g.warm:
		return warmDelay * float64(worker)
	case worker == 0:
		return wakeCost * float64(min(g.workers-1, 2))
	}
	return wakeDelay * float64(bits.Len(uint(worker+1))-1)
}

// play returns how long the steps take. A free worker takes the earliest that can run.
func (g *graph) play() (end float64) {
	var ready, events queue
	needs := make([]int, len(g.steps))
	release := func(i int) {
		if needs[i] == 0 {
			heap.Push(&ready, entry{float64(i), i})
		}
	}
	for i, s := range g.steps {
		needs[i] = s.needs
		release(i)
	}
	for worker := range g.workers {
		heap.Push(&events, entry{g.arrival(worker), none})
	}
	free, unlocked := 0, 0.0
	for events.Len() > 0 {
		e := heap.Pop(&events).(entry)
		if free++; e.step != none {
			end = e.key
			for _, next := range g.steps[e.step].frees {
				needs[next]--
				release(next)
			}
		}
		for ; free > 0 && ready.Len() > 0; free-- {
			i, start := heap.Pop(&ready).(entry).step, e.key
			if s := g.steps[i]; s.locked > 0 {
				unlocked = max(unlocked, start) + s.locked
				start = unlocked
			}
			heap.Push(&events, entry{start + g.steps[i].time, i})
		}
	}
	return end
}

type entry struct {
	key  float64
	step int
}

// A queue gives the least key first.
type queue []entry

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i].key < q[j].key }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(e any)        { *q = append(*q, e.(entry)) }

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
