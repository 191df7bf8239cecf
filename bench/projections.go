package main

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"

	"github.com/detpar/detpar/internal/forecast"
)

// projections replays each workload's tasks. The model's figure for this machine stands beside
// the measured one, which is from other runs.
func projections(l *lab) (*table, error) {
	workloads, err := l.measured()
	if err != nil {
		return nil, err
	}
	here := runtime.GOMAXPROCS(0)
	t := newTable(1, "Workload", "Ordered share", fmt.Sprintf("Measured, %d cores", here), fmt.Sprintf("Model, %d cores", here),
		"Projected, 8", "Projected, 64", "Ceiling")
	for _, w := range workloads {
		columns := make([][]float64, 5)
		for round := range min(l.runs, 5) {
			figures, err := l.project(w, round, here, 8, 64)
			if err != nil {
				return nil, err
			}
			for i, x := range figures {
				columns[i] = append(columns[i], x)
			}
		}
		many := func(i int) string { return fmt.Sprintf("%.*f", min(1, int(10/median(columns[i]))), median(columns[i])) }
		t.add("`"+w.name+"`", fmt.Sprintf("%.1f%%", 100*median(columns[0])), ratio(w.before.Wall/w.after.Wall), ratio(median(columns[1])), many(2), many(3), many(4))
	}
	return t, nil
}

// project returns the ordered share, the speed-up on each number of cores, and the ceiling. What
// the kernel does outside its sites counts as ordered.
func (l *lab) project(w *workload, round int, cores ...int) ([]float64, error) {
	file := filepath.Join(l.dir, fmt.Sprint(w.name, round, ".times"))
	_, r, err := l.once(w.rewritten.with("DETPAR_TIMES="+file), round)
	if err != nil {
		return nil, err
	}
	text, err := os.ReadFile(file)
	if err != nil && !os.IsNotExist(err) { // as when nothing was split
		return nil, err
	}
	times, err := forecast.Parse(text)
	times = times.Outermost()
	sum := times.Totals()
	outside := max(r.Wall-sum.Wall, 0)
	work := outside + sum.Work
	figures := []float64{(outside + sum.Ordered) / work}
	for _, n := range cores {
		figures = append(figures, work/(outside+times.Wall(n)))
	}
	return append(figures, work/(outside+sum.Span)), err
}
