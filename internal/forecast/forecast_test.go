package forecast

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const ms = 1_000_000

// tasks returns a line of n rows, each for 100 iterations whose stages take some times.
func tasks(kind string, n int, stages ...int) string {
	line := fmt.Sprintf(`"a b.go:1" %s false false 1000 0 1000`, kind)
	for i := range n {
		line += fmt.Sprintf(" | %d 100 %s", 100*i, strings.Trim(fmt.Sprint(stages), "[]"))
	}
	return line + "\n"
}

// fan returns a line for a function that starts n calls like row, and joins them.
func fan(n int, row string) string {
	var starts, joins string
	for i := range n {
		starts, joins = starts+fmt.Sprint(" ", started, " ", i+1), joins+fmt.Sprint(" ", joined, " ", i+1)
	}
	return `"a b.go:1" calls false false 1000 0 1000 |` + starts + joins + strings.Repeat(" | "+row, n) + "\n"
}

func TestKnownShapes(t *testing.T) {
	for name, tc := range map[string]struct {
		text                             string
		ordered, ceiling, on2, on8, on64 float64
	}{
		"independent":           {tasks(loop, 1000, 0, ms, 0), 0, 100_000, 2, 8, 63},
		"a tenth in order":      {tasks(loop, 1000, 0, 9*ms/10, ms/10), 0.1, 10, 2, 8, 10},
		"two ordered stages":    {tasks(pipe, 1000, ms/10, 8*ms/10, ms/10), 0.2, 10, 2, 8, 10},
		"too little for more":   {tasks(loop, 1, 0, ms/10, 0), 0, 100, 1.3, 1.3, 1.3},
		"files, 16 at a time":   {tasks(items, 100, 0, 100*ms, 0), 0, 10_000, 2, 8, 16},
		"four calls":            {fan(4, "0 100000000 5 0"), 0, 4, 2, 4, 4},
		"calls that then wait":  {fan(400, "0 3000000 4 0 0 1000000 5 0"), 0.25, 4, 2, 4, 4},
		"calls that wait first": {fan(8, "4 0 0 10000000 5 0"), 1, 1, 1, 1, 1},
	} {
		t.Run(name, func(t *testing.T) {
			all, err := Parse([]byte(tc.text))
			require.NoError(t, err)
			times := all.Outermost()
			sum := times.Totals()
			assert.InDelta(t, tc.ordered, sum.Ordered/sum.Work, 0.001)
			got := []float64{sum.Work / sum.Span, sum.Work / times.Wall(2), sum.Work / times.Wall(8), sum.Work / times.Wall(64)}
			assert.InEpsilonSlice(t, []float64{tc.ceiling, tc.on2, tc.on8, tc.on64}, got, 0.05, "%v", got)
		})
	}
}

func TestLinesAreWeighedAndChosen(t *testing.T) {
	all, err := Parse([]byte(`"a" loop false false 100 10 300 | 0 1 0 50 20
"b \"|\"" loop true false 100 0 100 | 0 1 0 7 0
"a" pipe false false 5 5 5
"a" loop false fal`))
	require.NoError(t, err)
	assert.Equal(t, Totals{Wall: 300, Work: 240, Ordered: 90, Span: 240}, all.Outermost().Totals())
	assert.Equal(t, 7.0, all.Of(func(site string) bool { return site == `b "|"` }).Totals().Work)
}

func TestABadLineIsNamed(t *testing.T) {
	for _, line := range []string{
		`a loop false false 1 0 1`, `"a" fold false false 1 0 1`, `"a" loop false false 0 0 1`, `"a" loop false false 1 0 1 | 0 0 0 1 0`,
		`"a" loop false false 1 0 1 | 0 1 0 1 0 | 1 1 0 1`, `"a" loop false false 1 0 1 | 0 1 0 x 0`, `"a" calls false false 1 0 1 | 1 1`,
	} {
		_, err := Parse([]byte(tasks(loop, 1, 0, 1, 0) + line + "\n"))
		assert.ErrorContains(t, err, "line 2", line)
	}
}
