package detpar

import (
	"math"
	"runtime"
	"time"
	"unsafe"
)

const (
	// warmUp is how long a loop of unknown length runs as written before it is split.
	warmUp = 100 * time.Microsecond

	// leastItem is the lightest iteration that covers being handed from stage to stage.
	leastItem = 200 * time.Nanosecond

	// Splitting is reviewed this often, and paused if the parallel stages have kept
	// less than leastShare of one goroutine busy.
	reviewEvery = 20 * time.Millisecond
	leastShare  = 0.3
	maxSpell    = 1 << 16

	maxBatch      = 1 << 11
	maxBatchBytes = 256 << 10
)

// A Pipe describes a loop whose iterations, called items, are known only one by one.
// The calling goroutine runs the head of each. The stages that follow are parallel and
// ordered by turns, starting with a parallel one.
type Pipe struct {
	Stages int
	Trips  int // an estimate; 0 if there is none

	Exits  bool // a stage may leave the loop, after which streams must be as they were
	Exact  bool // a stage may change what a stream has yet to read
	Delays bool // the first ordered stage has work for every item
	Nudges bool // an item may never end, though an earlier one of its batch would exit
	Single bool // a stage cannot be run twice, or may have to wait for control

	Reads  bool // the parallel stages read files, and say which
	Looks  bool // the head or a parallel stage looks at files without saying which
	Writes bool // the last stage writes files

	// Guard is called whenever the loop is about to be split. It may be nil.
	Guard func() bool
}

// A Batch is the work on the items that were put since the last one.
type Batch struct {
	// Each stage is for the items from the task's Lo to its Hi-1.
	Stages []func(*Task)

	// Restore sets variables back to how item k left them. It may be nil.
	Restore func(k int)

	// Test is the part of the loop's condition that the ordered stage tests. It may be nil.
	Test func(k int) bool
}

// A Feed is one execution of a Pipe. Its methods are for the calling goroutine.
type Feed struct {
	spell int // iterations that are to run as written before pause is asked again

	Pipe
	loop  *Loop
	claim func() Batch
	line  *pipeline // nil until the loop is first split
	split bool
	unfit bool // a guard has failed

	begun, since time.Time // the loop; its current spell, or review
	headSince    time.Time // when the head went on with the next batch, if times are recorded
	counted      int       // iterations since then, when not split
	seen         int       // all iterations

	pending, bytes int // of the next batch
	size           int
	skipped        int // iterations since the last batch, put or not
	stride, burst  int // items between the last two times that input ran out, and since
	chaos          chaos
}

// Feed prepares to run the loop as a pipe.
func (l *Loop) Feed(p Pipe) *Feed {
	l.trips = 1 // guards describe whole arrays
	l.feed = &Feed{Pipe: p, loop: l, size: 1, chaos: newChaos(l.config)}
	return l.feed
}

// Run executes the loop, and returns or panics only when no stage is running.
//
// head is the loop itself. Each iteration asks Alone, and then either runs as written or
// runs its head and calls Put. claim takes away the items that have been put.
func (f *Feed) Run(head func(), claim func() Batch) {
	f.claim, f.begun = claim, time.Now()
	f.since = f.begun
	defer f.conclude() // after a Goexit, or a panic with nothing before it
	value, panicked := f.produce(head)
	if !f.conclude() && panicked {
		panic(value)
	}
}

// produce holds back a panic of the head, since an earlier item may yet stop the loop.
func (f *Feed) produce(head func()) (value any, panicked bool) {
	defer func() {
		if panicked && f.split {
			value = recover()
		}
	}()
	panicked = true
	head()
	return nil, false
}

// conclude carries out the first stop, and reports whether there is one. Once it has
// completed the items before that, further calls do nothing.
func (f *Feed) conclude() bool {
	if f.claim == nil {
		return false
	}
	defer f.conclude() // a stage may call Goexit on this goroutine
	stop := f.finish()
	if stop == nil {
		return false
	}
	defer closeAll(f.line.stopped.deferred)
	switch {
	case stop.leave != nil:
		stop.leave()
	case stop.goexit:
		runtime.Goexit()
	default:
		panic(stop.value)
	}
	return true
}

