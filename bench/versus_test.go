package bench

import (
	"slices"
	"testing"
	"time"
)

// A side does n items of work.
type side func(n int)

// versus runs two sides by turns, so that noise hits both. It reports the median
// time of an item on each, and the median ratio of ours to theirs.
func versus(b *testing.B, ours side, n int, peer string, theirs side, m int) {
	perItem := func(run side, n int) float64 {
		start := time.Now()
		run(n)
		return float64(time.Since(start)) / float64(n)
	}
	var we, they, ratios []float64
	for b.Loop() {
		x, y := perItem(ours, n), perItem(theirs, m)
		we, they, ratios = append(we, x), append(they, y), append(ratios, x/y)
	}
	report(b, median(we), "ns/item")
	report(b, median(they), peer+"-ns/item")
	report(b, median(ratios), "of-"+peer)
}

// report gives a metric in place of the time of a whole round, which means nothing.
func report(b *testing.B, value float64, unit string) {
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(value, unit)
}

func median(xs []float64) float64 { return slices.Sorted(slices.Values(xs))[len(xs)/2] }
