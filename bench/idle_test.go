//go:build unix

package bench

import (
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/detpar/detpar/runtime/chain"
	"github.com/detpar/detpar/runtime/flag"
	"github.com/detpar/detpar/runtime/summary"
)

type link interface {
	Signal()
	Wait()
}

type channel chan struct{}

func (c channel) Signal() { close(c) }
func (c channel) Wait()   { <-c }

// BenchmarkBlockedWaiters reports the processor time that the whole process uses
// while 100 goroutines wait, in microseconds for each second.
func BenchmarkBlockedWaiters(b *testing.B) {
	used := map[string][]float64{}
	for b.Loop() {
		for range 5 {
			for name, l := range map[string]link{"summary": summary.New(), "chain": chain.New(), "flag": flag.New(), "channel": make(channel)} {
				used[name] = append(used[name], idleCost(b, l))
			}
		}
	}
	for name, samples := range used {
		report(b, median(samples), name+"-µs/s")
	}
}

func idleCost(b *testing.B, l link) float64 {
	const settle, span = 20 * time.Millisecond, 500 * time.Millisecond
	var waiters sync.WaitGroup
	for range 100 {
		waiters.Go(l.Wait)
	}
	time.Sleep(settle)
	before := processorTime(b)
	time.Sleep(span)
	used := processorTime(b) - before
	l.Signal()
	waiters.Wait()
	return float64(used.Microseconds()) / span.Seconds()
}

func processorTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
