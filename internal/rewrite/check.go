package rewrite

import (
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
	"github.com/detpar/detpar/internal/load"
	"github.com/detpar/detpar/internal/plan"
)

// checkedFiles returns a package's new files, less the sites that do not compile.
func checkedFiles(prog *load.Program, pkg *load.Package, runtime string) (map[string][]byte, error) {
	sources := map[string][]byte{}
	for _, f := range pkg.Plan.Files {
		if src := prog.Sources[f.Name]; src != nil {
			sources[f.Name] = src.Text
		}
	}
	try := func(sites []*plan.Site, copies []*plan.Copy) (files map[string][]byte, err error) {
		defer func() {
			if bug := recover(); bug != nil {
				err = fmt.Errorf("%v", bug)
			}
		}()
		part := *pkg.Plan
		part.Sites, part.Copies = sites, copies
		if files, err = inject.Package(&part, sources, runtime); err != nil || len(files) == 0 {
			return nil, err
		}
		return files, typeCheck(pkg, files, runtime)
	}

	files, err := try(pkg.Plan.Sites, pkg.Plan.Copies)
	if err == nil {
		return files, nil
	}
	for _, site := range pkg.Plan.Sites {
		if site.Loop == nil {
			continue
		}
		if _, err := try([]*plan.Site{site}, pkg.Plan.Copies); err != nil {
			note := plan.Note{Pos: site.Pos, Text: fmt.Sprintf("the code made for this loop is not valid, which is a bug in detpar: %v", err)}
			refuse(site, &plan.Refusal{Kind: plan.Fault, Summary: "could not be rewritten", Chain: []plan.Note{note}})
			prog.Faults = append(prog.Faults, note)
		}
	}
	if files, err = try(pkg.Plan.Sites, pkg.Plan.Copies); err != nil {
		return nil, fmt.Errorf("the code made for %s is not valid, which is a bug in detpar: %w", pkg.PkgPath, err)
	}
	return files, nil
}

func refuse(site *plan.Site, why *plan.Refusal) { site.Loop, site.Notes, site.Refusal = nil, nil, why }

type importerFunc func(path string) (*types.Package, error)

func (f importerFunc) Import(path string) (*types.Package, error) { return f(path) }

// typeCheck checks a package with some files replaced or added.
func typeCheck(pkg *load.Package, files map[string][]byte, runtime string) error {
	var syntax []*ast.File
	for _, f := range pkg.Syntax {
		if files[pkg.Fset.File(f.FileStart).Name()] == nil {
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
	cfg := types.Config{Sizes: pkg.TypesSizes, GoVersion: pkg.Types.GoVersion(), Importer: importerFunc(func(path string) (*types.Package, error) {
		switch {
		case path == runtime:
			return runtimeAPI()
		case pkg.Imports[path] != nil:
			return pkg.Imports[path].Types, nil
		case known[path] != nil:
			return known[path], nil
		}
		return nil, fmt.Errorf("%s is not among the dependencies", path)
	})}
	_, err := cfg.Check(pkg.PkgPath, pkg.Fset, syntax, nil)
	return err
}

// runtimeAPI returns the runtime's declarations. What it exports mentions no other
// package, so its imports are left unresolved.
var runtimeAPI = sync.OnceValues(func() (*types.Package, error) {
	files, err := inject.Runtime(runtimeDir)
	if err != nil {
		return nil, err
	}
	fset := token.NewFileSet()
	var syntax []*ast.File
	for name, text := range files {
		if path.Dir(name) == "." {
			f, err := parser.ParseFile(fset, name, text, parser.SkipObjectResolution)
			if err != nil {
				return nil, err
			}
			syntax = append(syntax, f)
		}
	}
	cfg := types.Config{IgnoreFuncBodies: true, Error: func(error) {}}
	api, _ := cfg.Check(runtimeDir, fset, syntax, nil)
	return api, nil
})
