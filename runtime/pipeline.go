package detpar

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/detpar/detpar/runtime/forward"
)

const (
	// The window: batches for each worker, and the bytes that all of them hold. Beyond
	// the bytes, each worker may still have one batch.
	batchWindow  = 8
	singleWindow = 32
	windowBytes  = 8 << 20

	// nudgeEvery is far longer than a batch is meant to take.
	nudgeEvery = 10 * time.Millisecond
)

// A pipeline takes batches through their stages. No goroutine waits for a turn: a batch
// whose turn has not come is left for whoever is free once it has.
type pipeline struct {
	Pipe
	loop    *Loop
	workers int
	news    atomic.Uint32 // counts what an idle goroutine should look at

	mu      briefLock
	changed sync.Cond
	chains  []*forward.Chain[link] // one for each ordered stage
	open    []*batch               // in order, from the first that is not finished
	bytes   int                    // that those hold
	stopped *batch
	closed  bool
	timer   *time.Timer

	helpers, idle int
	asleep        bool // the caller has parked for want of work
	callerWorked  bool
	helperWorked  bool
	traced        bool

	pace     float64 // nanoseconds that an item takes in all stages
	parallel time.Duration
	items    int
	helped   bool
}

func newPipeline(l *Loop, spec Pipe) *pipeline {
	p := &pipeline{Pipe: spec, loop: l, workers: l.budget}
	if p.changed.L = &p.mu; spec.Reads {
		p.workers = min(p.workers, maxOpenFiles)
	}
	for range spec.Stages / 2 {
		p.chains = append(p.chains, forward.New(l.newLink))
	}
	if spec.Nudges {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.timer = time.AfterFunc(nudgeEvery, p.nudge)
	}
	return p
}

// add gives a batch its turns, and returns the pace.
func (p *pipeline) add(b *batch) float64 {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.stopped == nil {
		for _, c := range p.chains {
			earlier, own := c.Next()
			b.turns = append(b.turns, turn{earlier, own})
		}
		b.line, p.open, p.bytes = p, append(p.open, b), p.bytes+b.bytes
	}
	return p.pace
}

// review returns what has been done since it was last called, and may set the pace.
func (p *pipeline) review(pace float64) (parallel time.Duration, items int, helped bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if pace > 0 {
		p.pace = pace
	}
	parallel, items, helped = p.parallel, p.items, p.helped
	p.parallel, p.items, p.helped = 0, 0, false
	return parallel, items, helped
}

// makeRoom has the caller work until the window has room, and reports whether the loop
// has been stopped.
func (p *pipeline) makeRoom() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.loop.config.forced() && !p.callerWorked {
		// Or one goroutine might finish a small loop alone.
		p.workWhile(func() bool { return len(p.open) > 1 && !p.callerWorked })
	} else {
		p.announce()
	}
	p.workWhile(func() bool { return p.stopped == nil && p.full() })
	return p.stopped != nil
}

func (p *pipeline) full() bool {
	most := batchWindow * p.workers
	if p.Single {
		most = singleWindow * p.workers
	}
	return len(p.open) >= most || len(p.open) > p.workers && p.bytes >= windowBytes
}

// drain has the caller work until every batch is finished, and reports as makeRoom does.
func (p *pipeline) drain() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.workWhile(func() bool { return slices.ContainsFunc(p.open, func(b *batch) bool { return !b.finished() }) })
	return p.stopped != nil
}

// close drains, dismisses the helpers, and returns the batch that stopped the loop, or nil.
func (p *pipeline) close() *batch {
	p.drain()
	p.mu.Lock()
	defer p.mu.Unlock()
	if returnSeats(p.helpers); p.timer != nil {
		p.timer.Stop()
	}
	p.helpers, p.closed = 0, true
	p.news.Add(1)
	return p.stopped
}

// The pipeline must be locked for the remaining methods, unless they lock it.

func (p *pipeline) workWhile(needed func() bool) {
	for needed() {
		if b := p.next(); b != nil {
			p.step(b, true)
		} else if !p.linger() {
			p.asleep = true
			p.changed.Wait()
		}
	}
}

// linger reports whether something happened within a short spin.
func (p *pipeline) linger() bool {
	seen := p.news.Load()
	happened := func() bool { return p.news.Load() != seen }
	return linger(&p.mu, happened) || happened()
}

// next returns the oldest batch whose next stage can run, or nil.
func (p *pipeline) next() *batch {
	bytes := 0
	for i, b := range p.open {
		if b.stage == 0 && !b.running && i >= p.workers && bytes >= windowBytes {
			break
		} else if b.ready() {
			return b
		}
		bytes += b.bytes
	}
	return nil
}

// announce finds a worker for a batch that is ready, if there is one.
func (p *pipeline) announce() {
	p.wake()
	if p.idle == 0 && p.helpers < p.workers-1 && p.next() != nil && takeSeat(p.loop.budget) {
		p.helpers++
		p.idle++
		go p.help()
		dislodge()
	}
}

// wake tells whoever is idle to look again.
func (p *pipeline) wake() {
	p.news.Add(1)
	if p.changed.Broadcast(); p.asleep {
		p.asleep = false
		dislodge()
	}
}

