// Package cache keeps the rewritten code of a build, so that an unchanged one is not analysed again.
//
// Each command line has one entry, which holds a digest of all that it was made from. A cache that
// cannot be read or written costs only time.
package cache

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"
)

// keptFor is how long an entry that is not used stays.
const keptFor = 14 * 24 * time.Hour

const suffix = ".detpar-build"

// An Entry is what a build needs of the analysis.
type Entry struct {
	Files    map[string][]byte // as for an overlay
	Warnings string
}

// A Cache is a folder. The zero value keeps nothing.
type Cache struct{ dir string }

// Open returns the cache that DETPAR_CACHE chooses.
func Open() (Cache, error) {
	switch dir := os.Getenv("DETPAR_CACHE"); {
	case dir == "off":
	case filepath.IsAbs(dir):
		return Cache{dir}, nil
	case dir != "":
		return Cache{}, fmt.Errorf("DETPAR_CACHE=%q is neither off nor an absolute path", dir)
	default:
		if dir, err := os.UserCacheDir(); err == nil {
			return Cache{filepath.Join(dir, "detpar")}, nil
		}
	}
	return Cache{}, nil
}

// Get returns the entry for a command line, if inputs writes what it did when that was made.
// Otherwise it makes a new one.
func (c Cache) Get(line string, inputs func(io.Writer) error, create func() (Entry, error)) (Entry, error) {
	if c.dir == "" {
		return create()
	}
	name := filepath.Join(c.dir, fmt.Sprintf("%.16x%s", sha256.Sum256([]byte(line)), suffix))
	before := digest(line, inputs)
	if e, ok := read(name, before); ok {
		_ = os.Chtimes(name, time.Now(), time.Now()) // or it is dropped sooner
		return e, nil
	}
	e, err := create()
	// A file that was saved meanwhile may or may not be in the entry.
	if err == nil && before != nil && bytes.Equal(before, digest(line, inputs)) && c.write(name, before, e) == nil {
		c.trim()
	}
	return e, err
}

// digest covers this program too. It returns nil after an error, which the analysis will report better.
func digest(line string, inputs func(io.Writer) error) []byte {
	self, err := os.Executable()
	if err != nil {
		return nil
	}
	program, err := os.ReadFile(self)
	h := sha256.New()
	if h.Write(append(program, line...)); err != nil || inputs(h) != nil {
		return nil
	}
	return h.Sum(nil)
}

// seal is the start of an entry's file. It shows both stale and damaged contents.
func seal(inputs, contents []byte) []byte {
	sum := sha256.Sum256(bytes.Join([][]byte{inputs, contents}, nil))
	return sum[:]
}

func read(name string, inputs []byte) (e Entry, ok bool) {
	text, err := os.ReadFile(name)
	if err != nil || inputs == nil || len(text) < sha256.Size || !bytes.Equal(text[:sha256.Size], seal(inputs, text[sha256.Size:])) {
		return e, false
	}
	err = gob.NewDecoder(bytes.NewReader(text[sha256.Size:])).Decode(&e)
	return e, err == nil
}

// write needs no lock or rename: a reader that sees a part, or a mix of two, finds the seal broken.
func (c Cache) write(name string, inputs []byte, e Entry) error {
	var contents bytes.Buffer
	if err := errors.Join(gob.NewEncoder(&contents).Encode(e), os.MkdirAll(c.dir, 0o700)); err != nil {
		return err
	}
	return os.WriteFile(name, append(seal(inputs, contents.Bytes()), contents.Bytes()...), 0o600)
}

func (c Cache) trim() {
	files, _ := os.ReadDir(c.dir) // there is always a next time
	for _, f := range files {
		if info, err := f.Info(); err == nil && filepath.Ext(f.Name()) == suffix && time.Since(info.ModTime()) > keptFor {
			_ = os.Remove(filepath.Join(c.dir, f.Name()))
		}
	}
}
