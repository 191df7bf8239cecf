package hunt

import (
	"flag"
	"fmt"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/detpar/detpar/internal/hunt/gen"
	"github.com/detpar/detpar/internal/plan"
)

var (
	sites = flag.Int("sites", 100, "how many sites to generate")
	seed  = flag.Int("seed", 1, "the seed of the first site; the others follow")
)

const (
	perBuild = 500
	perStyle = 50 // consecutive seeds in a short run have one language version
)

// A style is what all cases of a build have in common.
type style struct {
	version string
	barrier plan.Barrier
}

var styles = []style{{"1.24", plan.SummaryBarrier}, {"1.16", plan.SummaryBarrier}, {"1.23", plan.ChainBarrier}, {"1.21", plan.SummaryBarrier}}

func styleOf(seed int) style { return styles[(seed-1)/perStyle%len(styles)] }

func TestGenerated(t *testing.T) {
	require.Positive(t, *seed, "to rapid, 0 asks for a random seed")
	var (
		mu                           sync.Mutex
		total, parallel, near, first int
	)
	t.Run("builds", func(t *testing.T) {
		for _, seeds := range builds(*seed, *sites) {
			t.Run(strconv.Itoa(seeds[0]), func(t *testing.T) {
				t.Parallel()
				s, cases := styleOf(seeds[0]), []gen.Case(nil)
				for _, seed := range seeds {
					cases = append(cases, gen.Cases(s.version).Example(seed))
				}
				trial := newTrial(t, s, cases)
				require.NoError(t, trial.run())

				mu.Lock()
				defer mu.Unlock()
				for _, i := range trial.failed() {
					t.Errorf("-seed %d -sites 1, in %s: %s\n%v", seeds[i], trial.path(trial.File(i)), trial.findings[i], cases[i])
					first = seeds[i]
				}
				total, parallel = total+len(cases), parallel+trial.parallel
				for _, c := range cases {
					if c.NearMiss {
						near++
					}
				}
			})
		}
	})
	t.Logf("%d sites: %d ran in parallel, %d are near misses", total, parallel, near)
	if total >= 100 {
		assert.GreaterOrEqual(t, 3*parallel, total, "a third must run in parallel")
		assert.GreaterOrEqual(t, 5*near, total, "a fifth must be near misses")
	}
	if first != 0 && flag.Lookup("rapid.shrinktime").Value.String() != "0s" {
		t.Run("shrunk", func(t *testing.T) { shrink(t, first) })
	}
}

// builds groups seeds by style.
func builds(first, n int) (groups [][]int) {
	open := map[style]int{}
	for seed := first; seed < first+n; seed++ {
		at, ok := open[styleOf(seed)]
		if !ok || len(groups[at]) == perBuild {
			at, groups = len(groups), append(groups, nil)
			open[styleOf(seed)] = at
		}
		groups[at] = append(groups[at], seed)
	}
	return groups
}

func newTrial(t *testing.T, s style, cases []gen.Case) *trial {
	m := newModule(t, "generated", s.version)
	legs := []leg{plainLeg}
	if hasRaceDetector(t) {
		legs = append(legs, raceLeg)
	}
	if *slow && canFuse(t) {
		legs = append(legs, fusedLeg)
	}
	return &trial{module: m, Program: gen.Program{Module: modulePath, Version: s.version, Cases: cases}, barrier: s.barrier, legs: legs}
}

// canFuse reports whether this processor runs what GOAMD64=v3 builds.
func canFuse(t *testing.T) bool {
	if runtime.GOARCH != "amd64" {
		return false
	}
	m := newModule(t, "probe", "1.16").with(fusedLeg.env...)
	require.NoError(t, m.write("main.go", []byte("package main\n\nfunc main() {}\n")))
	out, err := m.goCommand("run", ".")
	require.True(t, err == nil || strings.Contains(out, "v3 microarchitecture"), err)
	return err == nil
}

// shrink has rapid draw a failing case again, and cut it down for as long as -rapid.shrinktime allows.
func shrink(t *testing.T, seed int) {
	for name, value := range map[string]string{"seed": fmt.Sprint(seed), "checks": "1", "nofailfile": "true"} {
		require.NoError(t, flag.Set("rapid."+name, value))
	}
	s := styleOf(seed)
	rapid.Check(quiet{t}, func(rt *rapid.T) {
		c := gen.Cases(s.version).Draw(rt, "case")
		trial := newTrial(t, s, []gen.Case{c})
		require.NoError(rt, trial.run())
		if trial.findings[0] != "" {
			rt.Logf("%s\n%v", trial.findings[0], c)
			rt.Fatal("the rewrite differs")
		}
	})
}

// quiet leaves out rapid's log of each draw.
type quiet struct{ *testing.T }

func (q quiet) Logf(format string, args ...any) {
	if !strings.HasPrefix(format, "[rapid] draw") {
		q.T.Logf(format, args...)
	}
}
