package load

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"

	detpar "github.com/detpar/detpar/analysis"
	"github.com/detpar/detpar/internal/plan"
)

func (p *Program) analyse(cfg Config, roots []*packages.Package) error {
	byPath := map[string]*Package{}
	for _, root := range roots {
		byPath[root.PkgPath] = &Package{Package: root, Home: p.ModuleOf(root.Dir)}
		if isStandard(root) {
			byPath[root.PkgPath].Home = toolchain
		}
		p.Packages = append(p.Packages, byPath[root.PkgPath])
	}
	slices.SortFunc(p.Packages, func(a, b *Package) int { return strings.Compare(a.PkgPath, b.PkgPath) })

	var started atomic.Int64
	total := len(slices.Collect(packages.Postorder(roots)))
	analyzer := detpar.New(detpar.Options{})
	run := analyzer.Run
	analyzer.Run = func(pass *analysis.Pass) (any, error) {
		cfg.Progress.Set(fmt.Sprintf("analysing %d/%d: %s", started.Add(1), total, pass.Pkg.Path()))
		pass.ReadFile = p.readText
		pkg := byPath[pass.Pkg.Path()]
		switch {
		case pkg == nil:
			return run(pass)
		case pkg.Standard():
			if _, err := run(pass); err != nil {
				return nil, err
			}
			pass = asOwn(pass)
		}
		return p.plan(cfg, pkg, pass)
	}
	graph, err := checker.Analyze([]*analysis.Analyzer{analyzer}, roots, nil)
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
	for _, pkg := range p.Packages {
		p.Faults = append(p.Faults, pkg.Plan.Faults...)
	}
	return nil
}

func (p *Program) readText(name string) ([]byte, error) {
	if f := p.Sources[name]; f != nil {
		return f.Text, nil
	}
	return nil, fmt.Errorf("%s is not a source file of a main module", name)
}

// plan sets a package's plans, and returns the one for its hooks.
func (p *Program) plan(cfg Config, pkg *Package, pass *analysis.Pass) (*plan.Package, error) {
	hooks, _ := p.recorded(pkg.Dir, false)
	var twins plan.Options
	twins, pkg.HasTwins = p.recorded(pkg.Dir, true)
	if cfg.Hooks != nil {
		hooks = *cfg.Hooks
	}
	if cfg.Twins != nil {
		twins = *cfg.Twins
	}
	with := func(options plan.Options) (*plan.Package, error) {
		result, err := detpar.New(detpar.Options{All: options.All, Generated: options.Generated, Suggest: cfg.Suggest}).Run(pass)
		return result.(*plan.Package), err
	}

	var err error
	if pkg.Plan, err = with(hooks); err != nil {
		return nil, err
	}
	if pkg.TwinPlan = pkg.Plan.Clone(); twins.Analysed() != hooks.Analysed() && pkg.Plan.Marked != nil {
		if pkg.TwinPlan, err = with(twins); err != nil {
			return nil, err
		}
	}
	pkg.Plan.Options, pkg.TwinPlan.Options = hooks, twins
	return pkg.Plan, nil
}
