package load

import (
	"bytes"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/detpar/detpar/inject"
	"github.com/detpar/detpar/internal/layout"
	"github.com/detpar/detpar/internal/plan"
)

// Sources holds hand-written Go files, by absolute name.
type Sources map[string]*Source

// A Source is one file.
type Source struct {
	Disk  []byte
	Text  []byte // without hooks
	Lines inject.Lines
}

// Hooked reports whether a rewrite has changed the file.
func (s *Source) Hooked() bool { return !bytes.Equal(s.Text, s.Disk) }

// OnDisk converts a position in a file's Text to one in the file as it is.
func (s Sources) OnDisk(pos plan.Position) plan.Position {
	if f := s[pos.File]; f != nil {
		pos.Line = f.Lines.Hooked(pos.Line)
	}
	return pos
}

// readDir reads all of a folder's Go files, and any others named.
func (t *Tree) readDir(dir string, more ...string) error {
	if _, seen := t.GoFiles[dir]; !seen {
		t.index(t.ModuleOf(dir), dir) // behind a link, or hidden
	}
	for _, name := range slices.Concat(t.GoFiles[dir], more) {
		if err := t.read(name); err != nil {
			return err
		}
	}
	return nil
}

func (t *Tree) read(name string) (err error) {
	if t.Sources[name] != nil {
		return nil
	}
	disk, overlaid := t.overlay[name]
	if !overlaid {
		if disk, err = os.ReadFile(name); err != nil {
			return err
		}
	}
	ours, err := inject.Generated(disk)
	if ours {
		t.Generated[name] = disk
	} else {
		f := &Source{Disk: disk}
		f.Text, f.Lines, err = inject.Strip(disk)
		t.Sources[name] = f
	}
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// hidden stands for a file that the go command is not to see.
var hidden = []byte("//go:build ignore && !ignore\n\npackage ignore\n")

// asWritten returns an overlay without the hooks and generated code, which may be
// stale and need not even parse.
func (t *Tree) asWritten() map[string][]byte {
	overlay := map[string][]byte{}
	for name, text := range t.overlay {
		if overlay[name] = text; text == nil {
			overlay[name] = hidden
		}
	}
	for name := range t.Generated {
		overlay[name] = hidden
	}
	for name, f := range t.Sources {
		if f.Hooked() {
			overlay[name] = f.Text
		}
	}
	return overlay
}

// recorded returns the options that a folder's twins, or its hooks, were made with.
func (t *Tree) recorded(dir string, twins bool) (options plan.Options, found bool) {
	for _, name := range slices.Sorted(maps.Keys(t.Generated)) {
		if filepath.Dir(name) == dir && layout.IsTwins(name) == twins {
			return inject.Recorded(t.Generated[name]), true
		}
	}
	return options, false
}
