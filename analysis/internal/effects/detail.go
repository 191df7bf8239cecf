package effects

import (
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/symbolic"
)

// Limits on what a summary says in detail.
const (
	maxPlaces    = 12
	maxPlaceSize = 250
	maxValues    = 8
	maxResets    = 16
)

// detail adds to a summary what is in terms of the function's inputs.
func (z *summariser) detail(fn *ssa.Function) {
	sum := z.sum
	if sum.Recursive {
		for i := range sum.Accesses {
			sum.Accesses[i].Places = z.compact(nil, sum.Accesses[i].Loc)
		}
		return
	}
	seen, vague := map[int]bool{}, map[int]bool{}
	for _, e := range z.located(slices.DeleteFunc(z.events, func(e Event) bool { return e.Loc.Fresh() })) {
		key, known := z.keyOf(e)
		if !known {
			continue
		}
		i := z.accesses[key]
		a := &sum.Accesses[i]
		if !seen[i] {
			seen[i], a.When, a.After = true, e.When, e.After
		}
		a.When, a.Places, vague[i] = common(a.When, e.When), append(a.Places, e.Places...), vague[i] || e.Places == nil
		a.After = slices.DeleteFunc(slices.Clone(a.After), func(r Reset) bool { return !r.Among(e.After) })
	}
	var kept []Access
	for i, a := range sum.Accesses {
		if vague[i] {
			a.Places = nil
		}
		if a.Places = z.compact(a.Places, a.Loc); seen[i] {
			kept = append(kept, a)
		}
	}
	sum.Accesses, sum.Values, sum.Resets, sum.Inert = kept, z.returned(fn), z.finalResets(fn), z.inertResults(fn)
	if checks := z.checks(z.instrs); !checks.Failed {
		sum.Checked, sum.Checks = true, checks.List
	}
}

// compact shortens a list of places, or else falls back on a location's path.
func (s *solver) compact(places []*symbolic.Expr, l Loc) []*symbolic.Expr {
	if len(places) <= maxPlaces*maxPlaces {
		places = symbolic.Distinct(symbolic.Join(places, false))
	}
	if len(places) > 0 && len(places) <= maxPlaces && !slices.ContainsFunc(places, func(e *symbolic.Expr) bool { return e.Size > maxPlaceSize }) {
		return places
	}
	if e := s.placeByPath(l); e != nil {
		return []*symbolic.Expr{e}
	}
	return nil
}

// returned describes the parts of a function's results that may go into an address.
func (s *solver) returned(fn *ssa.Function) (list []symbolic.Result) {
	for i := range fn.Signature.Results().Len() {
		for _, l := range leavesOf(fn.Signature.Results().At(i).Type()) {
			if strings.Contains(l.path, stepElem) || len(list) == maxValues || !l.pointer && l.kind != "bool" && flow.IntKind(l.typ) == nil {
				continue
			}
			if e := s.frame().Returned(fn, i, l.path); e != nil && e.Size <= maxPlaceSize {
				list = append(list, symbolic.Result{Path: index(i) + l.path, Value: e})
			}
		}
	}
	return list
}
