package main

import (
	"fmt"
	"runtime"
	"time"
)

const (
	ns = time.Nanosecond
	µs = time.Microsecond
	ms = time.Millisecond

	// runTime is about how long one run of a kernel takes. Short runs are less often disturbed.
	runTime = 40 * ms
)

// smallInputs compares calls that cannot gain with the original's.
func smallInputs(l *lab) (*table, error) {
	t := newTable(1, "Loop", "Time", "On one core", "`DETPAR=off`", "Extra allocations a call")
	for _, row := range []struct {
		label, kernel string
		each          time.Duration
	}{
		{"100 ns, cost known", "shade", 100 * ns}, {"100 ns, cost unknown", "fold", 100 * ns},
		{"2 µs, cost known", "shade", 2 * µs}, {"2 µs, cost unknown", "fold", 2 * µs},
	} {
		size, err := l.sized(row.kernel, row.each, 0)
		if err != nil {
			return nil, err
		}
		times := int(runTime / row.each)
		original, rewritten, err := l.kernel(row.kernel, size, times, 0)
		if err != nil {
			return nil, err
		}
		r, err := l.compare(original, rewritten, original.with("GOMAXPROCS=1"), rewritten.with("GOMAXPROCS=1"), rewritten.with("DETPAR=off"))
		if err != nil {
			return nil, err
		}
		t.add(row.label, ratio(r[1].Wall/r[0].Wall), ratio(r[3].Wall/r[2].Wall), ratio(r[4].Wall/r[0].Wall),
			fmt.Sprintf("%.3f", max(r[1].Allocs-r[0].Allocs, 0)/float64(times)))
	}
	return t, nil
}

// sizes finds where a loop breaks even: called again and again, or now and then.
func sizes(l *lab) (*table, error) {
	const gap, leastApart = 1000, 20 * µs // a shorter loop is lost in the cost of timing it
	t := newTable(1, "Loop", "Independent, back to back", "1 ms apart", "Ordered, back to back", "1 ms apart")
	for _, each := range []time.Duration{100 * ns, µs, 10 * µs, 20 * µs, 50 * µs, 100 * µs, 200 * µs, 500 * µs, ms, 10 * ms, 100 * ms} {
		row := []string{span(float64(each))}
		for _, kernel := range []string{"shade", "fold"} {
			size, err := l.sized(kernel, min(each, ms), 0)
			if err != nil {
				return nil, err
			}
			size *= int(max(each/ms, 1))
			for _, gap := range []int{0, gap} {
				if gap > 0 && each < leastApart {
					row = append(row, "")
					continue
				}
				before, after, err := l.speedUp(kernel, size, int(max(runTime/(each+time.Duration(gap)*µs/5), 1)), gap)
				if err != nil {
					return nil, err
				}
				row = append(row, ratio(before.Wall/after.Wall))
			}
		}
		t.add(row...)
	}
	return t, nil
}

// shapes times the loops that are hard to schedule.
func shapes(l *lab) (*table, error) {
	t := newTable(1, "Loop", "Speed-up", "Processor time")
	for _, row := range []struct {
		label, kernel string
		each          time.Duration // 0 if it is not to be sized
		times         int
	}{
		{"50 µs over a slice, in 10,000 time steps", "steps", 50 * µs, 10_000},
		{"50 µs over the rows of a grid, in 10,000 time steps", "gridSteps", 50 * µs, 10_000},
		{"bodies of 100 ns with an ordered tail", "ordered", 100 * ns, 1_000_000},
		{"bodies of 2 µs, of which one in 100 costs 100 times more", "uneven", 4 * µs, 20_000},
		{"2,000 such bodies of 20 µs", "uneven", 40 * µs, 2000},
		{"triangular", "triangle", 0, 12_000},
	} {
		args := []int{row.times}
		if row.each > 0 {
			size, err := l.sized(row.kernel, row.each)
			if err != nil {
				return nil, err
			}
			args = []int{size, row.times}
		}
		before, after, err := l.speedUp(row.kernel, args...)
		if err != nil {
			return nil, err
		}
		t.add(row.label, ratio(before.Wall/after.Wall), ratio(after.CPU/before.CPU))
	}
	return t, nil
}

// libraries gives speed-ups over the sequential loop, for bodies of different sizes.
func libraries(l *lab) (*table, error) {
	t := newTable(1, "Body", "Independent: detpar", "`conc/iter`", "`errgroup`", "Ordered: detpar", "`conc/stream`")
	for each := 10 * ns; each <= ms; each *= 10 {
		size, err := l.sized("independent", each)
		if err != nil {
			return nil, err
		}
		row, items := []string{span(float64(each))}, int(2*runTime/max(each, 250*ns))
		for _, kernels := range [][]string{{"independent", "iter", "errgroup"}, {"ordered", "stream"}} {
			var sides []side
			for i, name := range kernels {
				original, rewritten, err := l.kernel(name, size, items)
				if err != nil {
					return nil, err
				} else if sides = append(sides, original); i == 0 {
					sides = append(sides, rewritten)
				}
			}
			r, err := l.compare(sides...)
			if err != nil {
				return nil, err
			}
			for _, after := range r[1:] {
				row = append(row, ratio(r[0].Wall/after.Wall))
			}
		}
		t.add(row...)
	}
	return t, nil
}

// busyCores gives the throughput of a program whose own goroutines use every core.
func busyCores(l *lab) (*table, error) {
	t := newTable(1, "A request runs", "200 µs, 1 goroutine a core", "16 a core", "2 ms, 1 a core", "16 a core")
	cores := time.Duration(runtime.GOMAXPROCS(0))
	for _, k := range [][2]string{{"an independent loop", "serveFill"}, {"an ordered loop", "serveFold"}, {"a pipe", "serveDraws"}, {"four calls", "serveChains"}} {
		row := []string{k[0]}
		for _, each := range []time.Duration{200 * µs, 2 * ms} {
			size, err := l.sized(k[1], each/cores, 1)
			if err != nil {
				return nil, err
			}
			for _, perCore := range []int{1, 16} {
				before, after, err := l.speedUp(k[1], size, int(2*runTime*cores/each), perCore)
				if err != nil {
					return nil, err
				}
				row = append(row, ratio(before.Wall/after.Wall))
			}
		}
		t.add(row...)
	}
	return t, nil
}
