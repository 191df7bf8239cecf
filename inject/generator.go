package inject

import (
	"cmp"
	"fmt"
	"go/format"
	"hash/fnv"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/detpar/detpar/internal/plan"
	detpar "github.com/detpar/detpar/runtime"
)

// A generator writes the code for one package.
type generator struct {
	pkg      *plan.Package
	prefix   string      // of the names that it makes
	runtime  plan.Import // under a name that no file uses
	declared namer       // at package level
	sources  map[string]*source
	sites    map[string][]*site
	calls    []*callSite
	lines    map[string]Lines // how hooks have moved each file's lines
}

// newGenerator prepares the parallel sites among the chosen ones.
func newGenerator(pkg *plan.Package, chosen []*plan.Site, sources map[string][]byte, runtime, prefix string) *generator {
	g := &generator{pkg: pkg, prefix: prefix, sources: map[string]*source{}, sites: map[string][]*site{}, lines: map[string]Lines{}}
	taken := namer{}
	for _, name := range pkg.Names {
		taken.take(name)
	}
	g.declared = maps.Clone(taken)
	for _, f := range pkg.Files {
		g.sources[f.Name] = &source{file: f, text: sources[f.Name], imports: map[plan.Import]bool{}}
		taken.reserve(string(sources[f.Name]))
	}
	g.runtime = plan.Import{Name: taken.fresh("detpar"), Path: runtime}

	labels, stems := map[string]namer{}, Stems(pkg)
	for _, s := range chosen {
		if s.Calls != nil {
			site := &callSite{Calls: s.Calls, g: g, plan: s, src: g.sources[s.Pos.File], stem: stems[s]}
			g.calls = append(g.calls, site)
			site.redirect()
		} else if s.Loop != nil {
			if labels[s.Func] == nil {
				labels[s.Func] = namer{}
			}
			g.sites[s.Pos.File] = append(g.sites[s.Pos.File], g.newSite(s, stems[s], labels[s.Func].freshBeside(taken, doneLabel)))
		}
	}
	return g
}

// identify returns a site's name in traces, and its slot in the runtime's table. The key tells
// the sites of one function apart.
func identify(p *plan.Site, key string, lines map[string]Lines) (where string, slot uint32) {
	hash := fnv.New32a()
	_, _ = hash.Write([]byte(p.Func + key)) // it never fails
	return fmt.Sprintf("%s %s:%d", p.Func, filepath.Base(p.Pos.File), lines[p.Pos.File].Hooked(p.Pos.Line)), hash.Sum32() % detpar.Slots
}

// Stems returns how the names of each site's generated functions end. They do not
// depend on which of the proved sites get a hook.
func Stems(pkg *plan.Package) map[*plan.Site]string {
	taken, stems := namer{}, map[*plan.Site]string{}
	for _, name := range pkg.Names {
		if m := siteFuncPattern.FindStringSubmatch(name); m != nil {
			taken.take(m[1])
		}
	}
	for _, loops := range []bool{true, false} {
		for _, s := range pkg.Sites {
			if s.Proved && (s.What == plan.ALoop) == loops {
				stems[s] = taken.fresh(stem(s))
			}
		}
	}
	return stems
}

func stem(s *plan.Site) string {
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

// hooks returns the insertions for the sites in a part of a file.
func (g *generator) hooks(file string, within plan.Span) (edits []edit) {
	for _, s := range g.calls {
		if s.src.file.Name == file && within.Contains(s.root().Func.Body.Start) {
			edits = append(edits, s.hook())
		}
	}
	return append(edits, g.loopHooks(file, within)...)
}

func (g *generator) loopHooks(file string, within plan.Span) (edits []edit) {
	for _, s := range g.sites[file] {
		if within.Contains(s.Stmt.Start) {
			edits = append(edits, s.hook()...)
		}
	}
	return edits
}

// code returns the declarations that are generated from a source, and leaves their
// imports in it. copies writes those that the kind of output adds.
func (g *generator) code(src *source, copies func(*writer, *source)) string {
	clear(src.imports)
	var w writer
	for _, s := range g.sites[src.file.Name] {
		s.write(&w)
	}
	g.writeCalls(&w, src)
	g.halvesIn(src.file.Name, func(s *site, h *plan.Half) { s.writeHalf(&w, src, h) })
	copies(&w, src)
	for _, t := range g.twinsIn(src.file.Name) {
		g.writeTwin(&w, src, t)
	}
	if namesIn(w.String()).has(g.runtime.Name) {
		src.imports[g.runtime] = true
	}
	return w.String()
}

// file returns the generated file that holds code.
func (g *generator) file(src *source, code string) ([]byte, error) {
	var w writer
	w.line("%s", generatedHeader)
	if src.file.Constraint != "" {
		w.line("//go:build %s\n", src.file.Constraint)
	}
	if options := g.pkg.Options.String(); options != "" {
		w.line("%s%s\n", optionsMarker, options)
	}
	w.line("package %s\n", g.pkg.Name)
	if len(src.imports) > 0 {
		w.line("import (")
		for _, i := range sortedImports(src) {
			if i != g.runtime {
				w.line("%s", importLine(i))
			}
		}
		if src.imports[g.runtime] {
			w.line("\n%s", importLine(g.runtime))
		}
		w.line(")")
	}
	text, err := format.Source([]byte(w.String() + code))
	if err != nil {
		return nil, fmt.Errorf("the code for %s: %w", src.file.Name, err)
	}
	return text, nil
}

func sortedImports(src *source) []plan.Import {
	return slices.SortedFunc(maps.Keys(src.imports), func(a, b plan.Import) int {
		return cmp.Or(cmp.Compare(a.Path, b.Path), cmp.Compare(a.Name, b.Name))
	})
}

func importLine(i plan.Import) string {
	// Only a standard package is sure to be called what its path says.
	if i.Name == i.Path || strings.HasSuffix(i.Path, "/internal/"+i.Name) && i.Name == "detpar" {
		return fmt.Sprintf("%q", i.Path)
	}
	return fmt.Sprintf("%s %q", i.Name, i.Path)
}