func (p *pipeline) help() {
	p.mu.Lock()
	defer p.mu.Unlock()
	working := false
	defer func() { // also if a stage calls Goexit
		if !working {
			p.idle--
		}
		if !p.closed {
			p.helpers--
			returnSeats(1)
			p.announce()
		}
	}()
	for !p.closed {
		if b := p.next(); b != nil {
			p.idle, working = p.idle-1, true
			p.step(b, false)
			p.idle, working = p.idle+1, false
		} else if !p.linger() {
			return
		}
	}
}

// step runs a batch's next stage, with the pipeline unlocked meanwhile.
func (p *pipeline) step(b *batch, caller bool) {
	t := b.begin()
	if caller {
		p.callerWorked = true
	} else {
		p.helperWorked, p.helped = true, true
	}
	p.announce()
	p.greet(caller)
	p.mu.Unlock()

	start, goexit := time.Now(), true
	defer func() {
		if goexit {
			t.halt = &halt{at: t.at, goexit: true}
		}
		spent := time.Since(start) - t.waited
		b.afterStage(t)
		p.mu.Lock()
		p.account(b, spent)
		p.advance(b, t)
		p.wake()
	}()
	b.execute(t)
	goexit = false
}

func (p *pipeline) greet(caller bool) {
	c := p.loop.config
	for caller && c.forced() && !p.helperWorked && p.helpers > 0 && p.next() != nil {
		p.changed.Wait()
	}
	if p.callerWorked && p.helperWorked && !p.traced && c.trace != "" {
		p.traced = true
		trace(c.trace, p.loop.name)
	}
}

func (p *pipeline) account(b *batch, spent time.Duration) {
	if b.spent += spent; !b.ordered() {
		p.parallel += spent
	}
	if b.times != nil {
		b.times[1+b.stage] += spent
	}
	if b.stage == 0 {
		p.items += b.hi - b.lo
	}
}

// advance moves a batch on from the stage that a task has run.
func (p *pipeline) advance(b *batch, t *Task) {
	switch b.running = false; {
	case b.cancelled:
		b.discard()
	case b.stale:
		b.reset()
	case b.needless:
		b.needless, b.hi = false, b.lo+1
		p.complete(b, &Task{})
	case t.abandoned:
		p.divide(b, t.at)
	default:
		p.complete(b, t)
	}
	for len(p.open) > 0 && p.open[0].finished() && p.open[0] != p.stopped {
		done := p.open[0]
		if done.times != nil {
			p.loop.timing.add(0, done.hi-done.lo, done.times...)
		}
		pace := float64(done.spent+1) / float64(done.hi-done.lo)
		if p.pace > 0 {
			pace = (pace + 3*p.pace) / 4
		}
		p.open[0] = nil
		p.pace, p.open, p.bytes = pace, p.open[1:], p.bytes-done.bytes
	}
}

func (p *pipeline) complete(b *batch, t *Task) {
	if b.bytes, p.bytes = b.bytes+t.held, p.bytes+t.held; t.halt != nil {
		b.stop, b.hi = t.halt, t.halt.at+1
	}

	// What a file said counts only once no earlier item can have written it.
	tentative := p.Reads && p.Writes && !b.ordered()
	if b.stop != nil && !tentative {
		p.stopAt(b)
	}
	if b.writes != nil {
		p.invalidate(b)
	}
	if b.ordered() {
		b.turns[b.stage/2].own.Signal()
	}
	b.stage++
	if !t.handed && !tentative && !(p.Delays && b.stage == 1) {
		b.renounce()
	}
	if b.finished() && b.stop == nil {
		closeAll(b.deferred)
	}
}

// stopAt makes a batch the last. An earlier one may still take its place.
func (p *pipeline) stopAt(b *batch) {
	p.stopped = b
	for _, later := range p.open[slices.Index(p.open, b)+1:] {
		if later.cancelled = true; later.running {
			later.task.cancelled.Store(true)
		} else {
			later.discard()
		}
	}
}

// nudge locks the pipeline, and interrupts the batches that are overdue. Their earlier
// items may be all that the original ever ran.
func (p *pipeline) nudge() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.open) > 0 && p.open[0].overdue {
		p.open[0].retest()
	}
	for _, b := range p.open {
		if b.running && !b.ordered() {
			if b.overdue && b.hi-b.lo > 1 {
				b.task.cancelled.Store(true)
			}
			b.overdue = true
		}
	}
	if !p.closed {
		p.timer.Reset(nudgeEvery)
	}
}

// divide lets the items before k go on, and has k and the rest start their stage again.
func (p *pipeline) divide(b *batch, k int) {
	var parts []*batch
	if k > b.lo {
		parts = append(parts, b.front(k))
		parts[0].stage++
	}
	if k+1 < b.hi {
		parts = append(parts, b.front(k+1))
	}
	p.open = slices.Insert(p.open, slices.Index(p.open, b), parts...)
}

// awaitControl locks the pipeline, and blocks until no earlier batch can stop the loop.
func (p *pipeline) awaitControl(t *Task) {
	start := time.Now()
	p.mu.Lock()
	for p.open[0] != t.batch && !t.cancelled.Load() {
		p.changed.Wait()
	}
	if !t.cancelled.Load() {
		t.batch.retest()
	}
	p.mu.Unlock()
	t.waited += time.Since(start)
	t.Poll()
}
