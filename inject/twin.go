package inject

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/detpar/detpar/internal/plan"
)

// aheadEdits makes code check in with its task.
func aheadEdits(a plan.Ahead, task string, src *source) (edits []edit) {
	for _, at := range a.Polls {
		poll := "\n" + task + ".Poll()"
		if rest := src.text[at]; rest != '\n' && rest != '\r' {
			poll += "\n"
		}
		edits = append(edits, after(at, poll))
	}
	for _, size := range a.Sizes {
		edits = append(edits, before(size.Span.Start, task+".Allocate(int64("), after(size.Span.End, fmt.Sprintf("), %d)", size.Bytes)))
	}
	for _, call := range a.Calls {
		first := task
		if call.HasArgs {
			first += ", "
		}
		// The name is replaced, not prefixed, so that it is not also sent to a copy.
		edits = append(edits, rename(call.NameAt, call.Name, twinPrefix+call.Name), after(call.Lparen+1, first))
	}
	return edits
}

// twinsIn returns the twins of a file's functions that some site needs.
func (g *generator) twinsIn(file string) (list []*plan.Twin) {
	for _, sites := range g.sites {
		for _, s := range sites {
			for _, t := range s.Twins {
				if t.Func.File == file && !slices.Contains(list, t) {
					list = append(list, t)
				}
			}
		}
	}
	slices.SortFunc(list, func(a, b *plan.Twin) int { return cmp.Compare(a.Func.NameAt, b.Func.NameAt) })
	return list
}

func (g *generator) writeTwin(w *writer, src *source, t *plan.Twin) {
	f, names := t.Func, namer{}
	names.reserve(string(src.text[f.Decl.Start:f.Decl.End]))
	task := names.fresh("task")
	edits := []edit{rename(f.NameAt, f.Name, twinPrefix+f.Name), after(f.Params.Start+1, fmt.Sprintf("%s *%s.Task, ", task, g.runtime))}
	if t.Recursive {
		edits = append(edits, after(f.Body.Start+1, "\n"+task+".Descend();"))
	}
	w.line("\n// %s%s is %s for a task that an earlier one may cancel.", twinPrefix, f.Name, f.Name)
	w.line("%s", src.render(f.Decl, append(edits, aheadEdits(t.Ahead, task, src)...)...))
}

func copyName(c *plan.Copy) string {
	if c.Hooks {
		return inlinePrefix + c.Func.Name
	}
	return plainPrefix + c.Func.Name
}

func (g *generator) writeCopy(w *writer, src *source, c *plan.Copy) {
	f, name := c.Func, copyName(c)
	renamed := rename(f.NameAt, f.Name, name)
	if !c.Hooks {
		w.line("\n// %s is %s without hooks, so that its arguments need not escape.", name, f.Name)
		w.line("%s", src.render(f.Decl, renamed))
		return
	}

	w.line("\n// %s is %s in a form that the compiler still inlines.", name, f.Name)
	head, body := src.render(plan.Span{Start: f.Decl.Start, End: f.Params.End}, renamed), src.render(f.Body, g.hooksIn(f)...)
	if len(c.Results) == 0 {
		w.line("%s {\n%s.Inline(func() %s)\n}", head, g.runtime, body)
		return
	}
	names := namer{}
	names.reserve(head + body)
	var results []string
	decls := join(c.Results, func(t plan.Code) string {
		results = append(results, names.fresh("result"))
		return results[len(results)-1] + " " + src.code(t)
	})
	w.line("%s (%s) {\n%s.Inline(func() {\n%s = func() %s %s()\n})\nreturn\n}",
		head, decls, g.runtime, strings.Join(results, ", "), src.render(f.Results), body)
}
