package detpar_test

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/detpar/detpar/inject"
	"github.com/detpar/detpar/internal/plan"
	"github.com/detpar/detpar/internal/report"
	"github.com/detpar/detpar/internal/rewrite"
)

// An example is a copy of one, rewritten.
type example struct {
	dir, original string
	report        report.Report
}

// copyExample makes the edits, which come in pairs, before it builds and rewrites.
func copyExample(t *testing.T, name, tally string, edits ...string) example {
	e := example{dir: tempDir(t)}
	text, err := os.ReadFile(filepath.Join("examples", name, "main.go"))
	require.NoError(t, err)
	text, _, err = inject.Strip(text) // people try rewrite on it
	require.NoError(t, err)
	for ; len(edits) > 0; edits = edits[2:] {
		require.Contains(t, string(text), edits[0])
		text = bytes.Replace(text, []byte(edits[0]), []byte(edits[1]), 1)
	}
	require.NoError(t, os.WriteFile(filepath.Join(e.dir, "main.go"), text, 0o644))
	goCommand(t, e.dir, "mod", "init", "example.com/"+name)
	e.original = build(t, e.dir)

	var changes []rewrite.Change
	e.report, changes = analyse(t, e.dir, plan.SummaryBarrier)
	assert.Equal(t, tally, e.report.Tally())
	require.NoError(t, rewrite.Write(changes...))
	return e
}

func TestSpellcheck(t *testing.T) {
	t.Parallel()
	e := copyExample(t, "spellcheck", "2 sites parallel, 8 left sequential", "250_000", "2_000")
	compare(t, e.dir, e.original, e.report)
}

func TestMonteCarlo(t *testing.T) {
	t.Parallel()
	e := copyExample(t, "montecarlo", "1 site parallel, 1 left sequential", "100_000", "500")
	compare(t, e.dir, e.original, e.report)
}
