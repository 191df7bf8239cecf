package detpar

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// A sweep shares a short loop of a series, if it has nothing to keep in order or to undo. Each
// goroutine starts on the same iterations every time, and finds them in its cache. It has no
// tasks and no common lock: here, each cache line that changes cores is a noticeable pause.
type sweep struct {
	errand
	body        func(lo, hi int)
	bands       []band
	least, most int           // iterations in a claim
	shared      chan struct{} // if forced, closed when a helper has some
	stop        atomic.Pointer[stop]

	_        [64]byte
	unfilled atomic.Int32 // seats for which no helper has been recruited
	left     atomic.Int64 // iterations; a goroutine takes off its own as it leaves
	busy     atomic.Int64
	helped   atomic.Bool
	ended    sync.WaitGroup
	mu       sync.Mutex // for the timing
}

// A band is the unclaimed iterations, from lo to hi-1, that one goroutine prefers.
type band struct {
	mu     briefLock
	lo, hi int
	owned  bool // a goroutine will see to all of it
	_      [96]byte
}

// sweeps reports whether a loop is to be shared by a sweep. A longer one outgrows the caches,
// and may need to pass seats on to the sites within it.
func (l *Loop) sweeps(p probing) bool {
	work := p.pace * float64(l.trips-p.next)
	return l.inSeries && l.unordered && (l.config.forced() || work > 0 && work <= float64(longestSweep)*float64(l.budget))
}

func newSweep(l *Loop, body func(lo, hi int), p probing) *sweep {
	trips, seats := l.trips-p.next, 1
	for wanted := min(crew(p.pace*float64(trips), l.budget, true), trips); seats < wanted && takeSeat(l.budget); {
		seats++
	}
	s := &sweep{body: body, bands: newBands(p.next, l.trips, seats), least: 1, most: trips}
	if s.loop, s.job = l, s.work; l.config.forced() {
		s.shared = make(chan struct{})
	} else {
		s.least = max(int(min(float64(leastClaim)/p.pace, float64(trips))), min(l.grain, trips/(2*seats)), 1)
		s.most = max(int(min(float64(taskTime)/p.pace, float64(trips))), s.least)
	}
	s.unfilled.Store(int32(seats - 1))
	s.left.Store(int64(trips))
	s.ended.Add(1)
	return s
}

func newBands(lo, hi, n int) []band {
	bands, width := make([]band, n), Steps(hi-lo, n)
	for i := range bands {
		bands[i].lo, bands[i].hi = lo, lo+min(width, hi-lo) // lo+width could overflow
		lo = bands[i].hi
	}
	return bands
}

// run shares the iterations from first on. After a panic or a Goexit it repeats them all as
// written, since an earlier one may not have run.
func (s *sweep) run(first int) {
	defer func() {
		spin(helperPays, func() bool { return s.left.Load() == 0 })
		s.ended.Wait()
		if returnSeats(len(s.bands) - 1); s.stop.Load() != nil {
			stop := s.stop.Load()
			stop.task = &Task{Lo: first, Hi: s.loop.trips}
			stop.resume(s.loop, s.body)
		}
	}()
	s.work(0)
}

// work runs iterations for as long as there are any. The caller's band is 0.
func (s *sweep) work(own int) {
	lo, hi := s.claim(own)
	for range fanOut {
		if s.unfilled.Load() > 0 && s.unfilled.Add(-1) >= 0 && s.recruit() {
			dislodge()
		}
	}
	if own == 0 && s.shared != nil && len(s.bands) > 1 {
		<-s.shared // or the caller might finish a small loop alone
	}
	start, claimed, goexit := time.Now(), 0, true
	defer func() {
		if goexit {
			s.stop.CompareAndSwap(nil, &stop{kind: parallelPanic, leave: runtime.Goexit})
			for lo, hi := s.claim(own); lo < hi; lo, hi = s.claim(own) {
				claimed += hi - lo
			}
		}
		if claimed > 0 {
			if s.busy.Add(int64(time.Since(start))); s.left.Add(int64(-claimed)) == 0 {
				s.ended.Done()
			}
		}
	}()
	chaos := newChaos(s.loop.config)
	for chaos.state += uint64(own); lo < hi; lo, hi = s.claim(own) {
		if claimed == 0 && own > 0 {
			s.greet()
		}
		if claimed += hi - lo; s.stop.Load() == nil {
			chaos.delay()
			s.attempt(lo, hi)
		}
	}
	goexit = false
}

func (s *sweep) greet() {
	if s.helped.Swap(true) {
		return
	}
	if c := s.loop.config; c.trace != "" {
		trace(c.trace, s.loop.name)
	}
	if s.shared != nil {
		close(s.shared)
	}
}

func (s *sweep) attempt(lo, hi int) {
	if timing := s.loop.timing; timing != nil {
		defer func(start time.Time) {
			took := time.Since(start)
			s.mu.Lock()
			defer s.mu.Unlock()
			timing.add(lo, hi, 0, took, 0)
		}(time.Now())
	}
	if value, panicked := caught(func() { s.body(lo, hi) }); panicked {
		s.stop.CompareAndSwap(nil, &stop{kind: parallelPanic, value: value})
	}
}

// caught tells a panic from a Goexit by returning, since its value may be nil.
func caught(f func()) (value any, panicked bool) {
	panicked = true
	defer func() { value = recover() }()
	f()
	return nil, false
}

// claim takes iterations from the start of a goroutine's band or, once that is empty, from
// the end of another. It returns none when the goroutine is to leave.
func (s *sweep) claim(own int) (lo, hi int) {
	for i := 0; i < len(s.bands) && lo == hi; i++ {
		lo, hi = s.bands[(own+i)%len(s.bands)].take(i == 0, s.least, s.most)
	}
	return lo, hi
}

// take gives a third of what is left, within some bounds. The last of an owner's is not worth
// moving to another cache.
func (b *band) take(owner bool, least, most int) (lo, hi int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	left := b.hi - b.lo
	size := min(max(left/3, least), most, left)
	switch {
	case owner:
		b.lo, b.owned = b.lo+size, true
		return b.lo - size, b.lo
	case b.owned && left <= least && least > 1:
		return 0, 0
	}
	b.hi -= size
	return b.hi, b.hi + size
}