// finish completes all items up to the first stop, and returns that.
func (f *Feed) finish() (stop *halt) {
	l, busy := f.loop, time.Since(f.begun)
	if f.line != nil {
		if !f.split && l.timing != nil {
			l.timing.alone += time.Since(f.since)
		}
		f.cut()
		b := f.line.close()
		if f.join(); b != nil {
			stop = b.stop
			f.rewind(b)
		}
	}
	f.claim = nil
	l.site.took(l.config, l.work, busy, f.payoff(busy))
	if f.Single {
		l.timing.end(l.config, l.name, "items", false)
	} else {
		l.timing.end(l.config, l.name, "pipe", false)
	}
	return stop
}

func (f *Feed) payoff(wall time.Duration) payoff {
	switch {
	case f.line == nil:
		return notSplit
	case f.line.helperWorked && wall >= helperPays/2:
		return gained
	}
	return noGain
}

func (f *Feed) rewind(b *batch) {
	if b.Restore != nil {
		b.Restore(b.stop.at)
	}
	for _, marks := range b.marks {
		marks.restore(b.stop.at)
	}
}

// join goes back to running iterations as written. Nothing may be outstanding.
func (f *Feed) join() {
	f.split = false
	for _, g := range f.loop.gates {
		g.detach()
	}
	f.loop.gates = nil
}

// Alone starts an iteration, and reports whether it is to run as written. It is meant to
// be inlined.
func (f *Feed) Alone() bool {
	f.spell--
	return f.spell >= 0 || f.pause()
}

func (f *Feed) pause() bool {
	if f.spell = 0; f.split {
		if f.skipped++; f.pending < f.size && f.bytes < maxBatchBytes && f.skipped < maxBatch && !f.unfit {
			return false
		}
		f.cut()
		if f.line.makeRoom() {
			panic(abandoned{})
		}
		if !f.unfit && f.pays() {
			f.resumeHead()
			return false
		}
		f.Flush()
		f.join()
		f.since, f.counted = time.Now(), 0
		return f.rest(f.seen)
	}
	if f.unfit {
		return f.rest(math.MaxInt)
	}
	if pace, worth := f.worthSplitting(); worth && seatIsLikely(f.loop.budget) && f.movable() && f.guarded() {
		f.start(pace)
		return false
	}
	f.join()
	return f.rest(f.counted)
}

// rest has some iterations run as written, starting with the current one.
func (f *Feed) rest(n int) bool {
	n = max(1, min(n, maxSpell))
	f.spell, f.counted, f.seen = n-1, f.counted+n, min(f.seen+n, maxSpell)
	return true
}

// worthSplitting also returns the nanoseconds that an iteration takes, or 0.
func (f *Feed) worthSplitting() (pace float64, worth bool) {
	l := f.loop
	if l.config.forced() {
		return 0, true
	}
	if f.counted == 0 {
		// With so few items, or such heavy ones, running the first alone could cost much of the gain.
		few := f.Reads || f.Trips > 0 && f.Trips < fewTrips*l.budget
		expected := l.site.expects(l.work)
		return 0, few && (expected == 0 || expected > float64(helperPays))
	}
	spent := time.Since(f.since)
	pace = float64(spent) / float64(f.counted)
	if f.Trips > 0 && f.line == nil {
		return pace, spent >= probeTime && pace >= float64(leastItem) && pace*float64(f.Trips-f.counted) >= float64(helperPays)
	}
	return pace, spent >= warmUp && pace >= float64(leastItem)
}

// movable reports whether the stages may run on other goroutines.
func (f *Feed) movable() bool {
	f.unfit = confined(f.loop.usesThread, f.Nudges)
	return !f.unfit
}

// guarded checks the guards again: code that ran as written may have done anything.
func (f *Feed) guarded() bool {
	l := f.loop
	l.sinks = l.sinks[:0]
	f.unfit = f.Guard != nil && !l.Guard(f.Guard) || f.Looks && l.writesAFile()
	return !f.unfit
}

