package rewrite

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/aymanbagabas/go-udiff"
	"github.com/google/renameio/v2/maybe"
)

// Apply makes the changes. It first checks them all, and then replaces each file
// in one step, so that an interruption leaves every file whole.
func Apply(changes []Change) error {
	for _, c := range changes {
		if err := c.check(); err != nil {
			return err
		}
	}
	for _, c := range changes {
		if err := c.apply(); err != nil {
			return fmt.Errorf("%w; no file is damaged, and running detpar rewrite again finishes the job", err)
		}
	}
	return nil
}

func (c Change) check() error {
	now, err := os.ReadFile(c.Name)
	switch {
	case errors.Is(err, fs.ErrNotExist) && c.Old == nil:
		return nil
	case err != nil:
		return err
	case !bytes.Equal(now, c.Old):
		return fmt.Errorf("%s changed while it was being analysed; nothing was written", c.Name)
	}
	info, err := os.Stat(c.Name)
	if err == nil && info.Mode().Perm()&0o200 == 0 {
		return fmt.Errorf("%s is read-only; nothing was written", c.Name)
	}
	return err
}

func (c Change) apply() error {
	if c.New == nil {
		return os.Remove(c.Name)
	}
	name := c.Name
	if target, err := filepath.EvalSymlinks(name); err == nil {
		name = target // or the link would be replaced by a file
	}
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		return err
	}
	return maybe.WriteFile(name, c.New, 0o666)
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
