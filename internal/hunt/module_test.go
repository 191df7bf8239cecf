package hunt

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/detpar/detpar/internal/load"
	"github.com/detpar/detpar/internal/plan"
	"github.com/detpar/detpar/internal/rewrite"
	"github.com/detpar/detpar/internal/testenv"
)

var (
	slow  = flag.Bool("slow", false, "also run the tests that compile the standard library again")
	sweep = flag.Bool("sweep", false, "also run the tests over the toolchain's source")
	keep  = flag.String("keep", "", "work in this `folder`, and leave the files there")
)

func need(t *testing.T, on *bool, name string) {
	if !*on {
		t.Skip("needs -" + name)
	}
}

// A module is a folder of code to rewrite. Its methods return errors, since to some
// callers a failure is a finding.
type module struct {
	dir string
	env []string // for the go command
}

const modulePath = "example.com/m"

func newModule(t *testing.T, name, goVersion string) module {
	base := *keep
	if base == "" {
		base = t.TempDir()
	}
	base, err := filepath.EvalSymlinks(base)
	require.NoError(t, err)
	dir, err := os.MkdirTemp(base, name+"-")
	require.NoError(t, err)
	m := module{dir: dir}
	require.NoError(t, m.write("go.mod", fmt.Appendf(nil, "module %s\n\ngo %s\n", modulePath, goVersion)))
	return m
}

func (m module) path(name string) string { return filepath.Join(m.dir, filepath.FromSlash(name)) }

func (m module) write(name string, text []byte) error {
	if err := os.MkdirAll(filepath.Dir(m.path(name)), 0o755); err != nil {
		return err
	}
	return os.WriteFile(m.path(name), text, 0o644)
}

func (m module) writeAll(files map[string][]byte) error {
	for name, text := range files {
		if err := m.write(name, text); err != nil {
			return err
		}
	}
	return nil
}

// with returns the module with more of an environment.
func (m module) with(env ...string) module { return module{m.dir, slices.Concat(m.env, env)} }

func (m module) goCommand(args ...string) (string, error) { return testenv.Go(m.dir, m.env, args...) }

// build compiles main packages into a folder of the module.
func (m module) build(into string, args ...string) error {
	return testenv.Build(m.dir, m.env, m.path(into)+string(filepath.Separator), args...)
}

func (m module) goEnv(t *testing.T, name string) string {
	value, err := m.goCommand("env", name)
	require.NoError(t, err)
	return value
}

func hasRaceDetector(t *testing.T) bool {
	has, err := testenv.HasRaceDetector()
	require.NoError(t, err)
	return has
}

// rewrite rewrites all of the module in place, light sites too. A fault of detpar's is an
// error here, though it only leaves a site sequential.
func (m module) rewrite(barrier plan.Barrier) (*load.Program, error) {
	prog, err := load.Load(load.Config{Dir: m.dir, Patterns: []string{"./..."}, Hooks: &plan.Options{All: true, Barrier: barrier}})
	if err != nil {
		return nil, err
	}
	changes, err := rewrite.InPlace(prog)
	if err == nil {
		err = rewrite.Write(changes...)
	}
	if err != nil {
		return nil, err
	}
	return prog, nil
}

func faultsOf(prog *load.Program) (lines []string) {
	for _, note := range prog.Faults {
		lines = append(lines, note.Pos.String()+": "+note.Text)
	}
	return lines
}

// traced returns the lines of a trace, which is missing if nothing ran in parallel.
func traced(name string) map[string]bool {
	text, _ := os.ReadFile(name)
	lines := map[string]bool{}
	for line := range strings.Lines(string(text)) {
		lines[strings.TrimSpace(line)] = true
	}
	return lines
}

// A schedule is a value of DETPAR and one of GOMAXPROCS.
type schedule struct {
	mode  string
	procs int
}

func (s schedule) String() string { return fmt.Sprintf("DETPAR=%s GOMAXPROCS=%d", s.mode, s.procs) }

func (s schedule) env(trace string) []string {
	return append(strings.Fields(s.String()), "DETPAR_TRACE="+trace, "DETPAR_WORKERS=", "GORACE=atexit_sleep_ms=0")
}

var stackTrace = regexp.MustCompile(`(?s)\ngoroutine \d+ \[.*`)

// observe runs a program for at most the given time.
func observe(patience time.Duration, binary string, env []string, args ...string) (testenv.Behaviour, error) {
	b, err := testenv.Observe(patience, filepath.Dir(binary), env, binary, args...)
	b.Stderr = stackTrace.ReplaceAllString(b.Stderr, "")
	return b, err
}
