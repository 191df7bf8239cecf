package rewrite

import (
	"fmt"
	"go/parser"
	"go/token"
	"maps"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/detpar/detpar/inject"
	"github.com/detpar/detpar/internal/layout"
	"github.com/detpar/detpar/internal/load"
	"github.com/detpar/detpar/internal/plan"
)

// Go initialises, again and again, the first package by path whose imports are done.
// So a new import, such as the runtime, can let another package overtake.

// An importGraph maps each package's path to the paths that it imports.
type importGraph map[string][]string

func graphOf(roots ...*packages.Package) importGraph {
	g := importGraph{}
	for pkg := range packages.Postorder(roots) {
		g[pkg.PkgPath] = nil
		for _, dep := range pkg.Imports {
			g[pkg.PkgPath] = append(g[pkg.PkgPath], dep.PkgPath)
		}
	}
	return g
}

// initOrder returns each package's place.
func (g importGraph) initOrder() map[string]int {
	order, left := map[string]int{}, slices.Sorted(maps.Keys(g))
	for len(left) > 0 {
		i := slices.IndexFunc(left, func(path string) bool {
			return !slices.ContainsFunc(g[path], func(dep string) bool { return order[dep] == 0 })
		})
		order[left[i]] = len(order) + 1
		left = slices.Delete(left, i, i+1)
	}
	return order
}

// keepInitOrder refuses the sites of packages whose import of the runtime would
// swap two initialisations that could notice.
func (o output) keepInitOrder(prog *load.Program) error {
	var runtime importGraph
	for _, root := range prog.Packages {
		before := graphOf(root.Package)
		pairs := interacting(prog, before, root.PkgPath)
		for len(pairs) > 0 && len(o.hookedIn(prog, before)) > 0 {
			if runtime == nil {
				var err error
				if runtime, err = runtimeImports(root.Dir); err != nil {
					return err
				}
			}
			if !o.refuseFirstSwap(prog, root, before, runtime, pairs) {
				break
			}
		}
	}
	return nil
}

// interacting returns the ordered pairs of imports whose initialisers may interact.
func interacting(prog *load.Program, g importGraph, root string) (pairs [][2]string) {
	paths := slices.DeleteFunc(slices.Sorted(maps.Keys(g)), func(path string) bool { return path == root || !prog.Inits[path].Reads })
	for _, a := range paths {
		for _, b := range paths {
			if a != b && (prog.Inits[a].Writes || prog.Inits[b].Writes) {
				pairs = append(pairs, [2]string{a, b})
			}
		}
	}
	return pairs
}

func (o output) hookedIn(prog *load.Program, g importGraph) []*load.Package {
	return slices.DeleteFunc(slices.Clone(prog.Packages), func(pkg *load.Package) bool {
		_, linked := g[pkg.PkgPath]
		return !linked || pkg.Standard() || !slices.ContainsFunc(o.plan(pkg).Sites, (*plan.Site).Parallel)
	})
}

// refuseFirstSwap reports whether it found a swap.
func (o output) refuseFirstSwap(prog *load.Program, root *load.Package, before, runtime importGraph, pairs [][2]string) bool {
	after := maps.Clone(runtime)
	delete(after, layout.Runtime)
	maps.Copy(after, before)
	for _, pkg := range o.hookedIn(prog, before) {
		path := o.runtime(pkg)
		after[path] = runtime[layout.Runtime]
		after[pkg.PkgPath] = append(slices.Clone(before[pkg.PkgPath]), path)
	}
	was, now := before.initOrder(), after.initOrder()
	i := slices.IndexFunc(pairs, func(p [2]string) bool { return was[p[0]] < was[p[1]] && now[p[0]] > now[p[1]] })
	if i < 0 {
		return false
	}

	first, second := pairs[i][0], pairs[i][1]
	blamed := o.hookedIn(prog, before)
	for pkg := range packages.Postorder([]*packages.Package{root.Package}) {
		if holdingUp := o.hookedIn(prog, graphOf(pkg)); pkg.PkgPath == first && len(holdingUp) > 0 {
			blamed = holdingUp
		}
	}
	for _, pkg := range blamed {
		for _, site := range o.plan(pkg).Sites {
			if site.Parallel() {
				site.Refuse(&plan.Refusal{
					Kind: plan.Unsupported, Summary: "is in a package that cannot take another import",
					Chain: []plan.Note{{Text: fmt.Sprintf("with the runtime imported, %s would be initialised before %s, and one may affect the other", second, first)}},
					Try:   fmt.Sprintf("fix their order with import _ %q in %s", first, second),
				})
			}
		}
	}
	return true
}

// runtimeImports returns the graph below the runtime, which is under layout.Runtime.
func runtimeImports(dir string) (importGraph, error) {
	files, err := inject.Runtime(layout.Runtime)
	if err != nil {
		return nil, err
	}
	var direct []string
	for name, text := range files {
		f, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ImportsOnly)
		if err != nil {
			return nil, err
		}
		for _, spec := range f.Imports {
			if path, _ := strconv.Unquote(spec.Path.Value); !strings.HasPrefix(path, layout.Runtime) && !slices.Contains(direct, path) {
				direct = append(direct, path)
			}
		}
	}
	std, err := packages.Load(&packages.Config{Dir: dir, Mode: packages.NeedName | packages.NeedImports | packages.NeedDeps}, direct...)
	if err != nil {
		return nil, fmt.Errorf("listing the runtime's imports: %w", err)
	}
	g := graphOf(std...)
	g[layout.Runtime] = direct
	return g, nil
}
