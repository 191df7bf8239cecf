package detpar

import (
	"container/list"
	"math"
	"runtime"
	"slices"
	"time"
)

const (
	// callWindow is the calls for each worker that a loop may start ahead.
	callWindow = 16
	// maxScouted is the iterations that a scout covers at a time, started or not.
	maxScouted = 1024
)

// A Fork is one execution of some statements whose calls are started ahead. The statements
// still run in order. A scout, which is a copy of just enough of them, goes first and
// starts each call; at the call's own place, they join it.
//
// A nil Fork starts nothing.
type Fork struct {
	call  Call
	outer *Fork
	tape  *tape // of the call that opened it

	own   links // the strand's, which come after all of the fork's
	place *list.Element
	last  links         // the latest so far in each chain
	end   *list.Element // after the fork's calls, if the bag is in order

	queue   []*future // started and not yet over; changed under the bag's lock
	scouted []*future // about to join the queue
	extents []extent  // of the next call
	inputs  []int     // likewise
	scout   func()    // if it has more to do
	trips   int
	stopped bool

	started int
	longest time.Duration // of the recursive calls so far
	since   time.Duration // when the strand began the current call
	entries int           // the strand's at that time
}

// A future is a call that has been started ahead. Whoever gets to it first runs it.
type future struct {
	fork    *Fork
	run     func(Call) any
	extents []extent
	gap     links // held for the statements before it
	earlier links
	own     links
	place   *list.Element
	tape    *tape
	first   bool // the strand is about to get to it

	feeds   []*future // that take its results
	missing int       // of the calls whose results it takes

	fate
}

// Fork opens a fork, or returns nil if forking has not been paying.
func (c Call) Fork() *Fork {
	s := c.strand
	if !s.forks(c) {
		return nil
	}
	k := &Fork{call: c, outer: s.fork, tape: s.tape, own: s.own, place: s.place, last: slices.Clone(s.earlier)}
	s.bag.open(k)
	return k
}

// Scout runs the scout. If that panics, the statements will too, so it only stops.
func (k *Fork) Scout(scout func()) {
	k.look(scout)
	k.advance()
	k.call.strand.bag.greet()
}

func (k *Fork) look(scout func()) {
	k.scout, k.trips = scout, 0
	if !tried(scout) || k.stopped || k.trips >= 0 {
		k.scout = nil
	}
	k.call.strand.bag.publish(k)
}

// Repeat runs the scout of a loop, and runs it again whenever there is room. It must
// return when [Fork.Full] says so, and carry on from there.
func (k *Fork) Repeat(loop func()) {
	k.scout = loop
	loop()
}

// Full reports whether the scout of a loop is to pause.
func (k *Fork) Full() bool {
	if k.trips++; k.stopped || k.trips > maxScouted || len(k.queue)+len(k.scouted) >= k.window() {
		k.trips = -1
	}
	return k.trips < 0
}

func (k *Fork) window() int { return callWindow * k.call.strand.bag.spread }

// Require stops the scout unless a guard holds. The remaining calls are made in order.
func (k *Fork) Require(holds bool) { k.stopped = k.stopped || !holds }

// After says that the next call takes the results of some earlier ones, and so is offered
// only once those have returned. It is not for loops.
func (k *Fork) After(calls ...int) { k.inputs = calls }

// Start gives the next call its links, and offers it to the helpers. gap is what the
// statements since the last call hold, and holds is what the call does. The call returns a
// func that gives its results, since callers may be too old for generics. Start returns
// the call's number.
func (k *Fork) Start(gap, holds Resources, call func(Call) any) int {
	if k.Require(k.apart()); k.stopped {
		return -1
	}
	f := &future{fork: k, run: call, extents: k.extents, first: k.started == 0, missing: len(k.inputs)}
	for _, i := range k.inputs {
		k.scouted[i].feeds, f.state = append(k.scouted[i].feeds, f), starved
	}
	f.gap = k.extend(gap)
	f.earlier = slices.Clone(k.last)
	f.own = k.extend(holds)
	k.scouted, k.extents, k.inputs = append(k.scouted, f), nil, nil
	k.started++
	return k.started - 1
}

// extend makes a link after all that the fork has made, in each of some chains.
func (k *Fork) extend(r Resources) (made links) {
	for i, own := range k.own {
		if own != nil && r>>i&1 != 0 {
			if made == nil {
				made = make(links, len(k.own))
			}
			made[i] = own.Extend()
			k.last[i] = made[i]
		}
	}
	return made
}

