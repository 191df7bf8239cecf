package inject

import (
	"slices"
	"strings"

	"github.com/detpar/detpar/internal/plan"
)

// redirectCallers sends calls to copies of the functions that got hooks, and returns
// what writes a source's copies.
func (g *generator) redirectCallers() func(*writer, *source) {
	copies := slices.DeleteFunc(slices.Clone(g.pkg.Copies), func(c *plan.Copy) bool { return g.hooks(c.Func.File, c.Func.Body) == nil })
	for _, c := range copies {
		for _, call := range c.Calls {
			src := g.sources[call.File]
			src.calls.add(rename(call.Offset, c.Func.Name, copyName(c)))
		}
	}
	return func(w *writer, src *source) {
		for _, c := range copies {
			if c.Func.File == src.file.Name {
				g.writeCopy(w, src, c)
			}
		}
	}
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
	head, body := src.render(plan.Span{Start: f.Decl.Start, End: f.Params.End}, renamed), src.render(f.Body, g.hooks(f.File, f.Body)...)
	if len(c.Results) == 0 {
		w.line("%s {\n%s.Inline(func() %s)\n}", head, g.runtime.Name, body)
		return
	}
	names := namesIn(head + body)
	var results []string
	decls := join(c.Results, func(t plan.Code) string {
		results = append(results, names.fresh("result"))
		return results[len(results)-1] + " " + src.code(t)
	})
	w.line("%s (%s) {\n%s.Inline(func() {\n%s = func() %s %s()\n})\nreturn\n}",
		head, decls, g.runtime.Name, strings.Join(results, ", "), src.render(f.Results), body)
}
