package cache

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A tree is one file, whose text is also its rewritten code.
type tree struct {
	Cache
	text     string
	analyses int
	during   func()
}

func (tr *tree) build(t *testing.T, line string) string {
	e, err := tr.Get(line, func(w io.Writer) error {
		_, err := io.WriteString(w, tr.text)
		return err
	}, func() (Entry, error) {
		if tr.analyses++; tr.during != nil {
			tr.during()
		}
		return Entry{Files: map[string][]byte{"a.go": []byte(tr.text), "deleted.go": nil}, Warnings: "w"}, nil
	})
	require.NoError(t, err)
	assert.Equal(t, Entry{Files: map[string][]byte{"a.go": e.Files["a.go"], "deleted.go": nil}, Warnings: "w"}, e)
	return string(e.Files["a.go"])
}

func (tr *tree) entries(t *testing.T) []string {
	names, err := filepath.Glob(filepath.Join(tr.dir, "*"))
	require.NoError(t, err)
	return names
}

func TestOnlyAChangeIsAnalysed(t *testing.T) {
	tr := &tree{Cache: Cache{t.TempDir()}}
	for _, step := range []struct {
		line, text string
		analyses   int
	}{{"build", "one", 1}, {"build", "one", 1}, {"test", "one", 2}, {"build", "one", 2}, {"build", "two", 3}, {"build", "two", 3}} {
		tr.text = step.text
		assert.Equal(t, step.text, tr.build(t, step.line))
		assert.Equal(t, step.analyses, tr.analyses)
	}
	assert.Len(t, tr.entries(t), 2)
}

func TestAnEditDuringTheAnalysisIsNotKept(t *testing.T) {
	tr := &tree{Cache: Cache{t.TempDir()}, text: "one"}
	tr.during = func() { tr.text = "two" }
	tr.build(t, "")
	tr.text, tr.during = "one", nil
	assert.Equal(t, "one", tr.build(t, ""))
}

func TestADamagedEntryIsMadeAgain(t *testing.T) {
	tr := &tree{Cache: Cache{t.TempDir()}, text: "a long text"}
	tr.build(t, "")
	name := tr.entries(t)[0]
	good, err := os.ReadFile(name)
	require.NoError(t, err)
	changed := append([]byte(nil), good...)
	changed[len(changed)-2]++
	for i, bad := range [][]byte{nil, good[:len(good)-1], changed} {
		require.NoError(t, os.WriteFile(name, bad, 0o600))
		assert.Equal(t, tr.text, tr.build(t, ""))
		assert.Equal(t, 2+i, tr.analyses)
	}
}

func TestAFolderThatCannotBeMadeCostsOnlyTime(t *testing.T) {
	tr := &tree{Cache: Cache{filepath.Join(os.DevNull, "cache")}, text: "one"}
	assert.Equal(t, "one", tr.build(t, ""))
}

func TestErrorsAreNotKept(t *testing.T) {
	tr, broken := &tree{Cache: Cache{t.TempDir()}}, errors.New("broken")
	_, err := tr.Get("", func(io.Writer) error { return nil }, func() (Entry, error) { return Entry{}, broken })
	require.ErrorIs(t, err, broken)
	_, err = tr.Get("", func(io.Writer) error { return broken }, func() (Entry, error) { return Entry{}, nil })
	require.NoError(t, err)
	assert.Empty(t, tr.entries(t))
}

func TestOnlyOldEntriesAreDropped(t *testing.T) {
	tr := &tree{Cache: Cache{t.TempDir()}}
	tr.build(t, "old")
	stale, other, then := tr.entries(t)[0], filepath.Join(tr.dir, "notes.txt"), time.Now().Add(-2*keptFor)
	require.NoError(t, errors.Join(os.WriteFile(other, nil, 0o600), os.Chtimes(other, then, then), os.Chtimes(stale, then, then)))
	tr.build(t, "new")
	assert.NoFileExists(t, stale)
	assert.FileExists(t, other)
	assert.Len(t, tr.entries(t), 2)
}
