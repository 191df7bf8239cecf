package main

import (
	"fmt"
	"runtime"
	"slices"
	"sync"
	"syscall"
	"time"

	"github.com/detpar/detpar/runtime/chain"
	"github.com/detpar/detpar/runtime/flag"
	"github.com/detpar/detpar/runtime/forward"
	"github.com/detpar/detpar/runtime/summary"
)

// byTurns returns the median of what each function measures, as a row of a table.
func byTurns(runs int, label string, format func(float64) string, sides ...func() float64) []string {
	samples := make([][]float64, len(sides))
	for range runs {
		for i, measure := range sides {
			samples[i] = append(samples[i], measure())
		}
	}
	row := []string{label}
	for _, s := range samples {
		row = append(row, format(median(s)))
	}
	return row
}

func barrierCosts(l *lab) (*table, error) {
	t := newTable(1, "", "`summary`", "`chain`", "`flag`", "A channel")
	t.add(byTurns(l.runs, "making, signalling and waiting for a link, uncontended", span, uncontended()...)...)
	t.add(byTurns(min(l.runs, 5), "processor time of the process while 100 goroutines wait", func(x float64) string { return span(x) + "/s" },
		func() float64 { return idleCost(summary.New()) }, func() float64 { return idleCost(chain.New()) },
		func() float64 { return idleCost(flag.New()) }, func() float64 { return idleCost(make(channel)) })...)
	t.add(append(byTurns(1, "peak live memory while 10⁷ links pass, 1,000 at a time", func(x float64) string { return fmt.Sprintf("%.0f KiB", x/1024) },
		func() float64 { return max(peakLive(summary.New, true), peakLive(summary.New, false)) },
		func() float64 { return max(peakLive(chain.New, true), peakLive(chain.New, false)) }), "", "")...)
	return t, nil
}

// The sides are written out, since a generic one would call through a dictionary.
func uncontended() []func() float64 {
	const n = 500_000
	timed := func(run func()) func() float64 {
		return func() float64 {
			start := time.Now()
			run()
			return float64(time.Since(start)) / n
		}
	}
	return []func() float64{timed(func() {
		end := summary.New()
		for range n {
			l := end.Extend()
			l.Signal()
			l.Wait()
		}
	}), timed(func() {
		end := chain.New()
		for range n {
			l := end.Extend()
			l.Signal()
			l.Wait()
		}
	}), timed(func() {
		for range n {
			l := flag.New()
			l.Signal()
			l.Wait()
		}
	}), timed(func() {
		for range n {
			c := make(chan struct{})
			close(c)
			<-c
		}
	})}
}

type link interface {
	Signal()
	Wait()
}

type channel chan struct{}

func (c channel) Signal() { close(c) }
func (c channel) Wait()   { <-c }

// idleCost returns the nanoseconds of processor time in a second while goroutines wait.
func idleCost(l link) float64 {
	const settle, pause = 20 * ms, 500 * ms
	var waiters sync.WaitGroup
	for range 100 {
		waiters.Go(l.Wait)
	}
	time.Sleep(settle)
	before := processorTime()
	time.Sleep(pause)
	used := processorTime() - before
	l.Signal()
	waiters.Wait()
	return used / pause.Seconds()
}

func processorTime() float64 {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // its arguments are valid
	return float64(usage.Utime.Nano() + usage.Stime.Nano())
}

// waitsBehind times the first waits on a chain that is all signalled.
func waitsBehind(l *lab) (*table, error) {
	t := newTable(3, "Extended at", "Signalled from", "Barrier", "10 links", "10²", "10³", "10⁴", "10⁵", "10⁶")
	for _, grown := range []string{"end", "front"} {
		for _, from := range []string{"end", "front"} {
			tree, list := []string{grown, from, "`summary`"}, []string{"", "", "`chain`"}
			for n := 10; n <= 1_000_000; n *= 10 {
				cells := byTurns(l.runs, "", span,
					func() float64 { return waitBehind(summary.New, n, grown == "front", from == "front") },
					func() float64 { return waitBehind(chain.New, n, grown == "front", from == "front") })
				tree, list = append(tree, cells[1]), append(list, cells[2])
			}
			t.add(tree...)
			t.add(list...)
		}
	}
	return t, nil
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

// peakLive passes links through a forward chain, and returns the most that was ever added to the live heap.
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
