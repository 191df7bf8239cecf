package analysis

import (
	"fmt"
	"go/ast"
	"go/types"
	"reflect"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/builds"
	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/findings"
	"github.com/detpar/detpar/analysis/internal/sites"
	"github.com/detpar/detpar/analysis/internal/written"
	"github.com/detpar/detpar/internal/plan"
	"github.com/detpar/detpar/internal/stdlib"
)

// Analyzer is the analysis with default options. Its result is for detpar's own use.
var Analyzer = New(Options{})

// Options adjust the analysis.
type Options struct {
	// All also takes sites that look too light to gain. It is meant for testing.
	All bool
	// Generated also takes sites in files that other tools have generated.
	Generated bool
	// Suggest has each refusal name a directive that would lift it, which takes longer.
	// A package with a //detpar:parallel function always gets that.
	Suggest bool
}

// New returns an analyzer with the given options. A driver can run only one at a time.
func New(opts Options) *analysis.Analyzer {
	return &analysis.Analyzer{
		Name: "detpar",
		Doc: `report loops and calls that can run in parallel with the same result

It also reports a function marked //detpar:parallel that cannot be made parallel, a
misspelt or misplaced directive, and generated code that is stale.`,
		FactTypes:  []analysis.Fact{new(effects.Summary), new(builds.Fact), new(plan.Init)},
		ResultType: reflect.TypeFor[*plan.Package](),
		Run:        func(pass *analysis.Pass) (any, error) { return run(pass, opts), nil },
	}
}

func run(pass *analysis.Pass, opts Options) (result *plan.Package) {
	result = &plan.Package{Name: pass.Pkg.Name()}
	standard := stdlib.Holds(pass)
	if standard && !stdlib.Inferred(pass.Pkg.Path()) || len(pass.Files) == 0 {
		return result
	}
	defer func() {
		if bug := recover(); bug != nil {
			at := pass.Fset.PositionFor(pass.Files[0].Package, false)
			text := fmt.Sprintf("the package could not be analysed because of a bug in detpar: %v", bug)
			result.Faults = []plan.Note{{Pos: plan.Position{File: at.Filename, Line: at.Line, Column: at.Column}, Text: text}}
			pass.Reportf(pass.Files[0].Package, "%s", text)
		}
	}()

	// A dependency is only read, and as it is: its hooks may be stale.
	if standard || pass.Module != nil && pass.Module.Version != "" {
		result.Faults = summarise(pass, standard).effects.Faults
		return result
	}
	source, err := written.Of(pass)
	reporter := &findings.Reporter{Pass: pass, Source: source}
	if err != nil {
		result.Faults = []plan.Note{{Text: pass.Pkg.Path() + " could not be analysed: " + err.Error()}}
		reporter.Broken(err)
		return result
	}
	s, plans := summarise(source.Pass, false), map[plan.Options]*plan.Package{}
	reporter.Plan = func(o plan.Options) *plan.Package {
		if o = o.Analysed(); plans[o] == nil {
			plans[o] = sites.Plan(source, s.effects, s.builds, o, opts.Suggest)
		}
		return plans[o]
	}
	result = reporter.Plan(plan.Options{All: opts.All, Generated: opts.Generated})
	reporter.Report(result)
	s.effects.Relocate(source.OnDisk)
	return result
}

type summarised struct {
	builds  *builds.Index
	effects *effects.Package
}

// summarise builds the SSA form and exports the package's facts.
func summarise(pass *analysis.Pass, standard bool) (s summarised) {
	// Not buildssa: its functions have no debug references, which tie values to text.
	prog := ssa.NewProgram(pass.Fset, ssa.GlobalDebug)
	for _, imported := range pass.Pkg.Imports() {
		prog.CreatePackage(imported, nil, nil, true)
	}
	pkg := prog.CreatePackage(pass.Pkg, pass.Files, pass.TypesInfo, false)
	pkg.Build()

	if !standard {
		s.builds = builds.NewIndex(pass)
	}
	s.effects = effects.NewPackage(pass, prog, s.builds)
	for _, f := range pass.Files {
		for _, decl := range f.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok && decl.Name.IsExported() {
				obj := pass.TypesInfo.Defs[decl.Name].(*types.Func)
				pass.ExportObjectFact(obj, s.effects.OfFunc(obj))
			}
		}
	}
	for _, method := range s.effects.PureMethods() {
		pass.ExportObjectFact(method, new(effects.Summary)) // that it has one says it all
	}
	if !standard {
		if init := s.effects.Init(pkg); init.Reads {
			pass.ExportPackageFact(init)
		}
	}
	return s
}
