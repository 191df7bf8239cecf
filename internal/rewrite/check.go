package rewrite

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"path"
	"slices"
	"sync"

	"golang.org/x/tools/go/packages"

	"github.com/detpar/detpar/inject"
	"github.com/detpar/detpar/internal/layout"
	"github.com/detpar/detpar/internal/load"
	"github.com/detpar/detpar/internal/plan"
)

// An output is one of the ways in which plans become files.
type output struct {
	plan       func(*load.Package) *plan.Package
	write      func(pkg *plan.Package, sources map[string][]byte, runtime string) (map[string][]byte, error)
	runtimeDir string
}

func (o output) runtime(pkg *load.Package) string { return pkg.Home.Path + "/" + o.runtimeDir }

// files returns a package's new files. A site whose code does not type-check is
// turned into a refusal.
func (o output) files(prog *load.Program, pkg *load.Package) (map[string][]byte, error) {
	whole := o.plan(pkg)
	try := func(p *plan.Package) (files map[string][]byte, err error) {
		defer func() {
			if bug := recover(); bug != nil {
				err = fmt.Errorf("%v", bug)
			}
		}()
		if files, err = o.write(p, prog.Texts(pkg.Package), o.runtime(pkg)); err != nil || len(files) == 0 {
			return nil, err
		}
		return files, typeCheck(pkg, files, o.runtime(pkg))
	}

	files, err := try(whole)
	if err == nil || errors.Is(err, inject.ErrReservedName) {
		return files, err
	}
	for _, site := range whole.Sites {
		if !site.Parallel() {
			continue
		}
		alone := *whole
		alone.Sites = []*plan.Site{site}
		if _, err := try(&alone); err != nil {
			note := plan.Note{Pos: site.Pos, Text: fmt.Sprintf("the code made for this %s is not valid, which is a bug in detpar: %v", site.What, err)}
			site.Refuse(plan.Faulted("could not be rewritten", note))
			prog.Faults = append(prog.Faults, note)
		}
	}
	if files, err = try(whole); err != nil {
		return nil, fmt.Errorf("the code made for %s is not valid, which is a bug in detpar: %w", pkg.PkgPath, err)
	}
	return files, nil
}

type importerFunc func(path string) (*types.Package, error)

func (f importerFunc) Import(path string) (*types.Package, error) { return f(path) }

// typeCheck checks a package with some files replaced or added.
func typeCheck(pkg *load.Package, files map[string][]byte, runtime string) error {
	var syntax []*ast.File
	for _, f := range pkg.Syntax {
		// The second name is that of the source, if this is cgo's copy.
		if files[pkg.Fset.File(f.FileStart).Name()] == nil && files[pkg.Fset.Position(f.Package).Filename] == nil {
			syntax = append(syntax, f)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		f, err := parser.ParseFile(pkg.Fset, name, files[name], parser.SkipObjectResolution|parser.ParseComments)
		if err != nil {
			return err
		}
		syntax = append(syntax, f)
	}

	known := map[string]*types.Package{}
	for dep := range packages.Postorder([]*packages.Package{pkg.Package}) {
		known[dep.PkgPath] = dep.Types
	}
	var first error
	cfg := types.Config{FakeImportC: true, Sizes: pkg.TypesSizes, GoVersion: pkg.Types.GoVersion(), Importer: importerFunc(func(path string) (*types.Package, error) {
		switch {
		case path == runtime:
			return runtimeAPI(known)
		case pkg.Imports[path] != nil:
			return pkg.Imports[path].Types, nil
		case known[path] != nil:
			return known[path], nil
		}
		return nil, fmt.Errorf("%s is not among the dependencies", path)
	})}
	cfg.Error = func(err error) {
		e, _ := errors.AsType[types.Error](err)
		name := pkg.Fset.PositionFor(e.Pos, false).Filename
		// cgo's wrappers of exported functions need the C types that a rewritten file lacks here.
		if notSource := files[name] == nil && (layout.IsTwins(name) || !slices.Contains(pkg.GoFiles, name)); first == nil && !notSource {
			first = err
		}
	}
	_, _ = cfg.Check(pkg.PkgPath, pkg.Fset, syntax, nil)
	return first
}

// runtimeAPI returns the runtime's declarations. Of its imports, only those matter that the
// user's package has too.
func runtimeAPI(known map[string]*types.Package) (*types.Package, error) {
	parsed, err := parseRuntime()
	if err != nil {
		return nil, err
	}
	cfg := types.Config{IgnoreFuncBodies: true, Error: func(error) {}, Importer: importerFunc(func(path string) (*types.Package, error) {
		if known[path] == nil {
			return nil, errors.ErrUnsupported
		}
		return known[path], nil
	})}
	api, _ := cfg.Check(layout.Runtime, parsed.fset, parsed.syntax, nil)
	return api, nil
}

type parsedFiles struct {
	fset   *token.FileSet
	syntax []*ast.File
}

var parseRuntime = sync.OnceValues(func() (parsed parsedFiles, err error) {
	files, err := inject.Runtime(layout.Runtime)
	if err != nil {
		return parsed, err
	}
	parsed.fset = token.NewFileSet()
	for name, text := range files {
		if path.Dir(name) == "." {
			f, err := parser.ParseFile(parsed.fset, name, text, parser.SkipObjectResolution)
			if err != nil {
				return parsed, err
			}
			parsed.syntax = append(parsed.syntax, f)
		}
	}
	return parsed, nil
})
