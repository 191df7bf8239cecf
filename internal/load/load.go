// Package load reads the user's packages as they were before any rewrite, and runs
// the analysis on them.
package load

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/detpar/detpar/internal/plan"
	"github.com/detpar/detpar/internal/progress"
	"github.com/detpar/detpar/internal/stdlib"
	"github.com/detpar/detpar/internal/twins"
)

// A Config says what to load, as seen from Dir.
type Config struct {
	Dir        string
	Patterns   []string
	BuildFlags []string
	Overlay    map[string][]byte // the user's own; nil deletes

	// Build plans all that the go command would build from the main modules, and lets
	// the patterns name files and dependencies. Tests adds what their tests import.
	Build, Tests bool

	// A nil Hooks or Twins means the options that each package's generated code records.
	Hooks, Twins *plan.Options

	Suggest  bool // as the analyzer's option
	Standard bool // the patterns may name standard packages

	Progress *progress.Line
}

// A Program is the packages that may be rewritten, with their plans.
type Program struct {
	*Tree
	Packages []*Package
	Named    []Named
	Inits    map[string]plan.Init // by path, dependencies included
	Faults   []plan.Note

	// Profiled is set once a profile has had its say on the sites.
	Profiled bool
}

// Named is a package that a pattern matches.
type Named struct {
	Path, Dir      string
	Main, HasTests bool
}

// A Package is one that may be rewritten.
type Package struct {
	*packages.Package
	Home     *Module
	Plan     *plan.Package
	TwinPlan *plan.Package // for the marked functions, which profiles do not affect
	HasTwins bool          // on disk
}

// adHoc is the path of the package that the go command makes from a list of files.
const adHoc = "command-line-arguments"

const (
	findMode  = packages.NeedName | packages.NeedFiles | packages.NeedModule
	graphMode = findMode | packages.NeedImports | packages.NeedDeps | packages.NeedForTest
)

// Files finds and reads the folders that the patterns name. They need not compile.
func Files(cfg Config) (*Tree, error) {
	t, _, err := find(cfg, findMode)
	return t, err
}

func find(cfg Config, mode packages.LoadMode) (*Tree, []*packages.Package, error) {
	cfg.Progress.Set("finding packages")
	t, err := scan(cfg)
	if err != nil {
		return nil, nil, err
	}
	listing := &packages.Config{Dir: cfg.Dir, Mode: mode, BuildFlags: cfg.BuildFlags, Overlay: t.asWritten(), Tests: cfg.Tests}
	roots, err := list(listing, cfg.Patterns...)
	if err != nil {
		return nil, nil, err
	}
	for _, pattern := range cfg.Patterns {
		dirs, matches := t.matched(cfg.Dir, pattern), roots
		t.Scope = append(t.Scope, dirs...)
		// The go command only warns of a pattern that matches nothing.
		if dirs == nil && len(cfg.Patterns) > 1 && strings.Contains(pattern, "...") {
			matches, _ = list(&packages.Config{Dir: cfg.Dir, Mode: packages.NeedName, BuildFlags: cfg.BuildFlags}, pattern)
		}
		if dirs == nil && len(matches) == 0 {
			return nil, nil, &SourceError{pattern + " matched no packages"}
		}
	}
	for _, pkg := range roots {
		switch {
		case cfg.Build:
		case pkg.PkgPath == adHoc:
			return nil, nil, errFiles
		case t.owns(pkg) || t.GoFiles[pkg.Dir] != nil:
			t.Scope = append(t.Scope, pkg.Dir)
		case cfg.Standard && isStandard(pkg):
			if err := t.readStandard(pkg); err != nil {
				return nil, nil, err
			}
		case cfg.Standard && len(pkg.GoFiles) == 0 && len(pkg.Errors) == 0: // it has only tests
		case len(pkg.Errors) > 0:
			return nil, nil, &SourceError{pkg.Errors[0].Msg}
		default:
			return nil, nil, fmt.Errorf("%s is not in the main module, so its source is not yours to rewrite", pkg.PkgPath)
		}
	}
	slices.Sort(t.Scope)
	t.Scope = slices.Compact(t.Scope)
	for _, dir := range t.Scope {
		if err := t.readDir(dir); err != nil {
			return nil, nil, err
		}
	}
	return t, roots, nil
}

