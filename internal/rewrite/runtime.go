package rewrite

import (
	"bytes"
	"iter"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/detpar/detpar/inject"
	"github.com/detpar/detpar/internal/layout"
	"github.com/detpar/detpar/internal/load"
)

// settleRuntime brings the runtime up to date where the wished files import it, and
// takes it out where nothing does. If profiled is nil, the marker stays as it is.
func (w wishes) settleRuntime(profiled *bool) error {
	for _, m := range w.modulesInScope() {
		if !slices.ContainsFunc(slices.Collect(maps.Values(w.files)), importsRuntimeOf(m)) {
			w.dropUnusedRuntime(m)
			continue
		}
		for _, name := range w.runtimeFiles(m) {
			if w.Generated[name] == nil {
				return inTheWay(name)
			}
			w.files[name] = nil
		}
		files, err := inject.Runtime(m.Path + "/" + layout.Runtime)
		if err != nil {
			return err
		}
		if profiled == nil && layout.Profiled(m.Dir) || profiled != nil && *profiled {
			files[layout.ProfileMarker] = inject.ProfileMarker()
		}
		for name, text := range files {
			w.files[filepath.Join(m.RuntimeDir(), name)] = text
		}
	}
	return nil
}

func (w wishes) dropUnusedRuntime(m *load.Module) {
	ours := slices.DeleteFunc(w.runtimeFiles(m), func(name string) bool { return w.Generated[name] == nil })
	if len(ours) == 0 {
		return
	}
	for name, text := range w.afterwards() {
		if !slices.Contains(ours, name) && importsRuntimeOf(m)(text) {
			return
		}
	}
	for _, name := range ours {
		w.files[name] = nil
	}
}

// importsRuntimeOf returns a test for text that imports the runtime or one of its barriers.
func importsRuntimeOf(m *load.Module) func([]byte) bool {
	path := `"` + m.Path + "/" + layout.Runtime
	return func(text []byte) bool {
		return bytes.Contains(text, []byte(path+`"`)) || bytes.Contains(text, []byte(path+"/"))
	}
}

func (w wishes) modulesInScope() []*load.Module {
	return slices.DeleteFunc(slices.Clone(w.Modules), func(m *load.Module) bool {
		return !slices.ContainsFunc(w.Scope, func(dir string) bool { return w.ModuleOf(dir) == m })
	})
}

func (w wishes) runtimeFiles(m *load.Module) (names []string) {
	for dir, files := range w.GoFiles {
		if layout.Within(m.RuntimeDir(), dir) {
			names = append(names, files...)
		}
	}
	slices.Sort(names)
	return names
}

// afterwards yields every Go file of the tree, as it is wished to be.
func (w wishes) afterwards() iter.Seq2[string, []byte] {
	return func(yield func(string, []byte) bool) {
		for _, dir := range slices.Sorted(maps.Keys(w.GoFiles)) {
			for _, name := range w.GoFiles[dir] {
				text, wished := w.files[name]
				if !wished {
					text, _ = os.ReadFile(name) // what cannot be read cannot be built
				}
				if text != nil && !yield(name, text) {
					return
				}
			}
		}
	}
}
