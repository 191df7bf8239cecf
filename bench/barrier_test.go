package bench

import (
	"fmt"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/detpar/detpar/runtime/chain"
	"github.com/detpar/detpar/runtime/flag"
	"github.com/detpar/detpar/runtime/forward"
	"github.com/detpar/detpar/runtime/summary"
)

// The sides are written out, since a generic one would call through a dictionary.
func BenchmarkUncontended(b *testing.B) {
	channel := func(n int) {
		for range n {
			c := make(chan struct{})
			close(c)
			<-c
		}
	}
	against := func(name string, ours side) {
		b.Run(name, func(b *testing.B) { versus(b, ours, 500_000, "channel", channel, 500_000) })
	}
	against("summary", func(n int) {
		end := summary.New()
		for range n {
			l := end.Extend()
			l.Signal()
			l.Wait()
		}
	})
	against("chain", func(n int) {
		end := chain.New()
		for range n {
			l := end.Extend()
			l.Signal()
			l.Wait()
		}
	})
	against("flag", func(n int) {
		for range n {
			l := flag.New()
			l.Signal()
			l.Wait()
		}
	})
}

// BenchmarkWaitBehind times the first waits on a chain that is all signalled.
func BenchmarkWaitBehind(b *testing.B) {
	for _, grown := range []string{"end", "front"} {
		for _, from := range []string{"end", "front"} {
			for n := 10; n <= 1_000_000; n *= 10 {
				b.Run(fmt.Sprintf("grown=%s/signalled-from=%s/links=%d", grown, from, n), func(b *testing.B) {
					var tree, list []float64
					for b.Loop() {
						tree = append(tree, waitBehind(summary.New, n, grown == "front", from == "front"))
						list = append(list, waitBehind(chain.New, n, grown == "front", from == "front"))
					}
					report(b, median(tree), "summary-ns")
					report(b, median(list), "chain-ns")
				})
			}
		}
	}
}

// waitBehind returns the time to wait on the newest link, which lies deepest in a
// tree, and then on the last, which has most before it. That includes reading the clock.
func waitBehind[L forward.Link[L]](newLink func() L, n int, grownAtFront, signalledFromFront bool) float64 {
	last, warm := newLink(), forward.New(newLink).Last()
	links, newest := make([]L, 0, n+1), last
	for range n {
		if grownAtFront {
			newest = newest.Extend()
		} else {
			newest = last.Extend()
		}
		links = append(links, newest)
	}
	if grownAtFront {
		slices.Reverse(links)
	}
	if links = append(links, last); !signalledFromFront {
		slices.Reverse(links)
	}
	for _, l := range links {
		l.Signal()
	}
	timeWaits(warm, warm) // building a long chain has put the code out of the caches
	return timeWaits(newest, last)
}

func timeWaits[L forward.Link[L]](first, second L) float64 {
	start := time.Now()
	first.Wait()
	second.Wait()
	return float64(time.Since(start))
}

// BenchmarkLiveMemory passes ten million links through a forward chain, a thousand
// at a time, and reports the most that was ever added to the live heap.
func BenchmarkLiveMemory(b *testing.B) {
	for _, waits := range []bool{true, false} {
		b.Run(fmt.Sprint("waits=", waits), func(b *testing.B) {
			var tree, list float64
			for b.Loop() {
				tree, list = max(tree, peakLive(summary.New, waits)), max(list, peakLive(chain.New, waits))
			}
			report(b, tree/1024, "summary-KiB")
			report(b, list/1024, "chain-KiB")
		})
	}
}

func peakLive[L forward.Link[L]](newLink func() L, waits bool) (peak float64) {
	const links, window = 10_000_000, 1000
	live := func() float64 {
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		return float64(m.HeapAlloc)
	}
	before, c := live(), forward.New(newLink)
	open := make([]struct{ earlier, own L }, window)
	for i := range links {
		p := &open[i%window]
		if i >= window {
			if waits {
				p.earlier.Wait()
			}
			p.own.Signal()
		}
		if p.earlier, p.own = c.Next(); (i+1)%(links/20) == 0 {
			peak = max(peak, live()-before)
		}
	}
	return peak
}
