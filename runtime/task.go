package detpar

import (
	"runtime"
	"sync/atomic"
	"time"
)

// A Task is the iterations from Lo to Hi-1. Its methods are for the goroutine
// that runs it.
type Task struct {
	Lo, Hi int

	team      *team
	strand    *strand // in place of a team, if it is a call
	batch     *batch  // in place of a team, if it is a stage of a pipe
	work      func()  // nil if that is the loop as written
	items     any     // a slice
	done      link
	cancelled atomic.Bool
	turns     []*Turn
	saved     []snapshot
	workspace workspace
	previous  *Task // while its workspace may have to be kept
	next      *Task
	succeeded bool
	chaos     chaos
	waited    time.Duration
	busy      time.Duration
	inOrder   time.Duration // the part of that in its turn, if times are recorded

	ordered bool // the ordered stage has begun, so the task cannot be repeated
	at      int  // its current iteration
	calls   uint // recursive calls so far
	first   bool // all earlier tasks are known to have ended without a stop

	// What a stage of a pipe has come to.
	halt      *halt
	held      int
	handed    bool
	abandoned bool
}

// Len returns the number of iterations.
func (t *Task) Len() int { return t.Hi - t.Lo }

// At says that a stage has come to iteration k, so that after a panic there, what
// later iterations have done can be taken back.
func (t *Task) At(k int) { t.at = k }

// Exit says that iteration k leaves the loop. If no earlier one does, leave is
// called on the calling goroutine, after all tasks have ended. The task must go
// on to no later iteration.
func (t *Task) Exit(k int, leave func()) {
	if t.batch != nil {
		t.halt = &halt{at: k, leave: leave}
		return
	}
	kind := exited
	if t.team.loop.scratch != nil && !t.ordered {
		kind = exitedWithScratch
	}
	t.team.halt(&stop{task: t, kind: kind, at: k, leave: leave})
}

func (t *Task) execute() {
	start, goexit := time.Now(), true
	defer func() {
		// Only code that a directive vouches for can call Goexit.
		if goexit && t.ordered {
			t.team.halt(&stop{task: t, kind: exited, at: t.at, leave: runtime.Goexit})
		} else if goexit {
			t.team.halt(&stop{task: t, kind: parallelPanic, leave: runtime.Goexit})
		}

		// Only now, so that whoever these wake finds the stop.
		for _, turn := range t.turns {
			if !turn.signalled {
				turn.Signal()
			}
		}
		t.releaseItems()
		t.busy = time.Since(start) - t.waited
	}()
	t.attempt()
	goexit = false
}

func (t *Task) attempt() {
	returned := false
	defer func() {
		// A cancelled task's stop is ignored, whatever it panicked with.
		if value := recover(); !returned && t.ordered {
			t.team.halt(&stop{task: t, kind: orderedPanic, at: t.at, value: value})
		} else if !returned {
			t.team.halt(&stop{task: t, kind: parallelPanic, value: value})
		}
	}()
	t.chaos.delay()
	for i, f := range t.team.loop.undo {
		t.saved[i].save(f, t.Lo, t.Hi)
	}
	if t.work != nil {
		t.work()
	} else {
		t.team.body(t.Lo, t.Hi)
	}
	returned = true
}

// restore undoes the task's stores from iteration k on.
func (t *Task) restore(k int) {
	for i := range t.saved {
		t.saved[i].restore(k)
	}
}

// shortWait is about what it costs to lend a seat and get it back.
const shortWait = 30 * time.Microsecond

// await blocks until a link is ready, and abandons the task if it was cancelled.
func (t *Task) await(on link) {
	if on != nil && !on.Ready() {
		start := time.Now()
		if !t.team.loop.config.forced() {
			spin(shortWait, on.Ready)
		}
		if !on.Ready() {
			t.team.park(on)
		}
		t.waited += time.Since(start)
	}
	t.Poll()
}
