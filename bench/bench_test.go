package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestATableReplacesOnlyItsOwn(t *testing.T) {
	page := filepath.Join(t.TempDir(), "page.md")
	require.NoError(t, os.WriteFile(page, []byte("<!-- bench a -->\n| old |\n|---|\n\nText.\n\n<!-- bench b -->\n| other |\n"), 0o666))
	fresh := newTable(1, "Name", "Time")
	fresh.add("$1", span(999.7e3))
	require.NoError(t, replaceTable(page, "a", fresh))
	got, err := os.ReadFile(page)
	require.NoError(t, err)
	assert.Equal(t, "<!-- bench a -->\n| Name | Time |\n|---|--:|\n| $1 | 1 ms |\n\nText.\n\n<!-- bench b -->\n| other |\n", string(got))
	assert.ErrorContains(t, replaceTable(page, "c", fresh), "has no line <!-- bench c -->")
}

func TestTheManualHasEveryTable(t *testing.T) {
	text, err := os.ReadFile(manual)
	require.NoError(t, err)
	for _, s := range sections {
		assert.Contains(t, string(text), "<!-- bench "+s.name+" -->\n|")
	}
}
