package main

import (
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/google/pprof/profile"
	"github.com/rogpeppe/go-internal/goproxytest"
	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"
)

var (
	update = flag.Bool("update", false, "rewrite the files that stories compare with")
	slow   = flag.Bool("slow", false, "also run the tests that compile the most")
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"detpar": main}) }

func needSlow(t *testing.T) {
	if !*slow {
		t.Skip("needs -slow")
	}
}

func TestScripts(t *testing.T) { runStories(t, "testdata") }

func TestSlowScripts(t *testing.T) {
	needSlow(t)
	runStories(t, "testdata/slow")
}

func runStories(t *testing.T, dir string) {
	cache, err := exec.Command("go", "env", "GOCACHE", "CGO_ENABLED").Output()
	require.NoError(t, err)
	cacheDir, cgo, _ := strings.Cut(strings.TrimSpace(string(cache)), "\n")
	tool, err := exec.LookPath("detpar")
	require.NoError(t, err)
	proxy := goproxytest.NewTestServer(t, "testdata/mod", "")

	testscript.Run(t, testscript.Params{
		Dir: dir, UpdateScripts: *update,
		Setup: func(env *testscript.Env) error {
			env.Vars = append(env.Vars, "GOCACHE="+cacheDir, "GOPROXY=off", "GOTOOLCHAIN=local", "TOOL="+tool, "TESTPROXY="+proxy.URL,
				"DETPAR_CACHE="+filepath.Join(env.WorkDir, ".tmp", "cache"))
			return nil
		},
		Condition: func(name string) (bool, error) {
			if name != "cgo" {
				return false, fmt.Errorf("unknown condition %q", name)
			}
			return cgo == "1", nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"sample": sample, "edit": edit, "status": status, "snapshot": snapshot, "unchanged": unchanged, "profile": writeProfile,
		},
	})
}

// sample [DIR] copies a folder, by default testdata/app, to the current one.
func sample(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(os.CopyFS(ts.MkAbs("."), os.DirFS(append(args, "testdata/app")[0])))
}

// edit FILE OLD NEW, where the texts may hold \n, \r and \x00.
func edit(ts *testscript.TestScript, _ bool, args []string) {
	unescape := strings.NewReplacer(`\n`, "\n", `\r`, "\r", `\x00`, "\x00").Replace
	text, old := ts.ReadFile(args[0]), unescape(args[1])
	if !strings.Contains(text, old) {
		ts.Fatalf("%s does not contain %q", args[0], old)
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(strings.Replace(text, old, unescape(args[2]), 1)), 0o644))
}

// status N COMMAND... is exec for a command that must exit with N.
func status(ts *testscript.TestScript, _ bool, args []string) {
	err, got := ts.Exec(args[1], args[2:]...), 0
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got, err = exit.ExitCode(), nil
	}
	if ts.Check(err); strconv.Itoa(got) != args[0] {
		ts.Fatalf("the exit status is %d, not %s", got, args[0])
	}
}

// snapshot NAME remembers the names, modes and bytes below the current folder.
func snapshot(ts *testscript.TestScript, _ bool, args []string) { ts.Setenv("tree_"+args[0], tree(ts)) }

// unchanged NAME compares them with a snapshot.
func unchanged(ts *testscript.TestScript, _ bool, args []string) {
	if then, now := ts.Getenv("tree_"+args[0]), tree(ts); then != now {
		ts.Fatalf("the tree was\n%s\nand is\n%s", then, now)
	}
}

func tree(ts *testscript.TestScript) (list string) {
	root := os.DirFS(ts.MkAbs("."))
	ts.Check(fs.WalkDir(root, ".", func(name string, d fs.DirEntry, err error) error {
		if err != nil || name == ".tmp" {
			return fs.SkipDir
		}
		info, err := d.Info()
		text, _ := fs.ReadFile(root, name) // a folder has none
		list += fmt.Sprintf("%s %v %.6x\n", name, info.Mode(), sha256.Sum256(text))
		return err
	}))
	return list
}

// profile FILE TYPE SAMPLE... writes a profile. A sample is a value and then frames,
// each as FUNCTION:FILE:START:LINE.
func writeProfile(ts *testscript.TestScript, _ bool, args []string) {
	number := func(text string) int64 {
		n, err := strconv.ParseInt(text, 10, 64)
		ts.Check(err)
		return n
	}
	p := &profile.Profile{SampleType: []*profile.ValueType{{Type: args[1], Unit: "nanoseconds"}}}
	for _, text := range args[2:] {
		fields := strings.Fields(text)
		s := &profile.Sample{Value: []int64{number(fields[0])}}
		for _, frame := range fields[1:] {
			parts, id := strings.Split(frame, ":"), uint64(len(p.Function)+1)
			fn := &profile.Function{ID: id, Name: parts[0], Filename: parts[1], StartLine: number(parts[2])}
			location := &profile.Location{ID: id, Line: []profile.Line{{Function: fn, Line: number(parts[3])}}}
			p.Function, p.Location, s.Location = append(p.Function, fn), append(p.Location, location), append(s.Location, location)
		}
		p.Sample = append(p.Sample, s)
	}
	f, err := os.Create(ts.MkAbs(args[0]))
	ts.Check(err)
	ts.Check(errors.Join(p.Write(f), f.Close()))
}