// advance gives the strand the links for the statements up to the next call.
func (k *Fork) advance() {
	s := k.call.strand
	if s.own, s.place, s.tape = k.own, k.end, k.tape; len(k.queue) > 0 {
		s.own, s.place = k.queue[0].gap, k.queue[0].place
	}
}

// Join comes where the next call was written. If a helper has taken the call, it returns
// what that returned, or panics as it did. Otherwise it returns nil, and the caller makes
// the call with [Fork.Next] and then says [Fork.Done].
func (k *Fork) Join() any {
	if k == nil {
		return nil
	}
	return k.join()
}

func (k *Fork) join() any {
	s := k.call.strand
	for k.scout != nil && len(k.queue) <= k.window()/2 {
		if k.stopped = !s.forks(k.call); k.stopped {
			k.scout = nil
		} else if k.look(k.scout); len(k.queue) > 0 {
			break
		}
	}
	if s.Poll(); len(k.queue) == 0 {
		return nil
	}
	f := k.queue[0]
	s.bag.signal(f.gap, allResources)
	if f.gap != nil {
		k.tape.note(signalled, nil)
	}
	k.tape.note(joined, f.tape)
	s.chaos.delay()
	if s.bag.claim(f) {
		s.Poll()
		s.tape = f.tape
		s.tape.resume()
		if s.own, s.place, k.entries = f.own, f.place, s.entries; f.feeds == nil {
			return nil
		}
		// Only the scout's copy of the call hands its results on.
		result := f.run(k.Next(k.call))
		k.done()
		return result
	}
	s.Poll()
	if f.unsave(); f.result == nil { // what it wrote stands, even before a panic
		f.extents = nil
		if f.goexit {
			runtime.Goexit()
		}
		panic(f.panicked)
	}
	k.finish(f.took, f.strand.entries > 0)
	return f.result
}

// Next returns the Call for a call that Join left to the caller.
func (k *Fork) Next(c Call) Call {
	if k == nil || len(k.queue) == 0 {
		c.keep, c.leaf = allResources, true
		return c
	}
	c.keep, c.guess, c.last = 0, k.longest, len(k.queue) == 1 && k.scout == nil
	c.behind = k.call.behind + int32(len(k.queue)-1)
	if !c.last || c.guess >= leastSibling { // or else it has all that its caller had
		c.width = int32(min(max(int64(c.width), 1)*int64(max(k.started, 2)), math.MaxInt32))
	}
	if k.call.guess > 0 {
		c.guess = max(c.guess, 1+k.call.guess/time.Duration(k.started))
	}
	return c
}

// Done says that such a call has returned.
func (k *Fork) Done() {
	if k != nil && len(k.queue) > 0 {
		k.done()
	}
}

func (k *Fork) done() {
	s := k.call.strand
	s.bag.signal(k.queue[0].own, allResources)
	s.tape.note(signalled, nil)
	k.finish(s.bag.clock()-k.since, s.entries != k.entries)
}

// finish goes past the first call.
func (k *Fork) finish(took time.Duration, recursive bool) {
	if recursive {
		k.longest = max(k.longest, took, 1)
	}
	k.call.strand.bag.pop(k)
	k.advance()
	k.tape.resume()
}

// Close ends the fork. Calls that the statements never got to are cancelled, and their
// stores undone. It does nothing the second time.
func (k *Fork) Close() {
	if k != nil && k.call.strand.fork == k {
		k.close()
	}
}

func (k *Fork) close() {
	s := k.call.strand
	// Cancelling comes first, so that whoever the signals wake finds it done.
	left := s.bag.close(k)
	for _, f := range left {
		s.bag.signal(f.gap, allResources)
		s.bag.discard(f)
		s.bag.signal(f.own, allResources)
	}
	s.own, s.place, s.tape, k.scout = k.own, k.place, k.tape, nil
}

// withdraw takes the fork's calls from the helpers, and returns the strands of those that
// are running. The bag must be locked.
func (k *Fork) withdraw() (running []*strand) {
	for _, f := range k.queue {
		switch f.state {
		case offered:
			k.call.strand.bag.unoffer(f, withdrawn)
		case starved:
			f.state = withdrawn
		case taken:
			running = append(running, f.strand)
		case withdrawn, claimed, finished:
		}
	}
	return running
}
