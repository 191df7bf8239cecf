package detpar

import (
	"container/list"
	"sync/atomic"
	"time"
)

// A bag holds the calls that one run has started ahead, and the goroutines that share them.
//
// Nothing can deadlock. The earliest unfinished code waits for no link, and is either
// running or a call that its strand is about to claim.
type bag struct {
	calls   Calls
	config  *config
	history *history
	budget  int
	spread  int // the goroutines that calls are cut for
	timing  *timing

	news atomic.Uint32 // changes when an idle helper should look again

	mu briefLock
	// order has the calls on offer, the oldest and so the largest first. In a run whose
	// calls wait for each other it is in their logical order, and has the other places too.
	order   list.List
	offered int
	ended   bool
	shared  chan struct{} // if forced, closed once a helper has looked for a call
	chaos   chaos
	traced  bool

	seating
	accounts
	undoSpace
}

type futureState uint8

const (
	offered   futureState = iota
	starved               // of an earlier call's results
	withdrawn             // nobody is to run it
	claimed               // by its own strand
	taken                 // by a helper
	finished              // by that helper
)

// A fate is what has become of a future. It changes under the bag's lock.
type fate struct {
	state  futureState
	over   atomic.Bool // as finished, for a goroutine that spins
	strand *strand
	joiner chan struct{} // set if its own strand has parked

	result   any // nil if it did not return
	panicked any
	goexit   bool
	took     time.Duration
	saved    []savedExtent
	reserved uintptr
}

func newBag(calls Calls, c *config, h *history, budget int) *bag {
	b := &bag{calls: calls, config: c, history: h, budget: budget, spread: budget, chaos: newChaos(c)}
	b.openAccounts(h.streak.Load() == 0)
	if b.timing = newTiming(c, b.start); b.timing != nil {
		b.spread = max(budget, recordedSpread)
	}
	return b
}

func (b *bag) root() *strand {
	s := b.newStrand()
	s.waited, s.first, s.tape = allResources, true, b.timing.newTape()
	s.tape.resume()
	if n := chainCount(b.calls.Chains); n > 0 {
		s.earlier, s.own = make(links, n), make(links, n)
	}
	for i := range s.own {
		switch {
		case b.calls.Chains>>i&1 == 0:
		case b.calls.ChainBarrier:
			s.own[i] = newChainLink()
		default:
			s.own[i] = newSummaryLink()
		}
	}
	if b.calls.InOrder {
		s.place = b.order.PushBack(nil)
	}
	return s
}

func (b *bag) newStrand() *strand {
	s := &strand{bag: b}
	s.strand, s.chaos = s, b.chaos.fork()
	return s
}

func (b *bag) open(k *Fork) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if k.call.strand.fork = k; b.calls.InOrder {
		k.end = b.order.InsertBefore(nil, k.place)
	}
}

// publish offers what a scout has started.
func (b *bag) publish(k *Fork) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, f := range k.scouted {
		if f.state == offered {
			b.offered++
		}
		if b.calls.InOrder {
			f.place = b.order.InsertBefore(f, k.end)
		} else {
			f.place = b.order.PushBack(f)
		}
	}
	if b.timing != nil {
		k.noteStarts()
	}
	b.spent += forkCost + startCost*time.Duration(len(k.scouted))
	k.queue, k.scouted = append(k.queue, k.scouted...), k.scouted[:0]
	if k.call.strand.cancelled.Load() {
		k.withdraw()
	}
	b.recruit(b.offered - 1) // the strand itself is about to claim one
}

func (b *bag) unoffer(f *future, next futureState) {
	if f.state, b.offered = next, b.offered-1; !b.calls.InOrder {
		b.order.Remove(f.place)
	}
}

// claim reports whether the strand is to make a call itself. If not, the call has ended.
func (b *bag) claim(f *future) bool {
	b.mu.Lock()
	if f.state == offered {
		b.unoffer(f, claimed)
	}
	mine := f.state <= claimed
	if mine {
		f.fork.since = b.clock()
	} else {
		b.awaitEnd(f)
	}
	b.mu.Unlock()
	return mine
}

// pop forgets a fork's first call.
func (b *bag) pop(k *Fork) {
	b.mu.Lock()
	defer b.mu.Unlock()
	f := k.queue[0]
	b.forget(f)
	if k.queue[0], k.queue = nil, k.queue[1:]; f.feeds != nil {
		b.feed(f)
		b.recruit(b.offered - 1)
	}
}

// feed offers the calls that lacked only the results of one that has returned.
func (b *bag) feed(f *future) {
	for _, next := range f.feeds {
		if next.missing--; next.missing == 0 && next.state == starved {
			next.state = offered
			b.offered++
		}
	}
	f.feeds = nil
}

func (b *bag) forget(f *future) {
	b.order.Remove(f.place) // it may be out already
	b.reservedBytes, f.reserved = b.reservedBytes-f.reserved, 0
}

// close cancels a fork's remaining calls, and returns them.
func (b *bag) close(k *Fork) (left []*future) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, s := range k.withdraw() {
		s.cancel()
	}
	if k.end != nil {
		b.order.Remove(k.end)
	}
	left, k.queue, k.call.strand.fork = k.queue, nil, k.outer
	return left
}

// discard waits for a cancelled call to end, and undoes it.
func (b *bag) discard(f *future) {
	b.mu.Lock()
	if f.state == taken {
		b.awaitEnd(f)
	}
	b.forget(f)
	b.mu.Unlock()
	for _, old := range f.saved {
		old.restore()
	}
	f.unsave()
}

// take returns the call that a helper is to run, or nil. The bag must be locked.
func (b *bag) take() (best *future) {
	if !b.canOffer() {
		return nil
	}
	for e := b.order.Front(); e != nil; e = e.Next() {
		if f, _ := e.Value.(*future); f != nil && f.state == offered && b.hasRoom(f) {
			if best = f; !f.first {
				break
			}
		}
	}
	if best == nil {
		return nil
	}
	b.unoffer(best, taken)
	b.reserve(best)
	s := b.newStrand()
	best.strand, s.earlier, s.own, s.place, s.tape = s, best.earlier, best.own, best.place, best.tape
	if b.strands++; b.config.trace != "" && !b.traced {
		b.traced = true
		trace(b.config.trace, b.calls.Name)
	}
	return best
}

// execute runs a call on a helper.
func (b *bag) execute(f *future) {
	s, start := f.strand, b.clock()
	f.tape.resume()
	defer func() {
		// After a panic its links stay as they are, until its fork has cancelled the rest.
		if f.panicked = recover(); f.result != nil {
			b.signal(f.own, allResources)
		}
		f.took = b.clock() - start
		f.tape.note(signalled, nil)
	}()
	s.chaos.delay()
	call := Call{strand: s, depth: f.fork.call.depth}
	if f.save() {
		// That may use up the credit, but a call that writes so much is worth splitting.
		saving := b.clock() - start
		if b.charge(saving); saving >= leastGrain {
			call.guess = 4 * saving
		}
	}
	f.result = f.run(call)
}

// end is for when the function has returned, and so no call is left.
func (b *bag) end() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.dismiss()
	b.settle()
	if b.history.record(b.config, b.calls.Size, b.gained()); b.timing != nil {
		b.timing.tapes[0].note(signalled, nil)
		b.timing.end(b.config, b.calls.Name, "calls", false)
	}
}
