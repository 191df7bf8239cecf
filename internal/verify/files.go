package verify

import (
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"
)

// A watcher finds the files that a program writes below its folder.
type watcher struct {
	dir, skip string
	before    map[string]stamp
	touched   map[string]bool // by any run so far, since a clock tick can hide a write
}

type stamp struct {
	size     int64
	modified time.Time
}

func newWatcher(dir, skip string) *watcher {
	return &watcher{dir: dir, skip: skip, touched: map[string]bool{}}
}

func (w *watcher) begin() {
	if w != nil {
		w.before = w.scan()
	}
}

func (w *watcher) scan() map[string]stamp {
	stamps := map[string]stamp{}
	_ = fs.WalkDir(os.DirFS(w.dir), ".", func(name string, d fs.DirEntry, err error) error {
		if err == nil && d.IsDir() && (d.Name() == ".git" || filepath.Join(w.dir, name) == w.skip) {
			return fs.SkipDir
		}
		if err == nil && d.Type().IsRegular() {
			if info, err := d.Info(); err == nil {
				stamps[name] = stamp{info.Size(), info.ModTime()}
			}
		}
		return nil // what cannot be read cannot be compared
	})
	return stamps
}

// written returns what the touched files hold now.
func (w *watcher) written() (parts []part) {
	after := w.scan()
	for _, name := range slices.Concat(slices.Collect(maps.Keys(w.before)), slices.Collect(maps.Keys(after))) {
		if w.before[name] != after[name] {
			w.touched[name] = true
		}
	}
	for _, name := range slices.Sorted(maps.Keys(w.touched)) {
		parts = append(parts, part{name: "the file " + name, text: fingerprint(filepath.Join(w.dir, name)), whole: true})
	}
	return parts
}

// fingerprint returns "" for a file that is not there.
func fingerprint(name string) string {
	f, err := os.Open(name)
	if err != nil {
		return ""
	}
	defer func() { _ = f.Close() }()
	h := sha256.New()
	size, err := io.Copy(h, f)
	if err != nil {
		return err.Error()
	}
	return fmt.Sprintf("%d bytes, SHA-256 %.8x", size, h.Sum(nil))
}
