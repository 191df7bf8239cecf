// Package load reads the user's packages as they were before any rewrite, and runs
// the analysis on them.
package load

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"

	detpar "github.com/detpar/detpar/analysis"
	"github.com/detpar/detpar/internal/plan"
	"github.com/detpar/detpar/internal/stdlib"
)

// A Program is the packages that the patterns name, with their plans.
type Program struct {
	Packages []*Package
	Sources  Sources
	Inits    map[string]plan.Init // by path, dependencies included
	Faults   []plan.Note
}

// A Package is one that may be rewritten.
type Package struct {
	*packages.Package
	Plan *plan.Package
}

// Load loads and analyses the packages that patterns name, as seen from dir.
func Load(dir string, patterns []string, opts detpar.Options) (*Program, error) {
	// The first pass only finds files, so that the second can be shown them without
	// the hooks and generated code, which may be stale and need not even compile.
	cfg := &packages.Config{Dir: dir, Mode: packages.NeedName | packages.NeedFiles | packages.NeedImports | packages.NeedDeps | packages.NeedModule}
	if err := needModule(dir); err != nil {
		return nil, err
	}
	if err := checkWildcards(dir, patterns); err != nil {
		return nil, err
	}
	roots, err := list(cfg, patterns)
	if err != nil {
		return nil, err
	}
	p := &Program{Sources: Sources{}, Inits: map[string]plan.Init{}}
	opaque := map[string]bool{}
	for pkg := range packages.Postorder(roots) {
		for _, name := range pkg.GoFiles {
			if pkg.Module == nil {
				opaque[name] = !stdlib.Inferred(pkg.PkgPath) && pkg.PkgPath != adHoc
			} else if pkg.Module.Main {
				if err := p.Sources.read(name); err != nil {
					return nil, err
				}
			}
		}
	}

	cfg.Mode |= packages.LoadAllSyntax
	cfg.Overlay = p.Sources.overlay(roots)
	cfg.ParseFile = func(fset *token.FileSet, name string, text []byte) (*ast.File, error) {
		if opaque[name] {
			return parseDeclarations(fset, name, text)
		}
		if f := p.Sources[name]; f != nil && !f.Generated {
			text = f.Text // the very bytes that will be edited
		}
		return parser.ParseFile(fset, name, text, parser.ParseComments|parser.SkipObjectResolution)
	}
	if roots, err = list(cfg, patterns); err != nil {
		return nil, err
	}
	if err := p.check(roots); err != nil {
		return nil, err
	}
	return p, p.analyse(roots, opts)
}

// adHoc is the path of the package that the go command makes from a list of files.
const adHoc = "command-line-arguments"

func list(cfg *packages.Config, patterns []string) ([]*packages.Package, error) {
	roots, err := packages.Load(cfg, patterns...)
	if err != nil {
		return nil, goError(err)
	}
	if len(roots) == 0 {
		return nil, fmt.Errorf("%s matched no packages", strings.Join(patterns, " "))
	}
	return roots, nil
}

// checkWildcards finds a pattern that matches nothing although others do, about
// which the go command only warns.
func checkWildcards(dir string, patterns []string) error {
	for _, pattern := range patterns {
		if len(patterns) > 1 && strings.Contains(pattern, "...") {
			if _, err := list(&packages.Config{Dir: dir, Mode: packages.NeedName}, []string{pattern}); err != nil {
				return err
			}
		}
	}
	return nil
}

// parseDeclarations leaves out function bodies, which are most of the time and
// memory that the standard library would take.
func parseDeclarations(fset *token.FileSet, name string, text []byte) (*ast.File, error) {
	f, err := parser.ParseFile(fset, name, text, parser.SkipObjectResolution)
	if f != nil {
		for _, decl := range f.Decls {
			if fn, ok := decl.(*ast.FuncDecl); ok {
				fn.Body = nil
			}
		}
	}
	return f, err
}

func (p *Program) analyse(roots []*packages.Package, opts detpar.Options) error {
	graph, err := checker.Analyze([]*analysis.Analyzer{detpar.New(opts)}, roots, nil)
	if err != nil {
		return fmt.Errorf("analysing: %w", err)
	}
	var errs []error
	for act := range graph.All() {
		if act.Err != nil {
			errs = append(errs, fmt.Errorf("analysing %s: %w", act.Package.PkgPath, act.Err))
		}
		if init := new(plan.Init); act.Err == nil && act.PackageFact(act.Package.Types, init) {
			p.Inits[act.Package.PkgPath] = *init
		}
	}
	if errs != nil {
		return errors.Join(errs...)
	}
	for _, act := range graph.Roots {
		result := act.Result.(*plan.Package)
		p.Packages, p.Faults = append(p.Packages, &Package{act.Package, result}), append(p.Faults, result.Faults...)
	}
	slices.SortFunc(p.Packages, func(a, b *Package) int { return strings.Compare(a.PkgPath, b.PkgPath) })
	return nil
}
