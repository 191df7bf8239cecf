package scaling

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
	goanalysis "golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/packages"

	"github.com/detpar/detpar/analysis"
	"github.com/detpar/detpar/inject"
	"github.com/detpar/detpar/internal/plan"
)

// The programs use only functions that the table describes, so their imports need no facts.
var loadImports = sync.OnceValues(func() ([]*packages.Package, error) {
	return packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, "bufio", "fmt")
})

type imports []*packages.Package

func (list imports) Import(path string) (*types.Package, error) {
	for _, pkg := range list {
		if pkg.PkgPath == path {
			return pkg.Types, nil
		}
	}
	return nil, os.ErrNotExist
}

const prelude = `package p

import (
	"bufio"
	"fmt"
)

var _, _ = fmt.Sprint, bufio.NewScanner

type cell struct {
	n    int
	next *cell
}

func heavy(x int) int {
	for r := 0; r < x; r++ {
		x ^= r * 31
	}
	return x
}

`

// A program is a package of one file, which has been type-checked.
type program struct {
	pass  *goanalysis.Pass
	texts map[string][]byte
}

func compile(t testing.TB, decls string) program {
	deps, err := loadImports()
	require.NoError(t, err)
	fset, name, text := token.NewFileSet(), filepath.Join(t.TempDir(), "p.go"), []byte(prelude+decls)
	file, err := parser.ParseFile(fset, name, text, parser.ParseComments|parser.SkipObjectResolution)
	require.NoError(t, err)
	info := &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
		Implicits: map[ast.Node]types.Object{}, Instances: map[*ast.Ident]types.Instance{}, Scopes: map[ast.Node]*types.Scope{},
		Selections: map[*ast.SelectorExpr]*types.Selection{}, FileVersions: map[*ast.File]string{},
	}
	cfg := types.Config{Importer: imports(deps), GoVersion: "go1.24"}
	pkg, err := cfg.Check("example.com/p", fset, []*ast.File{file}, info)
	require.NoError(t, err)
	return program{texts: map[string][]byte{name: text}, pass: &goanalysis.Pass{
		Fset: fset, Files: []*ast.File{file}, Pkg: pkg, TypesInfo: info, Module: &goanalysis.Module{Path: pkg.Path()},
		Report:            func(goanalysis.Diagnostic) {},
		ImportObjectFact:  func(types.Object, goanalysis.Fact) bool { return false },
		ExportObjectFact:  func(types.Object, goanalysis.Fact) {},
		ExportPackageFact: func(goanalysis.Fact) {},
	}}
}

// explain does what "detpar explain -all" does between loading a package and checking its new code.
func (p program) explain(t testing.TB) *plan.Package {
	result, err := analysis.New(analysis.Options{All: true, Suggest: true}).Run(p.pass)
	require.NoError(t, err)
	planned := result.(*plan.Package)
	require.Empty(t, planned.Faults)
	_, err = inject.Package(planned, p.texts, "example.com/p/internal/detpar")
	require.NoError(t, err)
	return planned
}

// verdict returns "parallel", or the kind of refusal, for the first site in the function f.
func verdict(t testing.TB, p *plan.Package) string {
	if site := siteOf(t, p); !site.Parallel() {
		return string(site.Refusal.Kind)
	}
	return parallel
}

const parallel = "parallel"

func siteOf(t testing.TB, p *plan.Package) *plan.Site {
	for _, site := range p.Sites {
		if site.Func == "p.f" {
			return site
		}
	}
	require.FailNow(t, "f has no site")
	return nil
}
