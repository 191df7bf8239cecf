package inject

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/detpar/detpar/internal/plan"
)

// aheadEdits makes code check in with its task.
func aheadEdits(a plan.Ahead, task, prefix string, src *source) (edits []edit) {
	for _, at := range a.Polls {
		edits = append(edits, src.linesAfter(at, task+".Poll()"))
	}
	for _, size := range a.Sizes {
		inMake := plan.Span{Start: size.Span.Start - 1, End: size.Span.End} // elsewhere it has to keep its type
		edits = append(edits, wrap(size.Span, inMake, task+".Allocate(int64(", fmt.Sprintf("), %d)", size.Bytes))...)
	}
	for _, use := range a.Files {
		edits = append(edits, wrap(use.Span, use.Span, task+"."+use.Verb+"(", ")")...)
	}
	for _, call := range a.Calls {
		edits = append(edits, sendTo(call, prefix+aheadInfix+call.Name, task)...)
	}
	return edits
}

// sendTo makes a call go to a twin, which takes one more argument.
func sendTo(call plan.TwinCall, twin, first string) []edit {
	if call.HasArgs {
		first += ", "
	}
	// The name is replaced, not prefixed, so that it is not also sent to a copy.
	return []edit{rename(call.NameAt, call.Name, twin), after(call.Lparen+1, first)}
}

// twinsIn returns the twins of a file's functions that some site needs.
func (g *generator) twinsIn(file string) (list []*plan.Twin) {
	seen := map[*plan.Twin]bool{}
	add := func(twins []*plan.Twin) {
		for _, t := range twins {
			if t.Func.File == file && !seen[t] {
				seen[t], list = true, append(list, t)
			}
		}
	}
	for _, sites := range g.sites {
		for _, s := range sites {
			add(s.Twins)
		}
	}
	for _, s := range g.calls {
		add(s.Twins)
	}
	slices.SortFunc(list, func(a, b *plan.Twin) int { return cmp.Compare(a.Func.NameAt, b.Func.NameAt) })
	return list
}

func (g *generator) writeTwin(w *writer, src *source, t *plan.Twin) {
	f := t.Func
	task, name := namesIn(src.declaration(f)).fresh("task"), g.prefix+aheadInfix+f.Name
	edits := []edit{rename(f.NameAt, f.Name, name), after(f.Params.Start+1, fmt.Sprintf("%s *%s.Task, ", task, g.runtime.Name))}
	if t.Recursive {
		edits = append(edits, after(f.Body.Start+1, "\n"+task+".Descend();"))
	}
	w.line("\n// %s is %s for a task that an earlier one may cancel.", name, f.Name)
	w.line("%s", src.render(f.Decl, append(edits, aheadEdits(t.Ahead, task, g.prefix, src)...)...))
}
