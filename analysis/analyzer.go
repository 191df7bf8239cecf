package analysis

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"reflect"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/builds"
	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/sites"
	"github.com/detpar/detpar/internal/plan"
	"github.com/detpar/detpar/internal/stdlib"
)

// Analyzer is the analysis with default options. Its result is for detpar's own use.
var Analyzer = New(Options{})

// Options adjust the analysis.
type Options struct {
	// All also takes loops that look too light to gain. It is meant for testing.
	All bool
}

// New returns an analyzer with the given options. A driver can run only one at a time.
func New(opts Options) *analysis.Analyzer {
	return &analysis.Analyzer{
		Name:       "detpar",
		Doc:        "report loops that can run in parallel with the same result",
		FactTypes:  []analysis.Fact{new(effects.Summary), new(builds.Fact), new(plan.Init)},
		ResultType: reflect.TypeFor[*plan.Package](),
		Run: func(pass *analysis.Pass) (any, error) {
			result := run(pass, opts)
			report(pass, result)
			return result, nil
		},
	}
}

func run(pass *analysis.Pass, opts Options) (result *plan.Package) {
	result = &plan.Package{Path: pass.Pkg.Path(), Name: pass.Pkg.Name()}
	standard := pass.Module == nil || pass.Module.Path == ""
	if standard && !stdlib.Inferred(pass.Pkg.Path()) || len(pass.Files) == 0 {
		return result
	}
	defer func() {
		if bug := recover(); bug != nil {
			at := pass.Fset.PositionFor(pass.Files[0].Package, false)
			result.Faults = []plan.Note{{
				Pos:  plan.Position{File: at.Filename, Line: at.Line, Column: at.Column},
				Text: fmt.Sprintf("the package could not be analysed because of a bug in detpar: %v", bug),
			}}
		}
	}()

	// Not buildssa: its functions have no debug references, which tie values to text.
	prog := ssa.NewProgram(pass.Fset, ssa.GlobalDebug)
	for _, imported := range pass.Pkg.Imports() {
		prog.CreatePackage(imported, nil, nil, true)
	}
	pkg := prog.CreatePackage(pass.Pkg, pass.Files, pass.TypesInfo, false)
	pkg.Build()

	var index *builds.Index
	if !standard {
		index = builds.NewIndex(pass)
	}
	fx := effects.NewPackage(pass, prog, index)
	for _, f := range pass.Files {
		for _, decl := range f.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok && decl.Name.IsExported() {
				obj := pass.TypesInfo.Defs[decl.Name].(*types.Func)
				pass.ExportObjectFact(obj, fx.OfFunc(obj))
			}
		}
	}
	if !standard {
		if init := fx.Init(pkg); init.Reads {
			pass.ExportPackageFact(init)
		}
	}
	if standard || pass.Module.Version != "" { // a dependency is only read
		result.Faults = fx.Faults
		return result
	}
	return sites.Plan(pass, pkg, fx, index, opts.All)
}

func report(pass *analysis.Pass, result *plan.Package) {
	pos := func(at plan.Position) token.Pos {
		for _, f := range pass.Files {
			if file := pass.Fset.File(f.FileStart); file.Name() == at.File {
				return file.LineStart(at.Line) + token.Pos(at.Column-1)
			}
		}
		return pass.Files[0].Package
	}
	for _, site := range result.Sites {
		if site.Loop != nil {
			pass.Reportf(pos(site.Pos), "loop in %s can run in parallel", site.Func)
		}
	}
	for _, fault := range result.Faults {
		pass.Reportf(pos(fault.Pos), "%s", fault.Text)
	}
}
