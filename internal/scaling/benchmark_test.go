//go:build unix

package scaling

import (
	"runtime"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// BenchmarkGrowth reports what ten times the size costs, in CPU time and in allocated bytes.
func BenchmarkGrowth(b *testing.B) {
	for _, a := range axes() {
		b.Run(a.name, func(b *testing.B) {
			small, large := compile(b, a.write(a.n)), compile(b, a.write(10*a.n))
			var times, bytes [2]float64
			measure := func(i int, p program) {
				runtime.GC()
				start := cpuSeconds(b)
				allocated, planned := p.allocated(b)
				times[i], bytes[i] = times[i]+cpuSeconds(b)-start, bytes[i]+allocated
				require.Equal(b, a.verdict, verdict(b, planned))
			}
			const repeats = 3 // of the small one, whose time is noisier
			for b.Loop() {
				for range repeats {
					measure(0, small)
				}
				measure(1, large)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(1000*times[1]/float64(b.N), "large-ms")
			b.ReportMetric(repeats*times[1]/times[0], "time-ratio")
			b.ReportMetric(repeats*bytes[1]/bytes[0], "bytes-ratio")
		})
	}
}

func cpuSeconds(b *testing.B) float64 {
	var usage syscall.Rusage
	require.NoError(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
}
