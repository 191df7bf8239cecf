package detpar

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/detpar/detpar/internal/forecast"
)

func TestTheModelCutsAsTheRuntimeDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		work, cores := float64(rapid.Int64Range(1, 1e11).Draw(t, "work")), rapid.IntRange(2, 200).Draw(t, "cores")
		for _, series := range []bool{false, true} {
			assert.Equal(t, crew(work, cores, series), forecast.Crew(work, cores, series))
		}
		assert.Equal(t, taskSpan(work, cores), forecast.TaskSpan(work, cores))
	})
}

// A sleep takes at least as long as it was asked to, so these bounds hold on any machine.
func TestEveryKindRecordsItsStages(t *testing.T) {
	const n, nap = 12, time.Millisecond
	for _, k := range allKinds {
		t.Run(k.name, func(t *testing.T) {
			file := filepath.Join(t.TempDir(), "times")
			r := &rig{kind: k, config: config{mode: modeForce, workers: 4, times: file}}
			r.run(job{n: n, work: func(int) { time.Sleep(2 * nap) }, emit: func(int) { time.Sleep(nap) }})
			text, err := os.ReadFile(file)
			require.NoError(t, err)
			recorded, err := forecast.Parse(text)
			require.NoError(t, err)

			sum := recorded.Outermost().Totals()
			assert.GreaterOrEqual(t, sum.Work-sum.Ordered, float64(2*n*nap))
			if k.name != eachKind.name {
				assert.GreaterOrEqual(t, sum.Ordered, float64(n*nap))
				assert.GreaterOrEqual(t, sum.Span, float64(n*nap))
			}
			assert.Less(t, sum.Span, sum.Work)
			assert.Zero(t, times.active.Load())
		})
	}
}

func TestShortExecutionsAreSampled(t *testing.T) {
	c := &config{times: filepath.Join(t.TempDir(), "times")}
	for range 4 {
		newTiming(c, time.Now()).end(c, c.times, "loop", false)
	}
	times.unwritten[c.times] += sampleEvery
	newTiming(c, time.Now()).end(c, c.times, "loop", false)
	text, err := os.ReadFile(c.times)
	require.NoError(t, err)
	assert.GreaterOrEqual(t, strings.Count(string(text), "\n"), 2)
	assert.Zero(t, times.unwritten[c.times])
}
