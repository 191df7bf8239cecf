package rewrite

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/aymanbagabas/go-udiff"

	"github.com/detpar/detpar/inject"
	"github.com/detpar/detpar/internal/load"
)

// A Change replaces a file. Old is nil if it is new, and New is nil if it goes.
type Change struct {
	Name     string
	Old, New []byte
}

// Diff returns the change as a patch for the file with the given name.
func (c Change) Diff(name string) string {
	from, to := "a/"+filepath.ToSlash(name), "b/"+filepath.ToSlash(name)
	if c.Old == nil {
		from = "/dev/null"
	}
	if c.New == nil {
		to = "/dev/null"
	}
	return udiff.Unified(from, to, string(c.Old), string(c.New))
}

// wishes are what some of a tree's files should hold. A nil file should not exist.
type wishes struct {
	*load.Tree
	files map[string][]byte
}

func newWishes(t *load.Tree) wishes { return wishes{t, map[string][]byte{}} }

// changes returns the differences, in an order that keeps as much as possible compiling.
func (w wishes) changes() ([]Change, error) {
	var generated, edited, removed []Change
	for _, name := range slices.Sorted(maps.Keys(w.files)) {
		c := Change{Name: name, New: w.files[name]}
		if src := w.Sources[name]; src != nil {
			if ours, _ := inject.Generated(c.New); ours {
				return nil, inTheWay(name)
			}
			if c.Old = src.Disk; !bytes.Equal(c.Old, c.New) {
				edited = append(edited, c)
			}
			continue
		}
		var err error
		switch c.Old, err = readGenerated(name); {
		case err != nil:
			return nil, err
		case c.New == nil && c.Old != nil:
			removed = append(removed, c)
		case !inject.Same(c.Old, c.New):
			generated = append(generated, c)
		}
	}
	return slices.Concat(generated, edited, removed), nil
}

// readGenerated returns a file that detpar may replace, or nil if there is none.
func readGenerated(name string) ([]byte, error) {
	text, err := os.ReadFile(name)
	if _, linkErr := os.Lstat(name); errors.Is(linkErr, fs.ErrNotExist) {
		return nil, nil
	} else if errors.Is(err, fs.ErrNotExist) {
		return nil, inTheWay(name) // a link to nothing
	} else if err != nil {
		return nil, err
	}
	switch ours, err := inject.Generated(text); {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", name, err)
	case !ours:
		return nil, inTheWay(name)
	}
	return text, nil
}

func inTheWay(name string) error {
	return fmt.Errorf("%s is in the way of generated code, and detpar did not write it; rename or move it", name)
}

// checkLinks finds a file that is in two packages, which want different text in it.
func (w wishes) checkLinks() error {
	if w.Links == nil {
		return nil
	}
	names := map[string][]string{} // by the file that they lead to
	for _, dir := range slices.Sorted(maps.Keys(w.GoFiles)) {
		for _, name := range w.GoFiles[dir] {
			names[resolve(name)] = append(names[resolve(name)], name)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(w.files)) {
		if src := w.Sources[name]; src == nil || bytes.Equal(w.files[name], src.Disk) || bytes.Equal(w.files[name], src.Text) {
			continue
		}
		for _, other := range names[resolve(name)] {
			if !bytes.Equal(w.files[other], w.files[name]) {
				return fmt.Errorf("%s and %s are one file, and would not get the same hooks; rewrite both packages together, or mark the file //detpar:off", name, other)
			}
		}
	}
	return nil
}
