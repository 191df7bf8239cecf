package detpar

import (
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// taskTime hides the microsecond or two that a task costs; shortTask is the
	// least worth cutting, at the end of a loop.
	taskTime  = 250 * time.Microsecond
	shortTask = 10 * time.Microsecond
	// maxTask bounds the iterations whose values one task buffers.
	maxTask = 1 << 14

	// Tasks that each worker may get ahead of the oldest unfinished one. Those
	// with an ordered stage hold on to their results meanwhile.
	orderedWindow     = 8
	independentWindow = 64
)

// A team is the goroutines that share the parallel part of one Loop.
type team struct {
	loop   *Loop
	claim  func(*Task) func()
	joined atomic.Int32  // helpers so far
	parked atomic.Int32  // tasks that have lent their seat
	shared chan struct{} // closed when a second goroutine has a task

	inSeries bool // another loop is likely to follow at once

	mu sync.Mutex
	// control has one link for each task, signalled when the task has ended. This
	// is its last link, signalled once no more tasks will be claimed.
	control link
	closed  bool
	next    int // first unclaimed iteration, or what it would be without bands
	bands   bands
	open    []*Task // in order: all that are running or may yet be undone
	spare   []*Task // final, and so free to use again
	unused  []workspace
	last    *Task // only if there is scratch
	stop    *stop
	seats   int    // the caller's, and those taken from the budget
	running int    // goroutines that have a seat
	awaited []link // one for each task that has lent its seat
	vacated sync.Cond
	workers int // goroutines that have had a task
	pace    float64
	size    int // of the latest task
	busy    time.Duration
	chaos   chaos
}

func newTeam(l *Loop, claim func(*Task) func(), next int, pace float64) *team {
	size := next
	if next == 0 && pace > 0 {
		size = l.trips // an earlier run has timed all of them
	}
	m := &team{
		loop: l, claim: claim, shared: make(chan struct{}), control: l.newLink(),
		next: next, pace: pace, size: size, seats: 1, running: 1,
		chaos: newChaos(l.config), inSeries: inSeries(),
	}
	if m.vacated.L = &m.mu; m.inSeries && l.unordered {
		m.bands = newBands(next, l.trips, l.budget)
	}
	return m
}

// run shares the iterations, carries out the first stop, and returns the iteration to go on with.
func (m *team) run(body func(lo, hi int)) int {
	first, goexit := m.next, true
	resume := func() int {
		if m.stop == nil {
			return m.loop.trips
		} else if m.bands != nil {
			m.stop.task = &Task{Lo: first, Hi: m.loop.trips} // an earlier iteration may not have run
		}
		return m.stop.resume(m.loop, body)
	}
	defer func() {
		if goexit {
			resume()
		}
	}()
	m.share()
	goexit = false
	return resume()
}

// share works until every task has ended, and undoes those past the first stop.
func (m *team) share() {
	if m.loop.nudges {
		defer m.watch()()
	}
	defer m.finish() // also if a task calls Goexit
	m.work(true)
}

// watch has the oldest task abandoned, and so run as written, if it is long overdue.
func (m *team) watch() (stop func() bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	var timer *time.Timer
	last := -1
	timer = time.AfterFunc(nudgeEvery, func() {
		m.mu.Lock()
		defer m.mu.Unlock()
		i := slices.IndexFunc(m.open, func(t *Task) bool { return !t.done.Ready() })
		if i < 0 && m.closed {
			return
		} else if i >= 0 {
			if t := m.open[i]; t.Lo == last && t.Len() > 1 {
				t.cancelled.Store(true)
			}
			last = m.open[i].Lo
		}
		timer.Reset(nudgeEvery)
	})
	return timer.Stop
}

func (m *team) finish() {
	if m.inSeries {
		spin(m.control.Ready)
	}
	m.control.Wait()
	defer noteEnd()

	m.mu.Lock()
	defer m.mu.Unlock()
	returnSeats(m.seats - 1)
	m.seats = 1
	if m.stop != nil {
		for _, t := range m.open {
			t.restore(m.stop.undoFrom())
		}
		m.loop.keep(m.stop.workspace())
	} else if m.last != nil {
		m.loop.keep(m.last.workspace)
	}
}

func (m *team) work(caller bool) {
	own := 0
	if !caller {
		own = int(m.joined.Add(1))
	}
	goexit := true
	defer func() {
		if goexit {
			m.mu.Lock()
			defer m.mu.Unlock()
			m.leave()
		}
	}()
	for first := true; ; first = false {
		t, work := m.take(own)
		if t == nil {
			break
		}
		if first {
			m.greet(caller)
		}
		t.execute(work)
	}
	if goexit = false; m.parked.Load() > 0 {
		// The task that gets the seat is queued behind this goroutine, which may go on to spin.
		runtime.Gosched()
	}
}

// greet notes that a goroutine has its first task.
func (m *team) greet(caller bool) {
	m.mu.Lock()
	m.workers++
	second := m.workers == 2
	expected := m.seats > 1
	m.mu.Unlock()

	c := m.loop.config
	if second {
		if c.trace != "" {
			trace(c.trace, m.loop.name)
		}
		close(m.shared)
	} else if caller && expected && c.forced() {
		<-m.shared // or the caller might finish a small loop alone
	}
}

