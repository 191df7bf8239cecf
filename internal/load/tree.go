package load

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/detpar/detpar/inject"
	"github.com/detpar/detpar/internal/gocmd"
	"github.com/detpar/detpar/internal/layout"
)

// A Module is a main module: the current one, or one of the workspace.
type Module struct{ Path, Dir string }

// RuntimeDir returns the folder of its copy of the runtime.
func (m *Module) RuntimeDir() string { return filepath.Join(m.Dir, layout.Runtime) }

// A Tree is the files of the main modules, whatever a build leaves out.
type Tree struct {
	Modules   []*Module
	GoFiles   map[string][]string // by folder
	Generated map[string][]byte   // by detpar
	Links     []string            // Go files that are symbolic links
	Profiles  []string            // each default.pgo
	Leftovers []string            // of an interrupted write

	// Scope is the folders that the patterns name. Sources holds their files, and
	// those of the packages that they import.
	Scope   []string
	Sources Sources

	overlay map[string][]byte
}

func scan(cfg Config) (*Tree, error) {
	if err := needModule(cfg.Dir); err != nil {
		return nil, err
	}
	out, err := gocmd.Output(cfg.Dir, slices.Concat([]string{"list", "-m", "-json"}, cfg.BuildFlags)...)
	if err != nil {
		return nil, err
	}
	t := &Tree{GoFiles: map[string][]string{}, Generated: map[string][]byte{}, Sources: Sources{}, overlay: cfg.Overlay}
	for list := json.NewDecoder(bytes.NewReader(out)); ; {
		m := new(Module)
		if err := list.Decode(m); errors.Is(err, io.EOF) {
			return t, nil
		} else if err != nil {
			return nil, err
		}
		t.Modules = append(t.Modules, m)
		t.walk(m, m.Dir)
	}
}

func (t *Tree) walk(m *Module, dir string) {
	for _, sub := range t.index(m, dir) {
		if _, err := os.Stat(filepath.Join(sub, "go.mod")); err != nil && sub != filepath.Join(m.Dir, "vendor") {
			t.walk(m, sub)
		}
	}
}

// index notes a folder's files, and returns the folders in it.
func (t *Tree) index(m *Module, dir string) (subs []string) {
	t.GoFiles[dir] = nil
	entries, _ := os.ReadDir(dir) // if it matters, the go command reports it
	for _, e := range entries {
		switch name := filepath.Join(dir, e.Name()); {
		case layout.IsTemporary(e.Name()):
			t.Leftovers = append(t.Leftovers, name)
		case e.Name()[0] == '.':
		case e.IsDir():
			subs = append(subs, name)
		case e.Name() == "default.pgo" && !skipped(m.Dir, dir):
			t.Profiles = append(t.Profiles, name)
		case filepath.Ext(name) == ".go" && e.Name()[0] != '_':
			t.add(m, name, e)
		}
	}
	return subs
}

func (t *Tree) add(m *Module, name string, e fs.DirEntry) {
	if e.Type()&fs.ModeSymlink != 0 {
		if info, err := os.Stat(name); err != nil || info.IsDir() {
			return
		}
		t.Links = append(t.Links, name)
	}
	t.GoFiles[filepath.Dir(name)] = append(t.GoFiles[filepath.Dir(name)], name)
	if strings.HasSuffix(name, layout.Suffix) || layout.Within(m.RuntimeDir(), name) {
		text, _ := os.ReadFile(name) // errors count only for the folders that are read
		if ours, _ := inject.Generated(text); ours {
			t.Generated[name] = text
		}
	}
}

// ModuleOf returns the innermost main module around a file or folder, or nil.
func (t *Tree) ModuleOf(name string) (found *Module) {
	for _, m := range t.Modules {
		if layout.Within(m.Dir, name) && (found == nil || len(m.Dir) > len(found.Dir)) {
			found = m
		}
	}
	return found
}

// skipped reports whether a wildcard at base leaves out dir.
func skipped(base, dir string) bool {
	rel, err := filepath.Rel(base, dir)
	return err != nil || !filepath.IsLocal(rel) || slices.ContainsFunc(strings.Split(rel, string(filepath.Separator)), func(part string) bool {
		return part == "testdata" || part == "vendor" || part[0] == '_'
	})
}

// matched returns the folders under a pattern such as ./..., including those with no
// file for this build, which the go command leaves out.
func (t *Tree) matched(dir, pattern string) (dirs []string) {
	prefix, wild := strings.CutSuffix(filepath.ToSlash(pattern), "/...")
	if !wild {
		return nil
	}
	base := filepath.Clean(prefix)
	if !filepath.IsAbs(base) {
		base = filepath.Join(dir, prefix)
	}
	for _, m := range t.Modules {
		if below, ok := strings.CutPrefix(prefix+"/", m.Path+"/"); ok {
			base = filepath.Join(m.Dir, below)
		}
	}
	for dir, files := range t.GoFiles {
		if files != nil && !skipped(base, dir) {
			dirs = append(dirs, dir)
		}
	}
	return dirs
}

// OnlyGenerated reports whether detpar wrote all that a folder holds.
func (t *Tree) OnlyGenerated(dir string) bool {
	return t.GoFiles[dir] != nil && !slices.ContainsFunc(t.GoFiles[dir], func(name string) bool { return t.Generated[name] == nil })
}
