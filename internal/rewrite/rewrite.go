// Package rewrite works out which files a command changes, and changes them safely.
package rewrite

import (
	"maps"
	"slices"

	"github.com/detpar/detpar/inject"
	"github.com/detpar/detpar/internal/layout"
	"github.com/detpar/detpar/internal/load"
	"github.com/detpar/detpar/internal/plan"
)

var (
	hooksInPlace = output{func(pkg *load.Package) *plan.Package { return pkg.Plan }, inject.Package, layout.Runtime}
	twinsInPlace = output{func(pkg *load.Package) *plan.Package { return pkg.TwinPlan }, inject.Twins, layout.Runtime}
)

// InPlace returns what brings the hooks up to date, and any twins that exist.
func InPlace(prog *load.Program) ([]Change, error) {
	if err := hooksInPlace.keepInitOrder(prog); err != nil {
		return nil, err
	}
	w := newWishes(prog.Tree)
	w.dropOrphans(builtFiles(prog), false)
	w.dropOrphans(builtFiles(prog), true)
	for _, pkg := range prog.Packages {
		files, err := hooksInPlace.files(prog, pkg)
		if err != nil {
			return nil, err
		}
		maps.Copy(w.files, files)
		if pkg.HasTwins {
			if files, err = twinsInPlace.files(prog, pkg); err != nil {
				return nil, err
			}
			maps.Copy(w.files, files)
		}
	}
	if err := w.settleRuntime(&prog.Profiled); err != nil {
		return nil, err
	}
	if err := w.checkLinks(); err != nil {
		return nil, err
	}
	return w.changes()
}

// Rehearse refuses the sites that InPlace would, without regard to what is on disk.
func Rehearse(prog *load.Program) error {
	if err := hooksInPlace.keepInitOrder(prog); err != nil {
		return err
	}
	for _, pkg := range prog.Packages {
		if _, err := hooksInPlace.files(prog, pkg); err != nil {
			return err
		}
	}
	return nil
}

// Generate returns what brings the twins up to date.
func Generate(prog *load.Program) ([]Change, error) {
	for _, pkg := range prog.Packages {
		wanted := pkg.TwinPlan.MarkedSites()
		for _, s := range pkg.TwinPlan.Sites {
			if !wanted[s] {
				s.Refuse(&plan.Refusal{Kind: plan.Off, Summary: "is not reached from a marked function"})
			}
		}
	}
	if err := twinsInPlace.keepInitOrder(prog); err != nil {
		return nil, err
	}
	w := newWishes(prog.Tree)
	w.dropOrphans(builtFiles(prog), true)
	for _, pkg := range prog.Packages {
		files, err := twinsInPlace.files(prog, pkg)
		if err != nil {
			return nil, err
		}
		maps.Copy(w.files, files)
	}
	if err := w.settleRuntime(nil); err != nil {
		return nil, err
	}
	return w.changes()
}

// Selective reports whether sites were left without hooks on purpose: by a profile that
// is not at hand, or because the tree has only twins.
func Selective(prog *load.Program) bool {
	var twins, hooks bool
	for name := range prog.Generated {
		twins, hooks = twins || layout.IsTwins(name), hooks || layout.IsForHooks(name)
	}
	return twins && !hooks || !prog.Profiled && slices.ContainsFunc(prog.Modules, func(m *load.Module) bool { return layout.Profiled(m.Dir) })
}

// KeepUnhooked refuses the sites that have no hook now, so that only what has been
// rewritten can be stale.
func KeepUnhooked(prog *load.Program) {
	for _, pkg := range prog.Packages {
		prog.Profiled = prog.Profiled || layout.Profiled(pkg.Home.Dir)
		hooked := map[string][]int{}
		for _, f := range pkg.Plan.Files {
			hooked[f.Name] = inject.Hooked(prog.Sources[f.Name].Disk)
		}
		for _, s := range pkg.Plan.Sites {
			if s.Parallel() && !slices.Contains(hooked[s.Pos.File], prog.Sources.OnDisk(s.HookedAt()).Line) {
				s.Refuse(&plan.Refusal{Kind: plan.Cold, Summary: "has not been rewritten"})
			}
		}
	}
}

func builtFiles(prog *load.Program) map[string]bool {
	built := map[string]bool{}
	for _, pkg := range prog.Packages {
		for _, name := range pkg.GoFiles {
			built[name] = true
		}
	}
	return built
}
