package detpar

import (
	"slices"
	"sync/atomic"
)

const (
	// waitWindow is the calls for each worker that may be parked in a Wait.
	waitWindow = 32
	// maxStrands bounds the goroutines of a run. Most only stand for a frame of a deep recursion.
	maxStrands = 1 << 14
)

// seating is which of a run's goroutines may work. One that parks gives up its seat, and
// needs one again to go on. A seat goes to a parked goroutine that could go on before it goes
// to a new call, so the run never gives up its last.
type seating struct {
	idle    int // helpers with a seat and no call
	strands int // that helpers have begun and not ended
	waiters []waiter
	waiting atomic.Int32 // their number, or soon will be
	lending bool         // it counts among lenders
}

// A waiter is a goroutine that is parked in a Wait.
type waiter struct {
	on   link
	seat chan struct{}
}

// The bag must be locked for these methods, unless they lock it.

func (b *bag) canOffer() bool {
	return b.offered > 0 && len(b.waiters) < waitWindow*b.budget && b.strands < maxStrands
}

// ready returns the index of a waiter that could go on, or -1.
func (b *bag) ready() int {
	return slices.IndexFunc(b.waiters, func(w waiter) bool { return w.on.Ready() })
}

func (b *bag) seat(i int) {
	close(b.waiters[i].seat)
	b.waiters = slices.Delete(b.waiters, i, i+1)
}

// signal signals links, and then locks the bag to find seats for whoever that frees.
func (b *bag) signal(l links, r Resources) {
	if !l.signal(r) || b.waiting.Load() == 0 {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	for i := b.ready(); i >= 0; i = b.ready() {
		if !takeSeat(b.budget) {
			b.news.Add(1)
			return
		}
		b.seat(i)
		dislodge()
	}
}

// recruit finds helpers for some calls.
func (b *bag) recruit(calls int) {
	if calls <= 0 || !b.canOffer() {
		return
	}
	b.news.Add(1)
	for b.idle < calls && takeSeat(b.budget) {
		if !b.lending {
			b.lending = true
			lenders.Add(1)
			if b.config.forced() {
				b.shared = make(chan struct{})
			}
		}
		b.idle++
		b.spent += helperCost
		go b.help()
		dislodge()
	}
}

// greet keeps a forced run from finishing before its first helper has started.
func (b *bag) greet() {
	if !b.config.forced() {
		return
	}
	b.mu.Lock()
	shared := b.shared
	b.mu.Unlock()
	if shared != nil {
		<-shared
	}
}

func (b *bag) help() {
	b.mu.Lock()
	defer b.mu.Unlock()
	for f := b.next(); f != nil; f = b.next() {
		if b.serve(f); f.joiner != nil {
			return
		}
	}
}

// serve has an idle helper make a call, with the bag unlocked meanwhile.
func (b *bag) serve(f *future) {
	b.idle--
	b.setWorking(+1)
	b.mu.Unlock()
	goexit := true
	defer func() {
		b.mu.Lock()
		b.setWorking(-1)
		f.state, f.goexit, b.strands = finished, goexit, b.strands-1
		if f.feeds != nil && f.result != nil {
			b.feed(f)
			b.recruit(b.offered - 1)
		}
		switch f.over.Store(true); {
		case f.joiner != nil:
			close(f.joiner) // it gets this seat
		case goexit:
			b.release()
		default:
			b.idle++
		}
	}()
	b.execute(f)
	goexit = false
}

// next returns an idle helper's next call, or gives up its seat and returns nil.
func (b *bag) next() *future {
	if b.shared != nil {
		close(b.shared)
		b.shared = nil
	}
	for patient := true; !b.ended; {
		seen := b.news.Load()
		if b.ready() < 0 {
			if f := b.take(); f != nil {
				return f
			} else if patient {
				patient = linger(&b.mu, func() bool { return b.news.Load() != seen })
				continue
			}
		}
		b.idle--
		b.release()
		break
	}
	return nil
}

// release passes on a seat.
func (b *bag) release() {
	if i := b.ready(); i >= 0 {
		b.seat(i)
	} else {
		returnSeats(1)
	}
}

// vacate reports true once it has given up the strand's seat, which it does unless the wait
// is over soon and nobody else could use that.
func (b *bag) vacate(over func() bool) bool {
	if !b.canOffer() && b.ready() < 0 {
		seen := b.news.Load()
		linger(&b.mu, func() bool { return over() || b.news.Load() != seen })
	}
	if over() {
		return false
	}
	b.release()
	b.recruit(b.offered)
	return true
}

// awaitEnd blocks until a helper has finished a call.
func (b *bag) awaitEnd(f *future) {
	b.setWorking(-1)
	if b.vacate(f.over.Load) {
		f.joiner = make(chan struct{})
		b.mu.Unlock()
		<-f.joiner
		b.mu.Lock()
	}
	b.setWorking(+1)
}

// await locks the bag, and blocks until a link is ready and there is a seat.
func (b *bag) await(l link) {
	// Either this comes before a signaller looks, or its signal comes before Ready.
	b.waiting.Add(1)
	defer b.waiting.Add(-1)
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.setWorking(-1); b.vacate(l.Ready) {
		w := waiter{l, make(chan struct{})}
		b.waiters = append(b.waiters, w)
		b.mu.Unlock()
		<-w.seat
		b.mu.Lock()
	}
	b.setWorking(+1)
}

// dismiss returns the idle helpers' seats at once, for the next site to find.
func (b *bag) dismiss() {
	returnSeats(b.idle)
	b.idle, b.ended = 0, true
	if b.news.Add(1); b.lending {
		lenders.Add(-1)
	}
}
