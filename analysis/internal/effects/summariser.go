package effects

import (
	"cmp"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/symbolic"
)

// maxAccesses is the number past which a summary's new accesses are widened.
const maxAccesses = 96

type accessKey struct {
	loc   Loc
	cell  Cell
	write bool
}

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
