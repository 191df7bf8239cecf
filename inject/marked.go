package inject

import (
	"cmp"
	"maps"
	"slices"

	"github.com/detpar/detpar/internal/layout"
	"github.com/detpar/detpar/internal/plan"
	"github.com/detpar/detpar/internal/twins"
)

// Twins returns the files that hold a twin for each marked function, given what
// Package is given. A twin is a copy with hooks, and so is each function through
// which it reaches a parallel site. No source changes.
func Twins(pkg *plan.Package, sources map[string][]byte, runtime string) (map[string][]byte, error) {
	names, marked, chosen := map[*plan.Reached]string{}, map[*plan.Reached]bool{}, pkg.MarkedSites()
	for _, m := range pkg.Marked {
		for _, r := range m.Root.Closure() {
			if names[r] == "" && slices.ContainsFunc(pkg.SitesUnder(r), (*plan.Site).Parallel) {
				names[r] = twinsPrefix + "_" + r.Func.Name
			}
		}
		if m.Root != nil {
			names[m.Root], marked[m.Root] = m.Root.Func.Name+twins.Suffix, true
		}
	}
	g := newGenerator(pkg, slices.DeleteFunc(slices.Clone(pkg.Sites), func(s *plan.Site) bool { return !chosen[s] }), sources, runtime, twinsPrefix)
	copied := slices.SortedFunc(maps.Keys(names), func(a, b *plan.Reached) int { return cmp.Compare(a.Func.NameAt, b.Func.NameAt) })
	for _, r := range copied {
		for _, call := range r.Calls {
			if src := g.sources[r.Func.File]; names[call.Callee] != "" {
				src.calls.add(rename(call.Offset, call.Callee.Func.Name, names[call.Callee]))
			}
		}
	}

	out := map[string][]byte{}
	for _, f := range pkg.Files {
		code := g.code(g.sources[f.Name], func(w *writer, src *source) {
			for _, r := range copied {
				if r.Func.File != f.Name {
					continue
				}
				if marked[r] {
					w.line("\n// %s is %s, but may use several goroutines. The results are the same.", names[r], r.Func.Name)
				} else {
					w.line("\n// %s is %s for the twins that call it.", names[r], r.Func.Name)
				}
				w.line("%s", src.render(r.Func.Decl, append(g.hooks(f.Name, r.Func.Body), rename(r.Func.NameAt, r.Func.Name, names[r]))...))
			}
		})
		if code != "" {
			var err error
			if out[layout.TwinsName(f.Name)], err = g.file(g.sources[f.Name], code); err != nil {
				return nil, err
			}
		}
	}
	return out, nil
}
