package detpar

import (
	"fmt"
	"strconv"
	"sync"
	"sync/atomic"
	"time"
)

// DETPAR_TIMES gets a line for each execution that was split, from which internal/forecast
// projects other numbers of cores. Times are in nanoseconds.
//
//	"SITE" KIND NESTED SERIES WALL ALONE WEIGHT | ROW | ROW ...
//
// ALONE is the part of WALL in which it was not split. Writing a line takes time, so short
// executions are sampled, and WEIGHT is the wall time of all that the line stands for.
//
// A loop or pipe has a row for each task: its first iteration, their number, the time of its
// head, and that of each stage. For calls, see [tape].

const (
	sampleEvery = 2 * time.Millisecond

	// A replay cannot split a call further, so calls are recorded as if for this many cores.
	recordedSpread = 64
)

var times struct {
	active atomic.Int32 // executions that are being timed

	mu        sync.Mutex
	unwritten map[string]time.Duration // by site
}

// A timing is the record of one execution. It is nil unless DETPAR_TIMES is set.
type timing struct {
	start  time.Time
	nested bool // it began during another
	alone  time.Duration
	rows   [][]int64
	tapes  []*tape // in place of rows, for calls
}

func newTiming(c *config, start time.Time) *timing {
	if c.times == "" || !isReal(start) {
		return nil
	}
	return &timing{start: start, nested: times.active.Add(1) > 1, alone: time.Since(start)}
}

func (t *timing) add(lo, hi int, stages ...time.Duration) {
	row := append(make([]int64, 0, 2+len(stages)), int64(lo), int64(hi-lo))
	for _, d := range stages {
		row = append(row, int64(d))
	}
	t.rows = append(t.rows, row)
}

func (t *timing) end(c *config, site, kind string, inSeries bool) {
	if t == nil {
		return
	}
	wall := time.Since(t.start)
	times.active.Add(-1)
	times.mu.Lock()
	defer times.mu.Unlock()
	if times.unwritten == nil {
		times.unwritten = map[string]time.Duration{}
	}
	weight, seen := times.unwritten[site]
	if weight += wall; seen && weight < sampleEvery {
		times.unwritten[site] = weight
		return
	}
	times.unwritten[site] = 0
	for _, p := range t.tapes {
		t.rows = append(t.rows, p.row)
	}
	line := fmt.Appendf(nil, "%q %s %t %t %d %d %d", site, kind, t.nested, inSeries, wall, t.alone, weight)
	for _, row := range t.rows {
		line = append(line, " |"...)
		for _, n := range row {
			line = strconv.AppendInt(append(line, ' '), n, 10)
		}
	}
	appendLine("DETPAR_TIMES", c.times, string(line))
}

// A tape is the record of one call that was started ahead, or of the function's own. Its row
// is pairs: an event, and a time or the number of another row.
type tape struct {
	number int64
	row    []int64
	since  time.Time
}

const (
	worked  = iota // for a time
	started        // a call
	joined         // a call
	needs          // a call's results, before it can start
	waited
	signalled
)

// newTape is for a locked bag.
func (t *timing) newTape() *tape {
	if t == nil {
		return nil
	}
	p := &tape{number: int64(len(t.tapes))}
	t.tapes = append(t.tapes, p)
	return p
}

// note records the work so far, and then an event that concerns a call, or nil.
func (p *tape) note(event int64, call *tape) {
	if p == nil {
		return
	}
	if now := time.Now(); !p.since.IsZero() {
		p.row, p.since = append(p.row, worked, int64(now.Sub(p.since))), now
	}
	if call != nil {
		p.row = append(p.row, event, call.number)
	} else {
		p.row = append(p.row, event, 0)
	}
}

// resume starts the clock again, after a time that was not the call's own.
func (p *tape) resume() {
	if p != nil {
		p.since = time.Now()
	}
}

// noteStarts is for a locked bag, before the scout's calls join the queue.
func (k *Fork) noteStarts() {
	for _, f := range k.scouted {
		f.tape = k.call.strand.bag.timing.newTape()
		k.tape.note(started, f.tape)
	}
	for _, f := range k.scouted {
		for _, next := range f.feeds {
			next.tape.note(needs, f.tape)
		}
	}
}
