package detpar

type stopKind int

const (
	exited            stopKind = iota
	exitedWithScratch          // leave would see the task's copy, so the iteration is repeated
	orderedPanic
	parallelPanic
)

// A stop is an exit or a panic, held back until it is known to be the first.
type stop struct {
	task  *Task
	kind  stopKind
	at    int    // the iteration, unless kind is parallelPanic
	leave func() // for exited, and for a parallelPanic that is a Goexit
	value any    // for the panics
}

// undoFrom returns the first iteration whose stores must not be seen.
func (s *stop) undoFrom() int {
	switch s.kind {
	case parallelPanic:
		return s.task.Lo
	case exitedWithScratch:
		return s.at
	}
	return s.at + 1
}

// workspace returns the scratch as the iterations that stand have left it, or nil if
// the originals hold that.
func (s *stop) workspace() workspace {
	switch {
	case s.undoFrom() > s.task.Lo:
		return s.task.workspace
	case s.task.previous != nil:
		return s.task.previous.workspace
	}
	return nil
}

// resume carries out the stop on the calling goroutine, and returns the iteration to go on with.
func (s *stop) resume(l *Loop, body func(lo, hi int)) int {
	switch s.kind {
	case exited:
		l.Stop(s.at)
		s.leave()
	case exitedWithScratch:
		l.repeat(body, s.at, l.trips)
	case orderedPanic:
		panic(s.value)
	case parallelPanic:
		if _, nudged := s.value.(abandoned); nudged {
			body(s.task.Lo, s.task.Hi)
			return s.task.Hi
		}
		// Repeating the task as written gets every partial effect right, and gives
		// the panic a true stack. An earlier iteration may exit first.
		if l.repeat(body, s.task.Lo, s.task.Hi); l.stopped() {
			break
		} else if s.leave != nil {
			s.leave()
		}
		panic(s.value) // it depended on the order of a map
	}
	return l.trips
}

// repeat runs iterations again on the way to a stop, and turns the site away meanwhile. In a
// recursion, each level that was split again would double the work.
func (l *Loop) repeat(body func(lo, hi int), lo, hi int) {
	l.site.repeats.Add(1)
	defer l.site.repeats.Add(-1)
	body(lo, hi)
}
