package detpar_test

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/detpar/detpar/internal/load"
	"github.com/detpar/detpar/internal/plan"
	"github.com/detpar/detpar/internal/report"
	"github.com/detpar/detpar/internal/rewrite"
	"github.com/detpar/detpar/internal/testenv"
	detpar "github.com/detpar/detpar/runtime"
)

var (
	update = flag.Bool("update", false, "rewrite the golden files")
	slow   = flag.Bool("slow", false, "also run the tests that compile the standard library again")
)

// Each folder of testdata/src is a program. Its rewrite and explanation must match
// the golden files, and it must behave as before under every schedule.
func TestGolden(t *testing.T) {
	eachProgram(t, func(t *testing.T, src, dir string) {
		original := build(t, dir)

		r, changes := analyse(t, dir, plan.SummaryBarrier)
		var patch strings.Builder
		for _, c := range changes {
			if name := filepath.ToSlash(report.Path(dir, c.Name)); !strings.HasPrefix(name, "internal/detpar/") {
				patch.WriteString(c.Diff(name))
			}
		}
		golden(t, filepath.Join(src, "rewrite.golden"), patch.String())
		golden(t, filepath.Join(src, "explain.golden"), filepath.ToSlash(r.Explain()))

		require.NoError(t, rewrite.Write(changes...))
		_, again := analyse(t, dir, plan.SummaryBarrier)
		assert.Empty(t, again, "a second rewrite must change nothing")
		goCommand(t, dir, "vet", "./...")
		compare(t, dir, original, r)
	})
}

// eachProgram runs a test on a copy of each folder of testdata/src.
func eachProgram(t *testing.T, test func(t *testing.T, src, dir string)) {
	dirs, err := filepath.Glob("testdata/src/*")
	require.NoError(t, err)
	require.NotEmpty(t, dirs)
	for _, src := range dirs {
		t.Run(filepath.Base(src), func(t *testing.T) {
			t.Parallel()
			dir := tempDir(t)
			require.NoError(t, os.CopyFS(dir, os.DirFS(src)))
			test(t, src, dir)
		})
	}
}

func TestSlowGoldenUnderTheRaceDetector(t *testing.T) {
	if !*slow {
		t.Skip("needs -slow")
	}
	race, err := testenv.HasRaceDetector()
	require.NoError(t, err)
	if !race {
		t.Skip("the race detector needs a C compiler")
	}
	eachProgram(t, func(t *testing.T, src, dir string) {
		want := observe(t, build(t, dir))
		_, changes := analyse(t, dir, plan.SummaryBarrier)
		require.NoError(t, rewrite.Write(changes...))
		check(t, want, build(t, dir, "-race"), "", "force/4", "chaos:4/4", "chaos:5/3")
	})
}

func TestChainBarrier(t *testing.T) {
	t.Parallel()
	dir := tempDir(t)
	require.NoError(t, os.CopyFS(dir, os.DirFS("testdata/src/exits")))
	original := build(t, dir)
	r, changes := analyse(t, dir, plan.ChainBarrier)
	require.NoError(t, rewrite.Write(changes...))
	compare(t, dir, original, r)
}

// GOAMD64=v3 fuses multiply and add, and does so only for some operands.
func TestSlowFloatBitsWhenFused(t *testing.T) {
	if !*slow {
		t.Skip("needs -slow")
	}
	if runtime.GOARCH != "amd64" {
		t.Skip("on other processors that fuse, the golden programs cover this")
	}
	t.Setenv("GOAMD64", "v3")
	for _, src := range []string{"testdata/src/stages", "testdata/src/rows"} {
		dir := tempDir(t)
		require.NoError(t, os.CopyFS(dir, os.DirFS(src)))
		want := observe(t, build(t, dir))
		if strings.Contains(want.Stderr, "v3 microarchitecture") {
			t.Skip("this processor is too old")
		}
		_, changes := analyse(t, dir, plan.SummaryBarrier)
		require.NoError(t, rewrite.Write(changes...))
		assert.Equal(t, want, observe(t, build(t, dir), "DETPAR=force"), src)
	}
}

func tempDir(t *testing.T) string {
	dir, err := filepath.EvalSymlinks(t.TempDir())
	require.NoError(t, err)
	return dir
}

func analyse(t *testing.T, dir string, barrier plan.Barrier) (report.Report, []rewrite.Change) {
	prog, err := load.Load(load.Config{Dir: dir, Patterns: []string{"./..."}, Hooks: &plan.Options{Barrier: barrier}, Suggest: true})
	require.NoError(t, err)
	changes, err := rewrite.InPlace(prog)
	require.NoError(t, err)
	require.Empty(t, prog.Faults)
	return report.Report{Program: prog, Dir: dir}, changes
}

func golden(t *testing.T, name, got string) {
	if *update {
		require.NoError(t, os.WriteFile(name, []byte(got), 0o644))
	}
	want, err := os.ReadFile(name)
	require.NoError(t, err)
	assert.Equal(t, string(want), got, "if this is intended, run go test . -update")
}

// compare runs the rewritten program in dir against the original. Every site that
// was called parallel has to run in parallel at least once.
func compare(t *testing.T, dir, original string, r report.Report) {
	want, trace := observe(t, original), filepath.Join(t.TempDir(), "trace")
	require.NotEmpty(t, want.Stdout)
	check(t, want, build(t, dir), trace, "auto/1", "auto/2", "off/2", "force/1", "force/8", "chaos:1/2", "chaos:2/4", "chaos:3/16")

	ran, err := os.ReadFile(trace)
	require.NoError(t, err)
	for _, pkg := range r.Program.Packages {
		for _, site := range pkg.Plan.Sites {
			if !site.Parallel() || !detpar.Unfused() && (site.Loop != nil && site.Loop.Fusing != plan.AnyBuild || site.Calls != nil && site.Calls.Fusing != plan.AnyBuild) {
				continue
			}
			line, err := testenv.TraceLine(site)
			require.NoError(t, err)
			assert.Contains(t, string(ran), line+"\n")
		}
	}
}

// check runs a binary under schedules, each a value of DETPAR and one of GOMAXPROCS.
func check(t *testing.T, want testenv.Behaviour, binary, trace string, schedules ...string) {
	for _, s := range schedules {
		mode, procs, _ := strings.Cut(s, "/")
		assert.Equal(t, want, observe(t, binary, "DETPAR="+mode, "GOMAXPROCS="+procs, "DETPAR_TRACE="+trace), s)
	}
}

func goCommand(t *testing.T, dir string, args ...string) {
	_, err := testenv.Go(dir, nil, args...)
	require.NoError(t, err)
}

func build(t *testing.T, dir string, flags ...string) string {
	binary := filepath.Join(t.TempDir(), "program.exe")
	require.NoError(t, testenv.Build(dir, nil, binary, append(flags, ".")...))
	return binary
}

// unobserved matches stack traces, and the example's timing.
var unobserved = regexp.MustCompile(`(?s)\ngoroutine \d+ .*|took \S+`)

func observe(t *testing.T, binary string, env ...string) testenv.Behaviour {
	b, err := testenv.Observe(time.Minute, "", append([]string{"GORACE=atexit_sleep_ms=0", "DETPAR_WORKERS="}, env...), binary)
	require.NoError(t, err)
	require.False(t, b.Hung, "it hangs with %v", env)
	b.Stderr = unobserved.ReplaceAllString(b.Stderr, "")
	return b
}
