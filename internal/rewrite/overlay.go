package rewrite

import (
	"maps"
	"path/filepath"

	"github.com/detpar/detpar/inject"
	"github.com/detpar/detpar/internal/layout"
	"github.com/detpar/detpar/internal/load"
	"github.com/detpar/detpar/internal/plan"
)

// Overlay returns the files that the go command is to see in place of those on disk.
// A nil file is deleted. Whatever an earlier rewrite left in the tree is replaced.
func Overlay(prog *load.Program) (map[string][]byte, error) {
	lines := map[string]inject.Lines{}
	for name, f := range prog.Sources {
		lines[name] = f.Lines
	}
	hooks, twins := hooksInPlace, twinsInPlace
	hooks.runtimeDir, twins.runtimeDir = layout.OverlayRuntime, layout.OverlayRuntime
	hooks.write = func(pkg *plan.Package, sources map[string][]byte, runtime string) (map[string][]byte, error) {
		return inject.Overlay(pkg, sources, lines, runtime)
	}
	if err := hooks.keepInitOrder(prog); err != nil {
		return nil, err
	}

	overlay, modules := map[string][]byte{}, map[*load.Module]bool{}
	for _, pkg := range prog.Packages {
		for _, name := range prog.GoFiles[pkg.Dir] {
			if prog.Generated[name] != nil {
				overlay[name] = nil
			}
		}
		outputs := []output{hooks}
		if pkg.HasTwins {
			outputs = append(outputs, twins)
		}
		for _, o := range outputs {
			files, err := o.files(prog, pkg)
			if err != nil {
				return nil, err
			}
			maps.Copy(overlay, files)
			modules[pkg.Home] = modules[pkg.Home] || len(files) > 0
		}
	}
	for m, needed := range modules {
		if !needed {
			continue
		}
		files, err := inject.Runtime(m.Path + "/" + layout.OverlayRuntime)
		if err != nil {
			return nil, err
		}
		for name, text := range files {
			overlay[filepath.Join(m.Dir, layout.OverlayRuntime, name)] = text
		}
	}
	return overlay, nil
}
