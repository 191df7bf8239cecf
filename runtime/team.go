package detpar

import (
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// Tasks that each worker may get ahead of the oldest unfinished one. Those
	// with an ordered stage hold on to their results meanwhile.
	orderedWindow     = 8
	independentWindow = 64

	// fanOut is the helpers that one claim may recruit. Each of those recruits more.
	fanOut = 2
)

// A team is the goroutines that share the parallel part of one Loop.
type team struct {
	errand
	body   func(lo, hi int)
	claim  func(*Task) func() // may be nil
	parked atomic.Int32       // tasks that have lent their seat
	shared chan struct{}      // if forced, closed when a second goroutine has a task

	mu briefLock
	// control has one link for each task, signalled when the task has ended. This
	// is its last link, signalled once no more tasks will be claimed.
	control link
	closed  bool
	next    int     // first unclaimed iteration
	open    []*Task // in order: all that are running or may yet be undone
	spare   []*Task // final, and so free to use again
	unused  []workspace
	last    *Task // only if there is scratch
	stop    *stop
	seats   int    // the caller's, and those taken from the budget
	running int    // goroutines that have a seat
	awaited []link // one for each task that has lent its seat
	vacated sync.Cond
	crew    int // the goroutines that the work is cut for
	workers int // goroutines that have had a task
	pace    float64
	size    int // of the latest task
	busy    time.Duration
	chaos   chaos
}

func newTeam(l *Loop, body func(lo, hi int), claim func(*Task) func(), p probing) *team {
	m := &team{
		body: body, claim: claim, control: l.newLink(), chaos: newChaos(l.config),
		next: p.next, pace: p.pace, size: p.timed, seats: 1, running: 1,
		crew: crew(p.pace*float64(l.trips-p.next), l.budget, l.inSeries),
	}
	if l.config.forced() {
		m.shared = make(chan struct{})
	}
	m.loop, m.job, m.vacated.L = l, m.work, &m.mu
	return m
}

// run shares the iterations, carries out the first stop, and returns the iteration to go on with.
func (m *team) run() int {
	goexit := true
	resume := func() int {
		if m.stop == nil {
			return m.loop.trips
		}
		return m.stop.resume(m.loop, m.body)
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
	m.work(0)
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
	if m.windingDown() {
		spin(helperPays, m.control.Ready) // parking would move the caller to another core
	}
	m.control.Wait()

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

// windingDown reports whether every task that is left has a goroutine at work on it. A
// goroutine that spins at any other time may keep one of them off a core.
func (m *team) windingDown() bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.closed && len(m.awaited) == 0
}

// work takes tasks for as long as there are any. The caller's number is 0.
func (m *team) work(number int) {
	var t *Task
	goexit := true
	defer func() {
		if goexit {
			m.mu.Lock()
			defer m.mu.Unlock()
			m.retire(t)
			m.leave()
		}
	}()
	for first := true; ; first = false {
		var recruits int
		if t, recruits = m.take(t); t == nil {
			break
		}
		for range recruits {
			if m.recruit() {
				dislodge()
			}
		}
		if first && number == 0 && recruits > 0 && m.shared != nil {
			<-m.shared // or the caller might finish a small loop alone
		}
		t.execute()
	}
	if goexit = false; m.parked.Load() > 0 {
		// The task that gets the seat is queued behind this goroutine, which may go on to spin.
		runtime.Gosched()
	}
}

// take retires a goroutine's last task, or nil, and claims its next. It returns nil if the
// goroutine is to leave, and otherwise the helpers that it is to recruit.
func (m *team) take(last *Task) (t *Task, recruits int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.retire(last)
	for {
		if m.closed || m.demand() > m.seats {
			m.leave()
			return nil, 0
		} else if !m.windowIsFull() {
			break
		}
		oldest := m.open[0].done
		m.mu.Unlock()
		oldest.Wait()
		m.mu.Lock()
	}

	m.size = m.nextSize()
	t = m.newTask()
	t.Lo, t.Hi, t.team, t.done, t.chaos = m.next, m.next+m.size, m, m.control.Extend(), m.chaos.fork()
	if m.loop.scratch != nil {
		m.lendWorkspace(t)
	}
	m.open = append(m.open, t)
	if m.next += t.Len(); m.next == m.loop.trips {
		m.close()
	}
	for ; recruits < min(fanOut, m.loop.trips-m.next) && m.helperWanted() && takeSeat(m.loop.budget); recruits++ {
		m.seats, m.running = m.seats+1, m.running+1
	}
	if last == nil {
		m.greet()
	}
	if m.claim != nil {
		t.work = m.claim(t)
	}
	return t, recruits
}

// greet notes that a goroutine has its first task.
func (m *team) greet() {
	if m.workers++; m.workers != 2 {
		return
	}
	if c := m.loop.config; c.trace != "" {
		trace(c.trace, m.loop.name)
	}
	if m.shared != nil {
		close(m.shared)
	}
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

func (m *team) close() {
	if !m.closed {
		m.closed = true
		m.control.Signal()
	}
}

// windowIsFull first forgets the tasks that are final. It must not be called
// after a stop, when the remaining ones are needed for undoing.
func (m *team) windowIsFull() bool {
	for len(m.open) > 0 && m.open[0].done.Ready() {
		m.spare = append(m.spare, m.open[0])
		m.open = m.open[1:]
	}
	if m.loop.chains > 0 {
		return len(m.open) >= orderedWindow*m.seats
	}
	return len(m.open) >= independentWindow*m.seats
}

// retire accounts for a task that has ended, or nil.
func (m *team) retire(t *Task) {
	if t == nil {
		return
	}
	if m.stop == nil && m.loop.scratch != nil {
		m.reclaimWorkspaces(t)
	}
	if m.busy += t.busy; m.loop.timing != nil {
		m.loop.timing.add(t.Lo, t.Hi, 0, t.busy-t.inOrder, t.inOrder)
	}
	pace := float64(t.busy+1) / float64(t.Len())
	if m.pace > 0 {
		pace = (pace + m.pace) / 2
	}
	m.pace = pace
	t.done.Signal()
}

// park waits for a link, and meanwhile lets another goroutine use the seat. Whoever makes
// the link ready has a seat, and gives that up instead of taking another task.
func (m *team) park(on link) {
	m.parked.Add(1)
	defer m.parked.Add(-1)
	m.mu.Lock()
	m.running, m.awaited = m.running-1, append(m.awaited, on)
	if m.vacated.Signal(); !m.closed && m.demand() < m.seats && !m.windowIsFull() {
		m.running++
		m.recruit()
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
