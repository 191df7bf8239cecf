package analysis_test

import (
	"go/types"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	goanalysis "golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/detpar/detpar/analysis"
	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/internal/plan"
)

// A loop with no "want" comment is a near miss, and must not be reported.
// analysistest also sends every fact through gob, as go vet does.
func TestDiagnostics(t *testing.T) {
	dirs, err := filepath.Glob("../testdata/src/*")
	require.NoError(t, err)
	require.NotEmpty(t, dirs)
	for _, dir := range dirs {
		t.Run(filepath.Base(dir), func(t *testing.T) {
			t.Parallel()
			dir, err := filepath.Abs(dir)
			require.NoError(t, err)
			analysistest.Run(t, dir, analysis.Analyzer, ".")
		})
	}
}

func TestABugStaysInItsFunction(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "go.mod"), []byte("module example.com/p\ngo 1.24\n"), 0o644))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "p.go"), []byte(`package p

import "unicode"

func upper(r rune) rune { return unicode.ToUpper(r) } // want "upper could not be analysed because of a bug in detpar: boom"

func spin(r rune) rune {
	for range 500 {
		r = r*31 + 1
	}
	return r
}

func throughCallee(rs []rune) {
	for i := range rs {
		rs[i] = spin(upper(rs[i]))
	}
}

func direct(rs []rune) { // want "the calls of this function could not be analysed" "direct could not be analysed"
	for i := range rs { // want "this loop could not be analysed because of a bug in detpar: boom"
		rs[i] = spin(unicode.ToUpper(rs[i]))
	}
}

func unaffected(rs []rune) {
	for i := range rs { // want "can run in parallel"
		rs[i] = spin(rs[i])
	}
}
`), 0o644))

	faulty := analysis.New(analysis.Options{})
	run := faulty.Run
	faulty.Run = func(pass *goanalysis.Pass) (any, error) {
		sabotaged := *pass
		sabotaged.ImportObjectFact = func(obj types.Object, fact goanalysis.Fact) bool {
			if _, summary := fact.(*effects.Summary); summary && obj.Name() == "ToUpper" {
				panic("boom")
			}
			return pass.ImportObjectFact(obj, fact)
		}
		return run(&sabotaged)
	}
	var parallel []string
	for _, site := range analysistest.Run(t, dir, faulty, ".")[0].Result.(*plan.Package).Sites {
		if site.Loop != nil {
			parallel = append(parallel, strings.TrimPrefix(site.Func, "p."))
		}
	}
	assert.Equal(t, []string{"unaffected"}, parallel)
}
