package hunt

import (
	"encoding/json"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var mutate = flag.Bool("mutants", false, "also run the tests against detpar with each safety rule switched off")

// A mutant is an edit that switches off one rule, and a test that must then fail.
type mutant struct {
	rule, file, from, to string
	caughtBy             []string // arguments of go test
}

var generated = []string{"./internal/hunt", "-run=^TestGenerated$", "-rapid.shrinktime=0s"}

func golden(name string) []string { return []string{".", "-run=^TestGolden$/^" + name + "$"} }

func slowTest(name string) []string { return []string{".", "-run=^TestSlow" + name + "$", "-slow"} }

const planner = "analysis/internal/sites/"

var mutants = []mutant{
	{"the overlap guard", "runtime/overlap.go", "if separate(a, b, false) {", "if true {", generated},
	{"undo", "runtime/task.go", "t.saved[i].restore(k)", "_ = i", golden("exits")},
	{"the wait of an ordered stage", "runtime/chain.go", "u.task.await(u.earlier)", "", generated},
	{"the wait of a call", "runtime/strand.go", "s.bag.await(earlier)", "", generated},
	{"copying scratch back", "runtime/scratch.go", "func (l *Loop) keep(w workspace) {", "func (l *Loop) keep(w workspace) {\nw = nil", golden("scratch")},
	{"putting a reader back", "runtime/gate.go", "func (m *marks) restore(k int) {", "func (m *marks) restore(k int) {\nif k >= 0 {\nreturn\n}", golden("pipes")},
	{"reading a file again", "runtime/files.go", "case later.cancelled || ", "case true || ", golden("files")},
	{"the guard on types", "runtime/dynamic.go", "return reflect.TypeOf(t).Elem() == v.Elem().Type()", "return true", []string{"./runtime", "-run=^TestHolds$"}},
	{"the guard on extents", "runtime/extent.go", "if (a.write || b.write) && ", "if false && ", golden("recursion")},
	{"polling", "runtime/ahead.go", "if t.cancelled.Load() {", "if false {", golden("exits")},
	{"the check on fusing", planner + "fuse.go", "if level > s.loop.Fusing {", "if false {", slowTest("FloatBitsWhenFused")},
	{"shared variables stay in order", planner + "deps.go", "s.pins = append(s.pins, s.variablePin(v, id))", "", generated},
	{"conflicts stay in order", planner + "deps.go", "if !s.giveUp(w, u) && ", "if false && ", generated},
	{"the scratch check", planner + "scratch.go", "if !calm || p.visible && leaves || s.crosses(p, inOrder) || slices", "if _ = calm || leaves; false && slices", golden("scratch")},
	{"early stages leave no trace", planner + "ties.go", "seen := s.seenAfterStop(w); seen == nil {", "seen := s.seenAfterStop(w); true {", generated},
}

const root = "../.."

func (m mutant) apply(t *testing.T) []byte {
	text, err := os.ReadFile(filepath.Join(root, m.file))
	require.NoError(t, err)
	require.Equal(t, 1, strings.Count(string(text), m.from), "%s: %s must hold %q once", m.rule, m.file, m.from)
	return []byte(strings.Replace(string(text), m.from, m.to, 1))
}

// This keeps the list in step with the code between the long runs.
func TestMutantsApply(t *testing.T) {
	for _, m := range mutants {
		m.apply(t)
	}
}

func TestMutantsAreCaught(t *testing.T) {
	need(t, mutate, "mutants")
	project, err := filepath.Abs(root)
	require.NoError(t, err)
	for _, m := range mutants {
		t.Run(m.rule, func(t *testing.T) {
			scratch := module{dir: t.TempDir()}
			overlay, err := json.Marshal(map[string]map[string]string{"Replace": {filepath.Join(project, m.file): scratch.path("mutant.go")}})
			require.NoError(t, err)
			require.NoError(t, scratch.writeAll(map[string][]byte{"mutant.go": m.apply(t), "overlay.json": overlay}))

			out, err := module{dir: project}.goCommand(append([]string{"test", "-vet=off", "-count=1", "-overlay=" + scratch.path("overlay.json")}, m.caughtBy...)...)
			require.Error(t, err, "the test passes")
			// Neither code that does not compile nor a changed golden file shows a wrong result.
			assert.Regexp(t, `differs in the \w+ build|Messages:\s+(it hangs|(auto|force|chaos)\S*/\d|testdata/src)|Should be false`, out)
		})
	}
}
