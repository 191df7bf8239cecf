package sites

import (
	"go/ast"
	"slices"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/plan"
)

// search finds the runs in a list of statements, and in the lists within it.
func (f *family) search(t *text, list []ast.Stmt) {
	for i := 0; i < len(list); i++ {
		if f.heavyCalls(t, list[i]) == nil {
			continue
		}
		stmt := unlabelled(list[i])
		if flow.BodyOf(stmt) != nil {
			f.searchLoop(t, list[i])
			continue
		}
		r := f.longestRun(t, list[i:])
		// A call that only waits for the first may stand between it and a better run.
		if r != nil && len(r.list) > 2 && len(f.heavyCalls(t, r)) > len(r.futures) {
			next := 1 + slices.IndexFunc(r.list[1:], func(s ast.Stmt) bool { return f.heavyCalls(t, s) != nil })
			if other := f.longestRun(t, list[i+next:]); other != nil && len(other.futures) > len(r.futures) {
				r = nil
			}
		}
		if r != nil && !t.followsElse(stmt) {
			f.runs, i = append(f.runs, r), i+len(r.list)-1
			continue
		}
		for _, inner := range listsOf(stmt) {
			f.search(t, inner)
		}
	}
}

// searchLoop leaves a loop to its own plan, unless that failed or the loop recurses.
func (f *family) searchLoop(t *text, stmt ast.Stmt) {
	loop := unlabelled(stmt)
	verdict := f.loops[loop]
	if t.off(loop) || t.off(stmt) || verdict == nil {
		return
	}
	parallel := verdict.Parallel() || verdict.Refusal.Kind == plan.Nested
	if recursive := f.recurses(t, loop); recursive || !parallel && (verdict.Refusal.Kind == plan.Dependence || verdict.Refusal.Kind == plan.Uncounted) {
		inner := slices.ContainsFunc(loopsIn(flow.BodyOf(loop)), func(l ast.Stmt) bool { return f.loops[l].Parallel() && f.heavyCalls(t, l) != nil })
		r, refusal := f.tryRun(t, []ast.Stmt{stmt}, loop, false)
		if recursive && (r == nil || !r.recurses()) {
			r, refusal = f.tryRun(t, []ast.Stmt{stmt}, loop, true)
		}
		if r != nil && refusal == nil && (recursive && r.recurses() || !recursive && !inner) {
			f.runs = append(f.runs, r)
			return
		} else if recursive && !parallel {
			f.remember(t, stmt, refusal)
		} else if !parallel && refusal != nil && t == f.text {
			// The loop's own reason may already end at the same place.
			if note, chain := refusal.Chain[len(refusal.Chain)-1], &verdict.Refusal.Chain; !slices.ContainsFunc(*chain, func(n plan.Note) bool { return n.Pos == note.Pos }) {
				*chain = append(*chain, plan.Note{Pos: note.Pos, Text: "nor can its calls be started ahead: " + note.Text})
			}
		}
	}
	if !parallel {
		f.search(t, flow.BodyOf(loop).List)
	}
}

// longestRun returns the run that starts with the list, or nil.
func (f *family) longestRun(t *text, list []ast.Stmt) *run {
	var ends []int
	for i := 0; i < len(list) && len(ends) < maxRun; i++ {
		if flow.BodyOf(unlabelled(list[i])) == nil && f.heavyCalls(t, list[i]) != nil {
			ends = append(ends, i+1)
		}
	}
	var shortest []ast.Stmt
	var why *plan.Refusal
	for _, end := range slices.Backward(ends) {
		if !f.effects.Nest(t.fn).InSequence(f.heavyCalls(t, extentOf(list[:end]))) {
			break
		}
		r, refusal := f.tryRun(t, list[:end], nil, false)
		if r != nil && refusal == nil {
			return r
		} else if refusal != nil {
			shortest, why = list[:end], refusal
		}
	}
	f.remember(t, extentOf(shortest), why)
	return nil
}

// tryRun returns neither if the statements start or end with nothing to overlap.
func (f *family) tryRun(t *text, list []ast.Stmt, loop ast.Stmt, patient bool) (*run, *plan.Refusal) {
	r, refusal := f.newRun(t, list, loop, patient)
	if r == nil || refusal != nil {
		return nil, refusal
	}
	l, refusal := f.link([]*run{r})
	if refusal != nil {
		return nil, refusal
	}
	switch useful := l.overlapping(r); {
	case useful == nil:
		return nil, l.whyInOrder(r)
	case !flow.Within(list[0], useful[0].syntax.Pos()) || !flow.Within(list[len(list)-1], useful[len(useful)-1].syntax.Pos()):
		return nil, nil
	}
	return r, nil
}

func (f *family) remember(t *text, node ast.Node, refusal *plan.Refusal) {
	if refusal == nil || t != f.text {
		return
	}
	// Of two that weigh the same, the later is inside the earlier.
	if weight := f.weigh(t, node); f.refusal == nil || weight >= f.weight || flow.Within(f.tried, node.Pos()) && f.recurses(t, node) {
		f.refusal, f.tried, f.weight = refusal, extent{node.Pos(), node.End()}, weight
	}
}
