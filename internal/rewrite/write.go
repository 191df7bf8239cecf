package rewrite

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/detpar/detpar/internal/layout"
	"github.com/detpar/detpar/internal/load"
)

// Apply makes changes to a tree, and clears up after any run that was interrupted.
func Apply(t *load.Tree, changes []Change) error {
	for _, name := range t.Leftovers {
		_ = os.Remove(name) // it does no harm if it stays
	}
	defer removeEmptyRuntime(t, changes)
	return Write(changes...)
}

// Write first puts every new text beside its file, so that a full disk changes nothing,
// and then renames them, so that every file is always whole.
func Write(changes ...Change) error {
	seen := map[string]bool{}
	changes = slices.DeleteFunc(slices.Clone(changes), func(c Change) bool {
		again := c.New != nil && seen[resolve(c.Name)]
		seen[resolve(c.Name)] = true
		return again // under another name
	})

	for _, c := range changes {
		if err := c.check(); err != nil {
			return fmt.Errorf("%w; nothing was written", err)
		}
	}
	staged := make([]string, len(changes))
	defer func() {
		for _, name := range staged {
			if name != "" {
				_ = os.Remove(name) // or the next run does
			}
		}
	}()
	for i, c := range changes {
		if c.New == nil {
			continue
		}
		var err error
		if staged[i], err = c.stage(); err != nil {
			return fmt.Errorf("%w; nothing was written", err)
		}
	}
	for i, c := range changes {
		err := c.check() // staging can take a while
		if err == nil && c.New == nil {
			err = os.Remove(c.Name)
		} else if err == nil {
			err = os.Rename(staged[i], resolve(c.Name))
		}
		if err != nil {
			return fmt.Errorf("%w; no file is damaged, and running the command again finishes the job", err)
		}
	}
	return nil
}

// resolve follows links, which a rename would replace.
func resolve(name string) string {
	if target, err := filepath.EvalSymlinks(name); err == nil {
		return target
	}
	return name
}

func (c Change) check() error {
	now, err := os.ReadFile(c.Name)
	switch {
	case errors.Is(err, fs.ErrNotExist) && c.Old == nil:
		return nil
	case err != nil:
		return err
	case c.Old == nil || !bytes.Equal(now, c.Old):
		return fmt.Errorf("%s changed while it was being analysed", c.Name)
	}
	info, err := os.Stat(c.Name)
	if err == nil && info.Mode().Perm()&0o200 == 0 {
		return fmt.Errorf("%s is read-only", c.Name)
	}
	return err
}

// stage returns a temporary file with the new text, even if that could not be finished.
func (c Change) stage() (string, error) {
	dir := filepath.Dir(resolve(c.Name))
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", err
	}
	// Not os.CreateTemp, whose mode would be wrong for a new file.
	mode := fs.FileMode(0o666)
	old, err := os.Stat(c.Name)
	if err == nil {
		mode = old.Mode().Perm()
	}
	f, err := os.OpenFile(filepath.Join(dir, strings.Replace(layout.Temporary, "*", fmt.Sprint(rand.Uint64()), 1)), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return "", c.failed(err)
	}
	if _, err = f.Write(c.New); err == nil && old != nil {
		keepOwner(f, old)
		err = f.Chmod(old.Mode())
	}
	if err == nil {
		err = f.Sync()
	}
	if closeErr := f.Close(); err == nil {
		err = closeErr
	}
	return f.Name(), c.failed(err)
}

// failed names the user's file in place of the temporary one.
func (c Change) failed(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("writing %s: %w", c.Name, e.Err)
	}
	return err
}

// removeEmptyRuntime relies on os.Remove leaving a folder that holds anything.
func removeEmptyRuntime(t *load.Tree, changes []Change) {
	dirs := slices.Collect(maps.Keys(t.GoFiles))
	for _, c := range changes {
		dirs = append(dirs, filepath.Dir(c.Name))
	}
	for _, m := range t.Modules {
		for _, dir := range dirs {
			for layout.Within(m.RuntimeDir(), dir) && isDir(dir) && os.Remove(dir) == nil {
				if dir = filepath.Dir(dir); dir == filepath.Dir(m.RuntimeDir()) && isDir(dir) {
					_ = os.Remove(dir)
				}
			}
		}
	}
}

func isDir(name string) bool {
	info, err := os.Lstat(name)
	return err == nil && info.IsDir()
}
