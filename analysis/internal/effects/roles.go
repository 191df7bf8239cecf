package effects

import "golang.org/x/tools/go/ssa"

// A role is a set of things that a function of the table does with one argument.
type role uint32

// roles are indexed by argument.
type roles []role

const (
	// How it is accessed. With none of these, all that it reaches is read.

	listed   role = 1 << iota // the elements of a slice or map are read, and given to the callback
	filled                    // they are also written, up to the length
	appended                  // they are also written, up to the capacity
	updated                   // all that it reaches is written, and may get fresh memory
	assigned                  // what it points to is set to a part of argument 0
	passed                    // it is only compared, or given to the callback
	walked                    // all that it reaches is read, and given to the callback
	writer                    // it is a stream, and is written to
	reader                    // it is a stream, and is advanced
	called                    // it is the callback, whose results hold no pointers
	iterated                  // it is an iterator, whose values count as its elements
	sorted                    // the entry's methods are called on it
	visitor                   // its Visit method is given what is walked
	peeked                    // it is a reader, and what it has last read is looked at
	closed                    // it is a file, and is closed
	drawn                     // it is a generator, and is advanced
	opened                    // it is the path of a file that is read
	saved                     // it is a path that is written, created or removed

	// What reflection does besides.

	encoded // the entry's methods are called on what it reaches
	decoded // likewise, and it is updated

	// Where its pointers may end up.

	returned // the results point to what it points to
	exposed  // the results point to anything that it reaches
	picked   // the results are among its elements
	copied   // its elements go into the results, or into an appended argument 0
	kept     // the results hold it, and so does an updated argument 0

	size // its value says how much work there is
)

const (
	changed  = filled | appended | updated | assigned | writer | reader | decoded | closed | drawn | saved
	runsCode = called | iterated | sorted | visitor | encoded | decoded
)

func (r role) has(some role) bool { return r&some != 0 }

// role returns the role of argument i, with what the entry's flags add to it.
func (e *entry) role(i int) (r role) {
	if i < len(e.roles) {
		r = e.roles[i]
	}
	add := func(at int, flag bool, more role) {
		if i == at && flag {
			r |= more
		}
	}
	add(0, e.writes && e.slices, appended)
	add(0, e.writes && !e.slices, filled)
	add(0, e.slices, returned)
	add(0, e.sink, writer)
	add(0, e.wraps, kept)
	add(1, e.sized, size)
	return r
}

// needs are indexed by argument. Each says what the function may do with a value
// that is not known well enough, or returns "".
type needs []func(*Package, ssa.Value) string

// unmet returns the first objection to a call's arguments, or "".
func (e *entry) unmet(p *Package, args []ssa.Value) string {
	for i, need := range e.needs {
		if need == nil {
			continue
		}
		if objection := need(p, args[i]); objection != "" {
			return objection
		}
	}
	return ""
}
