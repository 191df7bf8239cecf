package hunt

import (
	"bytes"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/detpar/detpar/inject"
	"github.com/detpar/detpar/internal/plan"
)

// toolchainVersion is the language version of the installed source.
func toolchainVersion() string {
	return strings.Join(strings.SplitN(strings.TrimPrefix(runtime.Version(), "go"), ".", 3)[:2], ".")
}

func TestSweepPrograms(t *testing.T) {
	need(t, sweep, "sweep")
	m := newModule(t, "programs", toolchainVersion())
	total := copyPrograms(t, m)
	require.NoError(t, m.build("_original", "./..."))
	prog, err := m.rewrite(plan.SummaryBarrier)
	require.NoError(t, err)
	assert.Empty(t, faultsOf(prog))

	var changed []string
	for _, pkg := range prog.Packages {
		if slices.ContainsFunc(pkg.Plan.Sites, (*plan.Site).Parallel) {
			changed = append(changed, pkg.PkgPath)
		}
	}
	type run struct {
		folder string
		schedule
	}
	runs := []run{{"_plain", schedule{"auto", 2}}, {"_plain", schedule{"force", 2}}, {"_plain", schedule{"chaos:1", 4}}}
	require.NoError(t, m.build("_plain", changed...))
	if hasRaceDetector(t) {
		runs = append(runs, run{"_race", schedule{"force", 2}})
		require.NoError(t, m.build("_race", append([]string{"-race"}, changed...)...))
	}

	parallel, racy, long := 0, 0, 0
	for _, pkg := range changed {
		name := path.Base(pkg)
		trace := m.path(name + ".trace")
		want, err := observe(time.Minute, m.path("_original/"+name), nil)
		require.NoError(t, err)
		require.Zero(t, want.Status, "%s fails as it is", name)
		for _, r := range runs {
			start := time.Now()
			got, err := observe(10*time.Minute, m.path(r.folder+"/"+name), r.env(trace))
			require.NoError(t, err)
			if got.Status == raceStatus && racesAsItIs(t, m, name) {
				racy++
			} else if got != want {
				t.Errorf("%s/%s under %v:\nwant %.2000v\ngot  %.2000v", r.folder, name, r.schedule, want, got)
			}
			// It splits a tiny loop very many times, which the later runs would take minutes over.
			if r == runs[1] && time.Since(start) > 3*time.Second {
				long++
				break
			}
		}
		parallel += min(1, len(traced(trace)))
	}
	t.Logf("%d programs, %d rewritten, %d ran in parallel; %d have races of their own, and %d ran only under auto and force", total, len(changed), parallel, racy, long)
	assert.GreaterOrEqual(t, parallel, 15)
}

const raceStatus = 66

// racesAsItIs reports whether the race detector objects to a program without its hooks.
func racesAsItIs(t *testing.T, m module, name string) bool {
	text, err := os.ReadFile(m.path(name + "/main.go"))
	require.NoError(t, err)
	text, _, err = inject.Strip(text)
	require.NoError(t, err)
	require.NoError(t, m.write("_racy/main.go", text))
	out, _ := m.goCommand("run", "-race", "./_racy")
	return strings.Contains(out, "WARNING: DATA RACE")
}

// copyPrograms gives each fitting program a package, and returns their number.
func copyPrograms(t *testing.T, m module) (total int) {
	root := os.DirFS(filepath.Join(m.goEnv(t, "GOROOT"), "test"))
	if _, err := fs.Stat(root, "."); err != nil {
		t.Skip("this installation of Go has no test folder")
	}
	require.NoError(t, fs.WalkDir(root, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".go" || strings.Contains(name, ".dir/") {
			return err
		}
		text, err := fs.ReadFile(root, name)
		if err != nil || !bytes.HasPrefix(text, []byte("// run\n")) || !withinThePromise(text) {
			return err
		}
		total++
		return m.write(strings.ReplaceAll(strings.TrimSuffix(name, ".go"), "/", "_")+"/main.go", text)
	}))
	return total
}

// withinThePromise reports whether a program has a loop, and does not look at time,
// allocation, stacks or the toolchain.
func withinThePromise(text []byte) bool {
	f, err := parser.ParseFile(token.NewFileSet(), "", text, parser.SkipObjectResolution)
	if err != nil || bytes.Contains(text, []byte("//go:build")) {
		return false
	}
	for _, spec := range f.Imports {
		switch name := strings.Trim(spec.Path.Value, `"`); name {
		case "C", "os/exec", "runtime/debug", "runtime/pprof", "syscall", "testing", "time":
			return false
		}
	}
	harmless := []string{"Compiler", "Error", "GOARCH", "GOOS", "Goexit", "Gosched", "PanicNilError", "TypeAssertionError"}
	loops := false
	for node := range ast.Preorder(f) {
		switch node := node.(type) {
		case *ast.ForStmt, *ast.RangeStmt:
			loops = true
		case *ast.SelectorExpr:
			if id, ok := node.X.(*ast.Ident); ok && id.Name == "runtime" && !slices.Contains(harmless, node.Sel.Name) {
				return false
			}
		}
	}
	return loops
}
