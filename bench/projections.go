package main

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"

	"github.com/detpar/detpar/internal/forecast"
)

// projections replays each workload's tasks, and gives speed-ups over its sequential time. The
// model is checked twice: against the run that it replays, and against the speed-up of other runs.
func projections(l *lab) (*table, error) {
	workloads, err := l.measured()
	if err != nil {
		return nil, err
	}
	here := runtime.GOMAXPROCS(0)
	t := newTable(1, "Workload", "Model's time over the run's", fmt.Sprint("Measured, ", here, " cores"), fmt.Sprint("Model, ", here),
		"Projected, 8", "Projected, 64", "Ordered share", "Ceiling")
	for _, w := range workloads {
		var best replay
		for round := range min(l.runs, 9) {
			if r, err := l.record(w, round); err != nil {
				return nil, err
			} else if round == 0 || r.wall < best.wall {
				best = r
			}
		}
		many := func(wall float64) string {
			return fmt.Sprintf("%.*f", min(1, int(10*wall/w.before.Wall)), w.before.Wall/wall)
		}
		t.add("`"+w.name+"`", ratio(best.on(here)/best.wall), ratio(w.before.Wall/w.after.Wall), ratio(w.before.Wall/best.on(here)),
			many(best.on(8)), many(best.on(64)),
			fmt.Sprintf("%.1f%%", 100*(best.outside+best.Ordered)/(best.outside+best.Work)), many(best.outside+best.Span))
	}
	return t, nil
}

// A replay is one recorded run of a kernel.
type replay struct {
	forecast.Totals
	times         forecast.Times
	wall, outside float64 // all of its time, and that in no site
}

func (r replay) on(cores int) float64 { return r.outside + r.times.Wall(cores) }

func (l *lab) record(w *workload, round int) (replay, error) {
	file := filepath.Join(l.dir, fmt.Sprint(w.name, round, ".times"))
	_, r, err := l.once(w.rewritten.with("DETPAR_TIMES="+file), round)
	if err != nil {
		return replay{}, err
	}
	text, err := os.ReadFile(file)
	if err != nil && !os.IsNotExist(err) { // as when nothing was split
		return replay{}, err
	}
	times, err := forecast.Parse(text)
	times = times.Outermost()
	sum := times.Totals()
	return replay{sum, times, r.Wall, max(r.Wall-sum.Wall, 0)}, err
}
