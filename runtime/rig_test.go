package detpar

import (
	"fmt"
	"runtime"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// A rig is one site of some kind, entered in the way that generated code does.
type rig struct {
	kind    kind
	config  config
	site    site
	history history
}

// A job is work(k) for each k below n, and emit(k) after it and in order.
type job struct {
	usesThread bool

	n          int
	work, emit func(k int)
	nudges     bool // work may never end past an emit that stops the job
}

func (j job) asWritten(lo, hi int) {
	for k := lo; k < hi; k++ {
		j.work(k)
		j.emit(k)
	}
}

type kind struct {
	name  string
	enter func(*rig, job)
}

var (
	loopKind      = kind{"loop", (*rig).loop}
	eachKind      = kind{"unordered loop", (*rig).each}
	pipeKind      = kind{"pipe", (*rig).pipe}
	callsKind     = kind{"calls", (*rig).calls}
	recursionKind = kind{"recursion", (*rig).recursion}

	orderedKinds = []kind{loopKind, pipeKind, callsKind, recursionKind}
	allKinds     = append([]kind{eachKind}, orderedKinds...)
)

func (r *rig) run(j job) { r.kind.enter(r, j) }

func (r *rig) loop(j job) {
	l, ok := begin(&r.config, &r.site, "", minWork)
	if !ok {
		j.asWritten(0, j.n)
		return
	}
	if l.Range(j.n); j.nudges {
		l.Nudge()
	}
	l.usesThread = j.usesThread
	order := l.Chain()
	l.Run(j.asWritten, func(t *Task) func() {
		turn := t.Extend(order)
		return func() {
			for k := t.Lo; k < t.Hi; k++ {
				j.work(k)
			}
			turn.Wait()
			for k := t.Lo; k < t.Hi; k++ {
				t.At(k)
				j.emit(k)
			}
			turn.Signal()
		}
	})
}

// each emits only once all the work is done.
func (r *rig) each(j job) {
	body := func(lo, hi int) {
		for k := lo; k < hi; k++ {
			j.work(k)
		}
	}
	if l, ok := begin(&r.config, &r.site, "", minWork); ok {
		l.Range(j.n)
		l.Each(body)
	} else {
		body(0, j.n)
	}
	for k := range j.n {
		j.emit(k)
	}
}

func (r *rig) pipe(j job) {
	l, ok := begin(&r.config, &r.site, "", minWork)
	if !ok {
		j.asWritten(0, j.n)
		return
	}
	l.usesThread = j.usesThread
	var items []int
	f := l.Feed(Pipe{Stages: 2, Trips: j.n, Nudges: j.nudges})
	f.Run(func() {
		for k := range j.n {
			if f.Alone() {
				j.asWritten(k, k+1)
				continue
			}
			items = append(items, k)
			f.Put(0)
		}
	}, func() Batch {
		batch := items
		items = nil
		stage := func(do func(int)) func(*Task) {
			return func(t *Task) {
				for k := t.Lo; k < t.Hi; k++ {
					t.At(k)
					do(batch[k])
					t.Hand(0)
				}
			}
		}
		return Batch{Stages: []func(*Task){stage(j.work), stage(j.emit)}}
	})
}

func (r *rig) beginCalls(j job) Call {
	return Calls{Size: j.n, Chains: control, InOrder: true, UsesThread: j.usesThread}.begin(&r.config, &r.history)
}

func (r *rig) calls(j job) {
	call := r.beginCalls(j)
	if !call.Begun() {
		j.asWritten(0, j.n)
		return
	}
	callees := make([]callee, j.n)
	for k := range callees {
		callees[k] = callee{holds: control, run: func(c Call) {
			j.work(k)
			c.Wait(control)
			j.emit(k)
		}}
	}
	outermost(call, callees...)
}

func (r *rig) recursion(j job) {
	if call := r.beginCalls(j); call.Begun() {
		inOrder(call, 0, j.n, pivots["balanced"], j.work, j.emit)
	} else {
		j.asWritten(0, j.n)
	}
}

// eachRig runs a test for some kinds of site in each mode, and then checks that nothing is left.
func eachRig(t *testing.T, kinds []kind, workers int, test func(*testing.T, *rig)) {
	for _, k := range kinds {
		for _, m := range []struct {
			name string
			mode mode
		}{{"auto", modeAuto}, {"force", modeForce}, {"chaos", modeChaos}} {
			t.Run(fmt.Sprint(k.name, "/", m.name), func(t *testing.T) {
				test(t, &rig{kind: k, config: config{mode: m.mode, seed: 7, workers: workers}})
				awaitNoHelpers(t)
			})
		}
	}
}

// together runs do on n goroutines at once, and fails if they do not all end.
func together(t *testing.T, n int, do func()) {
	t.Helper()
	start, ended := make(chan struct{}), make(chan struct{})
	var wg sync.WaitGroup
	for range n {
		wg.Go(func() {
			<-start
			do()
		})
	}
	go func() {
		close(start)
		wg.Wait()
		close(ended)
	}()
	select {
	case <-ended:
	case <-time.After(time.Minute):
		stacks := make([]byte, 1<<15)
		require.FailNow(t, "it hangs", "%s", stacks[:runtime.Stack(stacks, true)])
	}
}

// A meter finds the most helpers that were in the user's code at once. Each entry to a site
// may have one goroutine there without a seat.
type meter struct {
	mu            sync.Mutex
	helping, most int
}

// entry returns what the bodies of one entry call. They stay in for as long as dwell takes.
func (m *meter) entry(dwell func()) func() {
	inside := 0
	move := func(by int) {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.helping += max(inside+by-1, 0) - max(inside-1, 0)
		inside, m.most = inside+by, max(m.most, m.helping)
	}
	return func() {
		move(+1)
		dwell()
		move(-1)
	}
}

// squares runs a job whose every part calls body, and returns what it emitted.
func (r *rig) squares(n int, body func()) (got []int) {
	made := make([]int, n)
	r.run(job{n: n, work: func(k int) { body(); made[k] += k * k }, emit: func(k int) { body(); got = append(got, made[k]) }})
	return got
}

func squares(n int) (want []int) {
	for k := range n {
		want = append(want, k*k)
	}
	return want
}
