package detpar

import (
	"os"
	"time"
)

// A batch is consecutive items of a pipe. Its fields belong to the pipeline's lock, or
// while it is running, up to stage, to the goroutine that runs it.
type batch struct {
	Batch
	line     *pipeline
	lo, hi   int
	marks    []*marks
	chaos    chaos
	writes   []fileUse
	opened   []*os.File
	deferred []*os.File // to be closed when it is finished
	stage    int

	turns []turn
	task  *Task
	stop  *halt
	bytes int
	spent time.Duration
	times []time.Duration // of its head and each stage, if they are recorded
	reads []*fileUse

	running   bool
	cancelled bool
	stale     bool // it has read a file that an earlier item went on to write
	overdue   bool
	needless  bool // the loop ends before its first item
}

// A turn is a batch's place in the chain of an ordered stage.
type turn struct{ earlier, own link }

// A halt is an exit, a panic or a Goexit, held back until it is known to be the first.
type halt struct {
	at     int
	leave  func()
	value  any
	goexit bool
}

func (b *batch) ordered() bool { return b.stage%2 == 1 }

func (b *batch) finished() bool { return !b.running && b.stage == b.line.Stages }

func (b *batch) ready() bool {
	return !b.running && !b.finished() && (!b.ordered() || b.turns[b.stage/2].earlier.Ready())
}

func (b *batch) begin() *Task {
	b.running, b.overdue = true, false
	b.task = &Task{Lo: b.lo, Hi: b.hi, at: b.lo, batch: b}
	return b.task
}

func (b *batch) execute(t *Task) {
	returned := false
	defer func() {
		value := recover()
		if _, t.abandoned = value.(abandoned); !returned && !t.abandoned {
			t.halt = &halt{at: t.at, value: value}
		}
	}()
	b.chaos.delay()
	b.Stages[b.stage](t)
	b.chaos.delay()
	returned = true
}

// retest cancels the parallel stage of the oldest batch if the loop ends before it.
func (b *batch) retest() {
	if b.Test == nil || !b.running || b.stage != 0 {
		return
	}
	defer func() {
		if _ = recover(); b.needless { // the ordered stage will panic again
			b.task.cancelled.Store(true)
		}
	}()
	b.needless = true
	b.needless = !b.Test(b.lo)
}

// renounce signals the remaining turns without waiting: no item needs them.
func (b *batch) renounce() {
	for _, u := range b.turns[b.stage/2:] {
		u.own.Signal()
	}
	b.stage = b.line.Stages
}

// discard drops a batch that comes after a stop. Only such batches wait for its turns.
func (b *batch) discard() {
	b.closeFiles()
	b.stage = b.line.Stages
}

// reset has a batch start again.
func (b *batch) reset() {
	b.closeFiles()
	b.stage, b.stop, b.reads, b.stale = 0, nil, nil, false
}

// front splits off the items before k, which get turns just before b's.
func (b *batch) front(k int) *batch {
	front := &batch{
		Batch: b.Batch, line: b.line, lo: b.lo, hi: k, marks: b.marks, chaos: b.chaos.fork(),
		stage: b.stage, turns: make([]turn, len(b.turns)),
	}
	for i := b.stage / 2; i < len(b.turns); i++ {
		front.turns[i] = turn{b.turns[i].earlier, b.turns[i].own.Extend()}
		b.turns[i].earlier = front.turns[i].own
	}
	b.lo = k
	return front
}

// Hand says that an item goes on to the next stage, and holds about that many more bytes.
func (t *Task) Hand(bytes int) {
	t.handed = true
	t.held += bytes
}
