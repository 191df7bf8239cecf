package hunt

import (
	"encoding/json"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/detpar/detpar/internal/load"
	"github.com/detpar/detpar/internal/plan"
	"github.com/detpar/detpar/internal/rewrite"
)

// copied is standard packages that build outside the toolchain: they need no assembly, and no
// link to the runtime.
var copied = []string{
	"compress/bzip2", "compress/flate", "compress/gzip", "compress/lzw", "compress/zlib",
	"container/heap", "container/list", "container/ring", "encoding/ascii85", "encoding/asn1", "encoding/base32",
	"encoding/base64", "encoding/csv", "encoding/hex", "encoding/pem", "go/doc/comment", "hash/adler32", "hash/crc64", "hash/fnv",
	"html", "image", "image/color", "image/color/palette", "image/draw", "image/gif", "image/jpeg", "image/png", "index/suffixarray",
	"math/cmplx", "regexp", "regexp/syntax", "text/scanner", "text/tabwriter", "unicode/utf16",
}

// tooLong enters a loop of two iterations millions of times, and force splits it each time.
const tooLong = "^TestParseInvalidRegexps$"

func TestSweepLibrary(t *testing.T) {
	need(t, sweep, "sweep")
	m := newModule(t, "library", toolchainVersion())
	c := copier{t, m, filepath.Join(m.goEnv(t, "GOROOT"), "src"), map[string]bool{}}
	for _, pkg := range copied {
		c.copy(pkg)
	}
	want, passed := m.test(t), 0
	for _, verdict := range want {
		if verdict == "pass" {
			passed++
		}
	}
	for _, pkg := range copied {
		require.NotEqual(t, "fail", want[modulePath+"/"+pkg+" "], "the copy of %s fails as it is", pkg)
	}

	prog, err := m.rewrite(plan.SummaryBarrier)
	require.NoError(t, err)
	assert.Empty(t, faultsOf(prog))
	trace := m.path("trace")
	for _, s := range []schedule{{"force", 2}, {"chaos:1", 2}} {
		assert.Equal(t, want, m.with(s.env(trace)...).test(t), s)
	}
	if m.hasRaceDetector(t) {
		for name, verdict := range m.with(schedule{"force", 2}.env(trace)...).test(t, "-race") {
			assert.NotEqual(t, "fail", verdict, "%s under the race detector", name) // some tests skip themselves there
		}
	}

	funcs := map[string]bool{}
	for line := range traced(trace) {
		funcs[strings.Fields(line)[0]] = true
	}
	t.Logf("%d packages, %d tests pass, %d sites in %d functions ran in parallel", len(copied), passed, len(traced(trace)), len(funcs))
	assert.GreaterOrEqual(t, len(funcs), 30)
}

// Every site of the toolchain must get a verdict, and each parallel one code that type-checks.
func TestSweepExplain(t *testing.T) {
	need(t, sweep, "sweep")
	for _, pattern := range []string{"std", "cmd"} {
		t.Run(pattern, func(t *testing.T) {
			m := newModule(t, "explain", toolchainVersion())
			prog, err := load.Load(load.Config{Dir: m.dir, Patterns: []string{pattern}, Hooks: &plan.Options{All: true}, Suggest: true, Standard: true})
			require.NoError(t, err)
			require.NoError(t, rewrite.Rehearse(prog))
			assert.Empty(t, faultsOf(prog))
			sites, parallel := 0, 0
			for _, pkg := range prog.Packages {
				for _, site := range pkg.Plan.Sites {
					if sites++; site.Parallel() {
						parallel++
					} else {
						assert.NotEmpty(t, site.Refusal.Chain, "%v has no reason", site.Pos)
					}
				}
			}
			t.Logf("%d packages, %d sites, %d parallel", len(prog.Packages), sites, parallel)
			assert.NotZero(t, parallel)
		})
	}
}

// test runs the module's tests, and returns the verdict on each test and package.
func (m module) test(t *testing.T, flags ...string) map[string]string {
	out, _ := m.goCommand(slices.Concat([]string{"test", "-json", "-short", "-count=1", "-vet=off", "-timeout=20m", "-skip=" + tooLong}, flags, []string{"./..."})...)
	verdicts, output := map[string]string{}, map[string]string{}
	for line := range strings.Lines(out) {
		var event struct{ Action, Package, Test, Output string }
		require.NoError(t, json.Unmarshal([]byte(line), &event), line)
		name := event.Package + " " + event.Test
		switch output[name] += event.Output; {
		case event.Action == "build-output":
			t.Log(event.Output)
		case strings.Contains(event.Package, "/internal/"):
		case event.Action == "fail":
			t.Logf("%s fails:\n%s", name, output[name])
			fallthrough
		case event.Action == "pass" || event.Action == "skip":
			verdicts[name] = event.Action
		}
	}
	return verdicts
}

// A copier copies standard packages into a module, with the internal ones that they need.
type copier struct {
	t    *testing.T
	m    module
	src  string
	done map[string]bool
}

func (c copier) once(name string) bool {
	first := !c.done[name]
	c.done[name] = true
	return first
}

func (c copier) copy(pkg string) {
	if !c.once(pkg) {
		return
	}
	names, err := fs.Glob(os.DirFS(c.src), pkg+"/*.go")
	require.NoError(c.t, err)
	for _, name := range names {
		if slices.Contains(copied, pkg) || !strings.HasSuffix(name, "_test.go") {
			c.copyFile(name)
		}
	}
	for dir := pkg; slices.Contains(copied, pkg); dir = path.Dir(dir) {
		data := path.Join(dir, "testdata")
		if _, err := os.Stat(filepath.Join(c.src, data)); err == nil && c.once(data) {
			require.NoError(c.t, os.CopyFS(c.m.path(data), os.DirFS(filepath.Join(c.src, data))))
		}
		if dir == "." {
			break
		}
	}
}

func (c copier) copyFile(name string) {
	text, err := os.ReadFile(filepath.Join(c.src, name))
	require.NoError(c.t, err)
	if strings.Contains(string(text), "\n//go:build ignore\n") {
		return
	}
	f, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ImportsOnly)
	require.NoError(c.t, err)
	for _, spec := range slices.Backward(f.Imports) {
		dep := strings.Trim(spec.Path.Value, `"`)
		if slices.Contains(copied, dep) || slices.Contains(strings.Split(dep, "/"), "internal") {
			c.copy(dep)
			text = slices.Insert(text, int(spec.Path.Pos()-f.FileStart)+1, []byte(modulePath+"/")...)
		}
	}
	require.NoError(c.t, c.m.write(name, text))
}
