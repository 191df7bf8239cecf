package effects

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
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

type accessKey struct {
	loc   Loc
	cell  Cell
	write bool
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

// maxAccesses is the number past which a summary's new accesses are widened.
const maxAccesses = 96

// A summariser adds what a solver has found to a summary. It never takes away,
// so recursion settles.
type summariser struct {
	*solver
	sum      *Summary
	accesses map[accessKey]int
	stores   map[Edge]bool
}

func (p *Package) newSummariser(fn *ssa.Function, sum *Summary) *summariser {
	s := p.newSolver(flow.Instructions(fn.Blocks))
	s.hopeful, s.pure = true, p.Pure(fn)
	for _, v := range fn.Params {
		s.refsOf(v)
	}
	for _, v := range fn.FreeVars {
		s.refsOf(v)
	}
	return &summariser{s, sum, map[accessKey]int{}, map[Edge]bool{}}
}

func (z *summariser) update() {
	if z.solve(true); z.fenced != nil {
		*z.sum = Summary{Fence: z.fenced}
		return
	}
	for _, e := range z.events {
		z.addAccess(e)
	}

	// Class 0 is what outside memory leads to, and the others go with one result each.
	visible := map[Root]int{}
	for _, result := range z.results {
		n, _ := strconv.Atoi(symbolic.Steps(result.At)[0])
		for _, r := range z.reachable(refs{{To: result.To}}) {
			visible[r.To.Root] = cmp.Or(visible[r.To.Root], n+1)
		}
	}
	for _, r := range z.reachable(z.Provisos.operands()) {
		visible[r.To.Root] = cmp.Or(visible[r.To.Root], 1)
	}
	merged := func(l Loc) Loc {
		if class := visible[l.Root]; l.Fresh() && z.escaped[l.Root] {
			l.Root.Index = 0
		} else if l.Fresh() {
			l.Root.Index = class
		}
		return l
	}
	found, old := z.exported(merged), z.sum.Provisos
	// How many members a set needs depends on their order, so these must only grow.
	old.Lengthened.addAll(found.Lengthened)
	old.Compared.addAll(found.Compared)
	found.Lengthened, found.Compared = old.Lengthened, old.Compared
	z.sum.Provisos = found
	for _, r := range z.results {
		(*refs)(&z.sum.Results).add(Ref{r.At, merged(r.To)})
	}
	for _, root := range z.roots {
		if root.Kind == rootFresh && visible[root] == 0 && !z.escaped[root] {
			continue
		}
		for _, r := range z.entries(root) {
			e := Edge{merged(Loc{root, r.At}), merged(r.To)}
			if len(z.stores) >= maxAccesses {
				e = Edge{e.From.widened(), e.To.widened()}
			}
			if !z.stores[e] {
				z.stores[e] = true
				z.sum.Stores = append(z.sum.Stores, e)
			}
		}
	}
}

func (z *summariser) addAccess(e Event) {
	if e.Loc.Fresh() {
		return
	}
	if z.pkg.standard && e.Loc.Root.Kind == rootGlobal && isPrivate(e.Loc.Root.Name) {
		// Users cannot reach these, so if no summary writes them they are constant.
		if e.Write {
			z.sum.Fence = z.pkg.cause(e.Instr, "changes state of its own", nil)
		}
		return
	}
	if key, known := z.keyOf(e); !known {
		z.accesses[key] = len(z.sum.Accesses)
		z.sum.Accesses = append(z.sum.Accesses, Access{Loc: key.loc, Cell: e.Cell, Write: e.Write, Cause: z.pkg.Describe(e)})
	}
}

// keyOf returns the access that an event counts towards, and whether it is listed.
func (z *summariser) keyOf(e Event) (key accessKey, known bool) {
	key = accessKey{e.Loc, e.Cell, e.Write}
	if _, known = z.accesses[key]; !known && len(z.accesses) >= maxAccesses {
		key.loc = key.loc.widened()
		_, known = z.accesses[key]
	}
	return key, known
}

func isPrivate(global string) bool {
	first := global[strings.LastIndex(global, ".")+1]
	return first < 'A' || first > 'Z'
}