// owns reports whether a package's source is in a main module.
func (t *Tree) owns(pkg *packages.Package) bool {
	return len(pkg.GoFiles) > 0 && t.ModuleOf(pkg.Dir) != nil && (pkg.PkgPath == adHoc || pkg.Module != nil && pkg.Module.Main)
}

// Load loads and analyses the packages.
func Load(cfg Config) (*Program, error) {
	// The first pass only finds files, so that the second can be shown them as written.
	t, roots, err := find(cfg, graphMode)
	if err != nil {
		return nil, err
	}
	p := &Program{Tree: t, Named: named(roots), Inits: map[string]plan.Init{}}
	patterns, opaque, standIns := cfg.Patterns, map[string]bool{}, map[string][]byte{}
	planned := func(pkg *packages.Package) bool {
		return t.owns(pkg) || cfg.Standard && isStandard(pkg) && pkg.PkgPath != "unsafe" && t.Sources[pkg.GoFiles[0]] != nil
	}
	for pkg := range packages.Postorder(roots) {
		switch {
		case isStandard(pkg):
			for _, name := range pkg.GoFiles {
				opaque[name] = !stdlib.Inferred(pkg.PkgPath) && !planned(pkg)
			}
		case t.owns(pkg) && !isTestVariant(pkg):
			if err := t.readDir(pkg.Dir, pkg.GoFiles...); err != nil {
				return nil, err
			}
			maps.Copy(standIns, twins.StandIns(t.Texts(pkg)))
		}
		if cfg.Tests && t.owns(pkg) && len(p.Named) > 0 && p.Named[0].Path != adHoc && !isTestOnly(pkg) {
			patterns = append(slices.Clip(patterns), pkg.PkgPath)
		}
	}
	maps.DeleteFunc(standIns, func(name string, _ []byte) bool { return t.Sources[name] != nil })

	cfg.Progress.Set("type-checking")
	overlay := t.asWritten()
	maps.Copy(overlay, standIns)
	roots, err = list(&packages.Config{
		Dir: cfg.Dir, Mode: packages.LoadAllSyntax | packages.NeedModule, BuildFlags: cfg.BuildFlags, Overlay: overlay,
		ParseFile: func(fset *token.FileSet, name string, text []byte) (*ast.File, error) {
			if opaque[name] {
				return parseDeclarations(fset, name, text)
			}
			if f := t.Sources[name]; f != nil {
				text = f.Text // the very bytes that will be edited
			}
			return parser.ParseFile(fset, name, text, parser.ParseComments|parser.SkipObjectResolution)
		},
	}, patterns...)
	if err != nil {
		return nil, err
	}
	roots = slices.DeleteFunc(roots, func(pkg *packages.Package) bool { return len(pkg.GoFiles) == 0 && t.OnlyGenerated(pkg.Dir) })
	if err := p.check(roots, standIns); err != nil {
		return nil, err
	}
	if cfg.Build {
		roots = slices.Collect(packages.Postorder(roots))
	}
	return p, p.analyse(cfg, slices.DeleteFunc(roots, func(pkg *packages.Package) bool { return !planned(pkg) }))
}

// Texts returns a package's hand-written files, without hooks.
func (t *Tree) Texts(pkg *packages.Package) map[string][]byte {
	texts := map[string][]byte{}
	for _, name := range pkg.GoFiles {
		if f := t.Sources[name]; f != nil {
			texts[name] = f.Text
		}
	}
	return texts
}

func isTestVariant(pkg *packages.Package) bool { return pkg.ForTest != "" || isTestOnly(pkg) }

// isTestOnly reports whether pkg is an external test, or the main package of a test.
func isTestOnly(pkg *packages.Package) bool {
	return pkg.PkgPath == pkg.ForTest+"_test" || pkg.Name == "main" && strings.HasSuffix(pkg.ID, ".test")
}

func named(roots []*packages.Package) (list []Named) {
	tested := map[string]bool{}
	for _, pkg := range roots {
		tested[pkg.ForTest] = true
	}
	for _, pkg := range roots {
		if !isTestVariant(pkg) {
			list = append(list, Named{pkg.PkgPath, pkg.Dir, pkg.Name == "main", tested[pkg.PkgPath]})
		}
	}
	return list
}

func list(cfg *packages.Config, patterns ...string) ([]*packages.Package, error) {
	roots, err := packages.Load(cfg, patterns...)
	if err != nil {
		return nil, goError(err)
	}
	return roots, nil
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
