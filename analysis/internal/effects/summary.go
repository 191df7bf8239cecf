package effects

import (
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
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
}

// An Edge is a pointer that a function may store.
type Edge struct{ From, To Loc }

// A Summary is what callers know about a function. All of its allocations count
// as one, and its accesses to them are left out.
type Summary struct {
	Fence     *Cause
	Accesses  []Access
	Stores    []Edge
	Results   []Ref
	Sentinels []Sentinel // the rest holds only if these are plain

	Cost Cost

	// Endless is set if it might not end, or might allocate without bound.
	// BoundedBy lists the inputs whose values bound it otherwise.
	Endless   *Cause
	BoundedBy []int
	Recursive bool

	// Total is set if it never panics, and Raises if it may panic with a value that
	// leads to its caller's memory.
	Total, Raises bool

	// PlainErrors is set if the errors that it returns are plain, given that
	// ReturnedSentinels are.
	PlainErrors       bool
	ReturnedSentinels []Sentinel

	// Inline is about what the compiler would charge to inline it; 0 if it would not.
	Inline int
	Floats Floats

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
	case s.writes():
		return "writes"
	}
	return "reads"
}

func (s *Summary) writes() bool {
	for _, a := range s.Accesses {
		if a.Write {
			return true
		}
	}
	return false
}

// size grows with each round of a recursive group, until that has settled.
func (s *Summary) size() int {
	if s.Fence != nil {
		return -1
	}
	n := len(s.Accesses) + len(s.Stores) + len(s.Results) + len(s.Sentinels)
	if s.Raises {
		n++
	}
	return n
}

// maxAccesses is the number past which a summary's new accesses are widened.
const maxAccesses = 96

// A summariser adds what a solver has found to a summary. It never takes away,
// so recursion settles.
type summariser struct {
	*solver
	sum      *Summary
	accesses map[Access]bool
	stores   map[Edge]bool
}

func (p *Package) newSummariser(fn *ssa.Function, sum *Summary) *summariser {
	s := p.newSolver(flow.Instructions(fn.Blocks))
	for _, v := range fn.Params {
		s.refsOf(v)
	}
	for _, v := range fn.FreeVars {
		s.refsOf(v)
	}
	return &summariser{s, sum, map[Access]bool{}, map[Edge]bool{}}
}

func (z *summariser) update() {
	if z.solve(true); z.fenced != nil {
		*z.sum = Summary{Fence: z.fenced}
		return
	}
	z.sum.Sentinels, z.sum.Raises = z.sentinels, z.raises
	for _, e := range z.events {
		z.addAccess(e)
	}

	merged := func(l Loc) Loc {
		if l.Fresh() {
			l.Root.Index = 0
		}
		return l
	}
	visible := map[Root]bool{}
	for _, r := range z.reachable(z.results.flat()) {
		visible[r.To.Root] = true
	}
	for _, r := range z.results {
		(*refs)(&z.sum.Results).add(Ref{r.At, merged(r.To)})
	}
	for _, root := range z.roots {
		if root.Kind == rootFresh && !visible[root] && !z.escaped[root] {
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
	key := Access{Loc: e.Loc, Cell: e.Cell, Write: e.Write}
	if !z.accesses[key] && len(z.accesses) >= maxAccesses {
		key.Loc = key.Loc.widened()
	}
	if !z.accesses[key] {
		z.accesses[key] = true
		key.Cause = z.pkg.Describe(e)
		z.sum.Accesses = append(z.sum.Accesses, key)
	}
}

func isPrivate(global string) bool {
	first := global[strings.LastIndex(global, ".")+1]
	return first < 'A' || first > 'Z'
}
