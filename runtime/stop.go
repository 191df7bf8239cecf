package detpar

type stopKind int

const (
	exited stopKind = iota
	orderedPanic
	parallelPanic
)

// A stop is an exit or a panic, held back until it is known to be the first.
type stop struct {
	task  *Task
	kind  stopKind
	at    int    // the iteration, unless kind is parallelPanic
	leave func() // for exited
	value any    // for the panics
}

// undoFrom returns the first iteration whose stores must not be seen.
func (s *stop) undoFrom() int {
	if s.kind == parallelPanic {
		return s.task.Lo
	}
	return s.at + 1
}

// resume carries out the stop on the calling goroutine.
func (s *stop) resume(l *Loop, body func(lo, hi int)) {
	switch s.kind {
	case exited:
		l.Stop(s.at)
		s.leave()
	case orderedPanic:
		panic(s.value)
	case parallelPanic:
		// Repeating the task as written gets every partial effect right, and gives
		// the panic a true stack. An earlier iteration may exit first.
		body(s.task.Lo, s.task.Hi)
		if !l.stopped() {
			panic(s.value) // it depended on the order of a map
		}
	}
}