func (f *Feed) start(pace float64) {
	if l := f.loop; f.line == nil {
		f.line, l.timing = newPipeline(l, f.Pipe), newTiming(l.config, l.begun)
	} else if l.timing != nil {
		l.timing.alone += time.Since(f.since)
	}
	f.resumeHead()
	f.split, f.since, f.counted = true, time.Now(), 0
	f.line.review(pace)
	f.size = 1
	if pace > 0 && !f.Single {
		f.size = max(1, int(float64(2*shortTask)/pace))
	}
}

func (f *Feed) resumeHead() {
	if f.loop.timing != nil {
		f.headSince = time.Now()
	}
}

// pays reports false if splitting has lately gained too little.
func (f *Feed) pays() bool {
	spent := time.Since(f.since)
	if spent < reviewEvery || f.loop.config.forced() {
		return true
	}
	f.since = time.Now()
	parallel, items, helped := f.line.review(0)
	return items == 0 || helped && parallel >= time.Duration(items)*leastItem/2 && float64(parallel) >= leastShare*float64(spent)
}

// Put says that one more item is ready, and holds about that many bytes.
func (f *Feed) Put(bytes int) {
	f.pending++
	f.bytes += bytes
	if f.Exits {
		for _, g := range f.loop.gates {
			g.mark()
		}
	}
	if f.unfit {
		f.Flush()
	}
}

// cut hands the pending items to the pipeline.
func (f *Feed) cut() {
	if f.skipped = 0; f.pending == 0 {
		return
	}
	b := &batch{Batch: f.claim(), hi: f.pending, bytes: f.bytes, chaos: f.chaos.fork()}
	if f.loop.timing != nil {
		b.times = make([]time.Duration, 1+f.Stages)
		b.times[0] = time.Since(f.headSince)
	}
	for _, g := range f.loop.gates {
		if f.Exits {
			b.marks = append(b.marks, g.takeMarks())
		}
	}
	f.burst, f.seen = min(f.burst+f.pending, maxSpell), min(f.seen+f.pending, maxSpell)
	f.pending, f.bytes = 0, 0
	f.size = f.nextSize(f.line.add(b))
}

func (f *Feed) nextSize(pace float64) int {
	switch mode := f.loop.config.mode; {
	case f.Single:
		return 1
	case mode == modeChaos:
		return f.chaos.size(64)
	case mode == modeForce:
		return min(1+f.seen/2, 8)
	case pace == 0:
		return f.size
	}
	size := min(longestTask(f.loop.budget)/pace, float64(2*f.size), maxBatch)
	if f.stride > f.burst {
		// Input comes in bursts, and all workers should get a share of each.
		size = min(size, max(float64(f.stride/(2*f.loop.budget)), float64(shortTask)/pace))
	}
	return max(1, int(size))
}

// Size returns the number of items that the next batch is likely to have.
func (f *Feed) Size() int { return f.size }

// Flush completes all earlier items, so that the head may do anything. If one of them
// stops the loop, the head is abandoned.
func (f *Feed) Flush() {
	if !f.split {
		return
	}
	f.cut()
	if f.line.drain() {
		panic(abandoned{})
	}
	f.resumeHead()
}

// Leave is Flush for an iteration that is sure to leave the loop.
func (f *Feed) Leave() {
	f.Flush()
	f.join()
}

// A Token stands in for a bufio.Scanner that has since moved on.
type Token []byte

// Text returns what the scanner's Text did.
func (t Token) Text() string { return string(t) }

// Bytes returns what the scanner's Bytes did.
func (t Token) Bytes() []byte { return t }

// Keep returns a copy of a scanner's token that later reads leave alone. It has the same
// capacity, and the same bytes beyond its length.
func (f *Feed) Keep(token []byte) []byte {
	start := uintptr(unsafe.Pointer(unsafe.SliceData(token)))
	for _, g := range f.loop.gates {
		if g.snapshot(); start-g.base < uintptr(len(g.image)) {
			at := int(start - g.base)
			return g.image[at : at+len(token) : at+cap(token)]
		}
	}
	return token // it is nil, or one of the package's constants
}
