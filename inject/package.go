package inject

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"go/format"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/detpar/detpar/internal/plan"
)

// A generator writes the code for one package.
type generator struct {
	pkg     *plan.Package
	names   namer  // at package level
	runtime string // the name it is imported by
	sources map[string]*source
	sites   map[string][]*site
}

// Package returns the files that change: the hooked sources and the generated ones.
// sources holds the text that the plan was made from, and runtime is the import
// path of the runtime's copy.
func Package(pkg *plan.Package, sources map[string][]byte, runtime string) (map[string][]byte, error) {
	g := &generator{pkg: pkg, names: namer{}, sources: map[string]*source{}, sites: map[string][]*site{}}
	for _, name := range pkg.Names {
		g.names[name] = true
	}
	taken := maps.Clone(g.names)
	for _, f := range pkg.Files {
		g.sources[f.Name] = &source{file: f, text: sources[f.Name], imports: map[plan.Import]bool{}}
		taken.reserve(string(sources[f.Name]))
	}
	g.runtime = taken.fresh("detpar")
	maps.DeleteFunc(taken, func(name string, _ bool) bool { return !labelPattern.MatchString(name) })
	labels := map[string]namer{}
	for _, s := range pkg.Sites {
		if s.Loop != nil {
			if labels[s.Func] == nil {
				labels[s.Func] = maps.Clone(taken)
			}
			g.sites[s.Pos.File] = append(g.sites[s.Pos.File], g.newSite(s, labels[s.Func].fresh(doneLabel)))
		}
	}
	copies := slices.DeleteFunc(slices.Clone(pkg.Copies), func(c *plan.Copy) bool { return len(g.hooksIn(c.Func)) == 0 })
	for _, c := range copies {
		for _, call := range c.Calls {
			src := g.sources[call.File]
			src.calls = append(src.calls, rename(call.Offset, c.Func.Name, copyName(c)))
		}
	}

	out := map[string][]byte{}
	for _, f := range pkg.Files {
		hooked, lines, err := g.hook(g.sources[f.Name])
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f.Name, err)
		}
		if !bytes.Equal(hooked, sources[f.Name]) {
			out[f.Name] = hooked
		}
		if text := g.generate(g.sources[f.Name], lines, copies, runtime); text != nil {
			if out[GeneratedName(f.Name)], err = format.Source(text); err != nil {
				return nil, fmt.Errorf("%s: %w", GeneratedName(f.Name), err)
			}
		}
	}
	return out, nil
}

// hook returns a source with its hooks in.
func (g *generator) hook(src *source) ([]byte, Lines, error) {
	var edits []edit
	for _, s := range g.sites[src.file.Name] {
		edits = append(edits, s.hook()...)
	}
	if edits == nil && src.calls == nil {
		return src.text, nil, nil
	}
	// Getting every byte back matters more than staying formatted.
	edited := []byte(src.render(plan.Span{End: len(src.text)}, edits...))
	for _, hooked := range [][]byte{keepFormatted(src.text, edited), edited} {
		if back, lines, err := Strip(hooked); err == nil && bytes.Equal(back, src.text) {
			return hooked, lines, nil
		}
	}
	return nil, nil, errors.New("removing the hooks would not give back the same text")
}

func (g *generator) hooksIn(f plan.Func) (edits []edit) {
	for _, s := range g.sites[f.File] {
		if f.Body.Contains(s.Stmt.Start) {
			edits = append(edits, s.hook()...)
		}
	}
	return edits
}

// generate returns the generated file for a source, or nil if it needs none.
func (g *generator) generate(src *source, lines Lines, copies []*plan.Copy, runtime string) []byte {
	clear(src.imports)
	var code writer
	for _, s := range g.sites[src.file.Name] {
		s.write(&code, lines)
	}
	for _, c := range copies {
		if c.Func.File == src.file.Name {
			g.writeCopy(&code, src, c)
		}
	}
	for _, t := range g.twinsIn(src.file.Name) {
		g.writeTwin(&code, src, t)
	}
	if code.Len() == 0 {
		return nil
	}

	var w writer
	w.line("%s", generatedHeader)
	if src.file.Constraint != "" {
		w.line("//go:build %s\n", src.file.Constraint)
	}
	w.line("package %s\n\nimport (", g.pkg.Name)
	for _, i := range slices.SortedFunc(maps.Keys(src.imports), func(a, b plan.Import) int {
		return cmp.Or(cmp.Compare(a.Path, b.Path), cmp.Compare(a.Name, b.Name))
	}) {
		w.line("%s", importLine(i))
	}
	w.line("\n%s\n)", importLine(plan.Import{Name: g.runtime, Path: runtime}))
	return []byte(w.String() + code.String())
}

func importLine(i plan.Import) string {
	// Only a standard package is sure to be called what its path says.
	if i.Name == i.Path || strings.HasSuffix(i.Path, "/internal/"+i.Name) && i.Name == "detpar" {
		return fmt.Sprintf("%q", i.Path)
	}
	return fmt.Sprintf("%s %q", i.Name, i.Path)
}

// stem returns the part of generated names that says which function they serve.
func (g *generator) stem(s *plan.Site) string {
	_, name, _ := strings.Cut(s.Func, ".")
	if name == "init" || name == "_" { // files of other builds may have these too
		name += "." + strings.TrimSuffix(filepath.Base(s.Pos.File), ".go")
	}
	var b strings.Builder
	for word := range strings.FieldsFuncSeq(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		runes := []rune(word)
		runes[0] = unicode.ToUpper(runes[0])
		b.WriteString(string(runes))
	}
	return b.String()
}
