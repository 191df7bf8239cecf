package hunt

import (
	"encoding/json"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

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

func TestSweepLibrary(t *testing.T) {
	need(t, sweep, "sweep")
	m := newModule(t, "library", toolchainVersion())
	c := copier{t, m, filepath.Join(m.goEnv(t, "GOROOT"), "src"), map[string]bool{}}
	for _, pkg := range copied {
		c.copy(pkg)
	}
	original := map[string]results{}
	for _, pkg := range copied {
		original[pkg] = m.test(t, pkg, nil)
	}
	prog, err := m.rewrite(plan.SummaryBarrier)
	require.NoError(t, err)
	assert.Empty(t, faultsOf(prog))

	// Some tests enter a loop of two iterations millions of times, and force would split it each time.
	trace, race := m.path("trace"), hasRaceDetector(t)
	var all, forced, shaken atomic.Int64
	t.Run("rewritten", func(t *testing.T) {
		for _, pkg := range copied {
			t.Run(pkg, func(t *testing.T) {
				t.Parallel()
				under := func(mode string, tests results, flags ...string) results {
					if len(tests) == 0 {
						return nil
					}
					got := m.with(schedule{mode, 2}.env(trace)...).test(t, pkg, tests.names(), flags...)
					if flags == nil { // some skip themselves under the race detector
						assert.Equal(t, tests.names(), got.names(), mode)
					}
					return got
				}
				all.Add(int64(len(under("auto", original[pkg]))))
				got := under("force", original[pkg].within(50*time.Millisecond))
				quick := got.within(200 * time.Millisecond)
				forced.Add(int64(len(got)))
				shaken.Add(int64(len(under("chaos:1", quick))))
				if race {
					under("force", quick, "-race")
				}
			})
		}
	})

	funcs := map[string]bool{}
	for line := range traced(trace) {
		funcs[strings.Fields(line)[0]] = true
	}
	t.Logf("%d packages; %d tests pass under auto, %d under force, %d under chaos", len(copied), all.Load(), forced.Load(), shaken.Load())
	t.Logf("%d sites in %d functions ran in parallel", len(traced(trace)), len(funcs))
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

// results holds the time of each top-level test that passed.
type results map[string]time.Duration

func (r results) names() []string { return slices.Sorted(maps.Keys(r)) }

func (r results) within(limit time.Duration) results {
	quick := maps.Clone(r)
	maps.DeleteFunc(quick, func(_ string, took time.Duration) bool { return took >= limit })
	return quick
}

// test runs some of a package's tests, or all. None may fail.
func (m module) test(t *testing.T, pkg string, only []string, flags ...string) results {
	if only != nil {
		flags = append(flags, "-run=^("+strings.Join(only, "|")+")$")
	}
	out, err := m.goCommand(slices.Concat([]string{"test", "-json", "-short", "-count=1", "-vet=off", "./" + pkg}, flags)...)
	passed, output := results{}, ""
	for line := range strings.Lines(out) {
		var event struct {
			Action, Test, Output string
			Elapsed              float64
		}
		require.NoError(t, json.Unmarshal([]byte(line), &event), line)
		if event.Action == "pass" && event.Test != "" && !strings.Contains(event.Test, "/") {
			passed[event.Test] = time.Duration(event.Elapsed * float64(time.Second))
		} else if err != nil && !strings.HasPrefix(event.Output, "=== ") && !strings.Contains(event.Output, "--- PASS") {
			output += event.Output
		}
	}
	require.True(t, err == nil, "%s fails with %v:\n%.5000s", pkg, m.env, output)
	return passed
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
