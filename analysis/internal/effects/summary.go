package effects

import (
	"slices"

	"github.com/detpar/detpar/analysis/internal/symbolic"
	"github.com/detpar/detpar/internal/plan"
)

// A Cause is a chain of reasons that ends at the responsible line.
type Cause struct {
	Pos  plan.Position
	Who  string // the function; empty in code that is not the user's to change
	Text string // what it does, such as "calls resize"
	Next *Cause
}

// An Access is a read or write that a function may make.
type Access struct {
	Loc   Loc
	Cell  Cell
	Write bool
	Cause *Cause // within the callee; nil for an event's own instruction

	Places []*symbolic.Expr // the addresses of what holds the cells; nil if not known
	When   []symbolic.Cond  // all hold whenever it happens
	After  []Reset          // of a read: these come first, and cover its location
}

// An Edge is a pointer that a function may store.
type Edge struct{ From, To Loc }

// A Summary is what callers know about a function. Its allocations fall into a few
// classes, and its accesses to them are left out.
type Summary struct {
	Fence    *Cause
	Accesses []Access
	Stores   []Edge
	Results  []Ref
	Provisos

	Values []symbolic.Result
	Resets []Reset // those that come before every return
	// Inert lists methods of its results, as in "0/RGBA", that only compute from a value
	// with no pointers.
	Inert []string
	// If Checked is set, it does not panic while all of Checks hold.
	Checked bool
	Checks  []symbolic.Check

	Cost Cost

	// Endless is set if it might not end, or might allocate without bound.
	// BoundedBy lists the inputs whose values bound it otherwise.
	Endless   *Cause
	BoundedBy []int
	Recursive bool

	Total bool // it never panics
	// Steady is set if it computes the same each time from the same memory. One that ranges
	// over a map does not.
	Steady bool

	// PlainErrors is set if the errors that it returns are plain, given that
	// ReturnedSentinels are.
	PlainErrors       bool
	ReturnedSentinels []Sentinel

	// Inline is about what the compiler would charge to inline it; 0 if it would not.
	Inline int
	Floats Floats

	Iterator *Iterator // nil unless it returns one that is known
	Prints   bool      // it is seen to lead to output, even if it is a fence
	Sync     Sync      // likewise

	// Above is how many frames above its own it is known to look at.
	Above int

	// Digest changes with its text, or that of a function that it was made from.
	// It is 0 for a fence and in the standard library.
	Digest uint64
}

// AFact marks Summary as an analysis fact.
func (*Summary) AFact() {}

func (s *Summary) String() string {
	switch {
	case s.Fence != nil:
		return "fence"
	case s.Opaque():
		return "guarded"
	case s.writes():
		return "writes"
	}
	return "reads"
}

// Opaque reports whether, without a guard, it may do anything.
func (s *Summary) Opaque() bool { return s.Fence != nil || s.Assumes != nil || s.Opens != nil }

// mayNotEnd is for a call whose arguments are not known.
func (s *Summary) mayNotEnd() bool { return s.Endless != nil || s.BoundedBy != nil }

func (s *Summary) writes() bool {
	return slices.ContainsFunc(s.Accesses, func(a Access) bool { return a.Write })
}

// size grows with each round of a recursive group, until that has settled.
func (s *Summary) size() int {
	if s.Fence != nil {
		return -1
	}
	return len(s.Accesses) + len(s.Stores) + len(s.Results) + s.Provisos.size()
}
