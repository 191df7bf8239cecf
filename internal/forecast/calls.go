package forecast

import "slices"

// The events in the row of a call.
const (
	worked = iota
	started
	joined
	needs
	waited
	signalled
)

// A tracer lays out the calls of a run in their logical order. It takes all that they share
// to be one resource.
type tracer struct {
	graph
	rows         [][]float64
	starts, ends []int // of each call: the step that started it, and its last
	seen         []bool
	gate         int // a step that follows every signal so far
}

func (r *run) calls(cores int) *graph {
	n := len(r.rows)
	t := &tracer{graph: graph{workers: cores}, rows: r.rows, starts: slices.Repeat([]int{none}, n), ends: slices.Repeat([]int{none}, n), seen: make([]bool, n), gate: none}
	t.trace(0)
	return &t.graph
}

func (t *tracer) trace(call int) {
	if t.seen[call] {
		return
	}
	t.seen[call] = true
	at, ordered := t.add(step{locked: forkingCost}, t.starts[call]), false
	for event := range slices.Chunk(t.rows[call], 2) {
		switch other := int(event[1]); event[0] {
		case worked:
			at = t.add(step{time: event[1], ordered: ordered}, at)
		case started:
			t.starts[other] = at
		case joined:
			t.trace(other)
			at, ordered = t.add(step{}, at, t.ends[other]), false
		case needs:
			at = t.add(step{}, at, t.ends[other])
		case waited:
			at, ordered = t.add(step{}, at, t.gate), true
		case signalled:
			t.gate, ordered = t.add(step{}, at, t.gate), false
		}
	}
	t.ends[call] = at
}
