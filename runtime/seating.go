package detpar

import "runtime"

const (
	// waitWindow is the calls for each worker that may be parked in a Wait.
	waitWindow = 32
	// maxStrands bounds the goroutines of a run. Most only stand for a frame of a deep recursion.
	maxStrands = 1 << 14
)

// seating is which of a run's goroutines may work. One that parks gives up its seat, and
// needs one again to go on.
type seating struct {
	seated   int // and running a strand
	idle     int // helpers with a seat and no call
	waiting  int // in a Wait
	strands  int // that helpers have begun and not ended
	resuming []chan struct{}
	lending  bool // it counts among lenders
}

// The bag must be locked for these methods, unless they lock it.

func (b *bag) canOffer() bool {
	return b.offered > 0 && b.waiting < waitWindow*b.budget && b.strands < maxStrands
}

// recruit finds helpers for some calls.
func (b *bag) recruit(calls int) {
	if calls <= 0 || !b.canOffer() {
		return
	}
	if b.idle > 0 {
		b.news.Add(1)
	}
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
		b.idle, b.seated = b.idle-1, b.seated+1
		b.setWorking(+1)
		b.mu.Unlock()
		b.execute(f)
		b.mu.Lock()
		b.setWorking(-1)
		f.state, b.strands = finished, b.strands-1
		if f.over.Store(true); f.joiner != nil {
			close(f.joiner) // it gets this seat
			return
		}
		b.idle, b.seated = b.idle+1, b.seated-1
	}
}

// next returns an idle helper's next call, or gives up its seat and returns nil.
func (b *bag) next() *future {
	if b.shared != nil {
		close(b.shared)
		b.shared = nil
	}
	for patient := true; !b.ended; {
		if len(b.resuming) == 0 {
			if f := b.take(); f != nil {
				return f
			}
		}
		if !patient || len(b.resuming) > 0 {
			b.idle--
			b.release()
			break
		}
		seen := b.news.Load()
		patient = b.linger(func() bool { return b.news.Load() != seen })
	}
	return nil
}

// linger spins for some tens of microseconds with the bag unlocked, and reports whether
// something happened. It reads no clock, since that of testing/synctest would stand still.
func (b *bag) linger(happened func() bool) bool {
	const rounds, looks = 32, 500
	b.mu.Unlock()
	defer b.mu.Lock()
	for range rounds {
		for range looks {
			if happened() {
				return true
			}
		}
		runtime.Gosched()
	}
	return false
}

// release passes on a seat.
func (b *bag) release() {
	if len(b.resuming) == 0 {
		returnSeats(1)
		return
	}
	b.seated++
	close(b.resuming[0])
	b.resuming = b.resuming[1:]
}

// vacate reports true once it has given up the strand's seat, which it does unless the wait
// is over soon and nobody else could use that.
func (b *bag) vacate(over func() bool) bool {
	if len(b.resuming) == 0 && !b.canOffer() && b.linger(over) || over() {
		return false
	}
	b.seated--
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
	b.mu.Lock()
	defer b.mu.Unlock()
	b.setWorking(-1)
	if b.waiting++; b.vacate(l.Ready) {
		b.mu.Unlock()
		l.Wait()
		b.mu.Lock()
		b.resume()
	}
	b.waiting--
	b.setWorking(+1)
	b.recruit(b.offered)
}

func (b *bag) resume() {
	switch {
	case takeSeat(b.budget):
		b.seated++
	case b.seated+b.idle == 0:
		returnSeats(-1) // another site has the caller's own seat, and knows nothing of this one
		b.seated++
	default:
		seat := make(chan struct{})
		b.resuming = append(b.resuming, seat)
		b.news.Add(1)
		b.mu.Unlock()
		<-seat
		b.mu.Lock()
	}
}

// dismiss returns the idle helpers' seats at once, for the next site to find.
func (b *bag) dismiss() {
	returnSeats(b.idle)
	b.idle, b.ended = 0, true
	if b.news.Add(1); b.lending {
		lenders.Add(-1)
	}
}
