package profile

import (
	"net/url"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	pprof "github.com/google/pprof/profile"

	"github.com/detpar/detpar/inject"
	"github.com/detpar/detpar/internal/layout"
	"github.com/detpar/detpar/internal/load"
	"github.com/detpar/detpar/internal/plan"
)

// hookLines is about the most lines that a hook adds.
const hookLines = 12

// An index finds the sites that a frame is in. It goes by names, and by lines counted
// from the start of a function, so a profile outlives most edits.
type index struct {
	packages map[string][]*load.Package // by the path in symbols
	stems    map[*plan.Site]string
	starts   map[string]int // in the profile, by path and declaration
	hooked   bool           // the profile is of code that was rewritten in place
	memo     map[*pprof.Function][]span
}

// A span is the lines of a function, as the profile numbers them, that are in a site.
type span struct {
	site     *plan.Site
	from, to int64
}

func newIndex(packages []*load.Package, data *pprof.Profile) *index {
	x := &index{packages: map[string][]*load.Package{}, stems: map[*plan.Site]string{}, starts: map[string]int{}, memo: map[*pprof.Function][]span{}}
	for _, pkg := range packages {
		if x.packages[pkg.PkgPath] = append(x.packages[pkg.PkgPath], pkg); pkg.Name == "main" {
			x.packages["main"] = append(x.packages["main"], pkg)
		}
		for site, stem := range inject.Stems(pkg.Plan) {
			x.stems[site] = stem
		}
	}
	for _, fn := range data.Function {
		pkg, parts := splitSymbol(fn.Name)
		x.starts[pkg+"."+strings.Join(parts, ".")] = int(fn.StartLine)
		x.hooked = x.hooked || x.packages[pkg] != nil && layout.IsForHooks(fn.Filename)
	}
	return x
}

func (x *index) sitesAt(line pprof.Line) (sites []*plan.Site) {
	spans, ok := x.memo[line.Function]
	if !ok && line.Function != nil {
		spans = x.spans(line.Function)
		x.memo[line.Function] = spans
	}
	for _, s := range spans {
		if s.from <= line.Line && line.Line <= s.to {
			sites = append(sites, s.site)
		}
	}
	return sites
}

func (x *index) spans(fn *pprof.Function) (spans []span) {
	symbolPath, parts := splitSymbol(fn.Name)
	var stems []string
	for i, part := range parts {
		var stem string
		stem, parts[i] = inject.Origin(part)
		stems = append(stems, stem)
	}
	// A literal is named after all the functions that it is in, or was inlined into.
	name := "." + strings.Join(parts, ".") + "."
	for _, pkg := range x.candidates(symbolPath, fn) {
		slack := map[string]int{}
		for _, site := range pkg.Plan.Sites {
			_, decl, _ := strings.Cut(site.Func, ".")
			if x.hooked && site.Proved {
				slack[decl] += hookLines
			}
			switch {
			case site.Proved && slices.Contains(stems, x.stems[site]):
				spans = append(spans, span{site, 0, 1 << 62})
			case strings.HasSuffix(fn.Filename, layout.Suffix) || !strings.Contains(name, "."+decl+"."):
			case (decl == "init" || !strings.HasPrefix(name, "."+decl+".")) && path.Base(fn.Filename) != filepath.Base(site.Pos.File):
			default:
				moved := 0
				if start := x.starts[symbolPath+"."+decl]; start > 0 && decl != "init" {
					moved = start - site.FuncLine
				}
				spans = append(spans, span{site, int64(site.Pos.Line + moved), int64(site.LastLine + moved + slack[decl])})
			}
		}
	}
	return spans
}

// candidates tells programs apart by their folders, since all are called main.
func (x *index) candidates(symbolPath string, fn *pprof.Function) []*load.Package {
	all := x.packages[symbolPath]
	if i := slices.IndexFunc(all, func(pkg *load.Package) bool { return filepath.Base(pkg.Dir) == path.Base(path.Dir(fn.Filename)) }); i >= 0 {
		return all[i : i+1]
	}
	return all
}

var decoration = regexp.MustCompile(`\[.*\]|[()*]|-range\d+|-fm$`)

// splitSymbol turns "a/b%2ec.(*T[...]).M.func1" into "a/b.c" and T, M, func1.
func splitSymbol(symbol string) (pkg string, parts []string) {
	symbol = decoration.ReplaceAllString(symbol, "")
	slash := strings.LastIndex(symbol, "/") + 1
	parts = strings.Split(symbol[slash:], ".")
	pkg = symbol[:slash] + parts[0]
	if plain, err := url.PathUnescape(pkg); err == nil {
		pkg = plain
	}
	return pkg, parts[1:]
}

func inModules(symbol string, modules []*load.Module) bool {
	pkg, _ := splitSymbol(symbol)
	return pkg == "main" || slices.ContainsFunc(modules, func(m *load.Module) bool { return strings.HasPrefix(pkg+"/", m.Path+"/") })
}