// take claims the next task, or returns nil if this goroutine is to leave.
func (m *team) take(own int) (*Task, func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for !m.closed && m.demand() <= m.seats && m.windowIsFull() {
		oldest := m.open[0].done
		m.mu.Unlock()
		oldest.Wait()
		m.mu.Lock()
	}
	if m.closed || m.demand() > m.seats {
		m.leave()
		return nil, nil
	}

	m.size = m.nextSize()
	t := m.newTask()
	t.Lo, t.Hi, t.team, t.done, t.chaos = m.next, m.next+m.size, m, m.control.Extend(), m.chaos.fork()
	if m.bands != nil {
		t.Lo, t.Hi = m.bands.take(own, m.size)
	}
	if m.loop.scratch != nil {
		m.lendWorkspace(t)
	}
	m.open = append(m.open, t)
	m.next += t.Len()
	if m.next == m.loop.trips {
		m.close()
	} else if m.helperWanted() && takeSeat(m.loop.budget) {
		m.seats++
		m.start()
	}
	return t, m.claim(t)
}

// demand counts the goroutines that have a seat, and one more if a parked task could go on.
// That task comes before a new one, and passes the seat on in its turn.
func (m *team) demand() int {
	if slices.ContainsFunc(m.awaited, link.Ready) {
		return m.running + 1
	}
	return m.running
}

func (m *team) leave() {
	m.running--
	if m.demand() < m.seats && m.seats > 1 {
		m.seats-- // a site nested in the last tasks can use it
		returnSeats(1)
	}
	m.vacated.Signal()
}

// newTask allocates as little as it can: in a short loop, a page fault is a noticeable pause.
func (m *team) newTask() *Task {
	n := len(m.spare)
	if n == 0 {
		return &Task{saved: make([]snapshot, len(m.loop.undo))}
	}
	t := m.spare[n-1]
	if m.spare = m.spare[:n-1]; m.loop.scratch != nil {
		return &Task{saved: t.saved} // the next task may still need its workspace
	}
	*t = Task{saved: t.saved}
	return t
}

func (m *team) start() {
	m.running++
	m.recruit()
}

func (m *team) close() {
	if !m.closed {
		m.closed = true
		m.control.Signal()
	}
}

func (m *team) helperWanted() bool {
	left := m.pace * float64(m.loop.trips-m.next)
	return m.seats == 1 || m.pace == 0 || left > float64(helperPays)*float64(m.seats) || m.loop.config.forced()
}

// windowIsFull first forgets the tasks that are final. It must not be called
// after a stop, when the remaining ones are needed for undoing.
func (m *team) windowIsFull() bool {
	for len(m.open) > 0 && m.open[0].done.Ready() {
		m.spare = append(m.spare, m.open[0])
		m.open = slices.Delete(m.open, 0, 1)
	}
	if m.loop.chains > 0 {
		return len(m.open) >= orderedWindow*m.seats
	}
	return len(m.open) >= independentWindow*m.seats
}

func (m *team) nextSize() int {
	l := m.loop
	left := l.trips - m.next
	size := 1
	switch {
	case l.config.mode == modeChaos:
		size = m.chaos.size(l.trips)
	case l.config.mode == modeForce:
		size = l.trips / (4 * l.budget)
	case m.pace > 0:
		// Shrink towards the end so that all finish together, and grow gradually
		// in case the iterations timed so far were the cheap ones.
		span := m.pace * float64(left) / float64(2*l.budget)
		if m.inSeries {
			span *= 1.4 // the whole loop has been timed, and is short
		}
		span = min(max(span, float64(shortTask)), float64(taskTime))
		size = int(min(span/m.pace, float64(4*min(m.size, maxTask))))
		fallthrough
	default:
		size = max(size, min(l.grain, left/(2*l.budget)))
	}
	return max(1, min(size, left, maxTask))
}

// ended records the processor time that a task took.
func (m *team) ended(t *Task, busy time.Duration) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.stop == nil && m.loop.scratch != nil {
		m.reclaimWorkspaces(t)
	}
	m.busy += busy
	pace := float64(busy+1) / float64(t.Len())
	if m.pace > 0 {
		pace = (pace + m.pace) / 2
	}
	m.pace = pace
}

// park waits for a link, and meanwhile lets another goroutine use the seat. Whoever makes
// the link ready has a seat, and gives that up instead of taking another task.
func (m *team) park(on link) {
	m.parked.Add(1)
	defer m.parked.Add(-1)
	m.mu.Lock()
	m.running, m.awaited = m.running-1, append(m.awaited, on)
	if m.vacated.Signal(); !m.closed && m.demand() < m.seats && !m.windowIsFull() {
		m.start()
	}
	m.mu.Unlock()

	on.Wait()

	m.mu.Lock()
	defer m.mu.Unlock()
	for m.running >= m.seats {
		m.vacated.Wait()
	}
	i := slices.Index(m.awaited, on)
	m.running, m.awaited = m.running+1, slices.Delete(m.awaited, i, i+1)
}

// halt records a stop, unless an earlier task has one, and cancels later tasks.
// A task's second stop wins: its ordered stage covers only earlier iterations.
func (m *team) halt(s *stop) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.stop != nil && m.stop.task.Lo < s.task.Lo {
		return
	}
	m.stop = s
	m.close()
	for _, t := range m.open {
		if t.Lo > s.task.Lo {
			t.cancelled.Store(true)
		}
	}
}

// before returns the control link of the task before t, or nil if that is final.
func (m *team) before(t *Task) link {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, earlier := range m.open {
		if earlier.Hi == t.Lo {
			return earlier.done
		}
	}
	return nil
}
