package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"golang.org/x/tools/txtar"
)

// A workload is a whole program, with a manually parallelised version of its kernel.
type workload struct {
	name      string
	small     bool // there is nothing to gain, so it is left out of the means
	rewritten side

	before, after, manual reading
	beforeOne, afterOne   reading // on one core
}

// measured times the workloads, the first time that it is called.
func (l *lab) measured() ([]*workload, error) {
	if l.workloads != nil {
		return l.workloads, nil
	}
	files, err := filepath.Glob("testdata/workloads/*.txtar")
	for _, file := range files {
		if w := (&workload{name: strings.TrimSuffix(filepath.Base(file), ".txtar")}); strings.Contains(w.name, l.only) {
			if err := w.measure(l, file); err != nil {
				return nil, fmt.Errorf("%s: %w", w.name, err)
			}
			l.workloads = append(l.workloads, w)
		}
	}
	if err == nil && l.workloads == nil {
		err = fmt.Errorf("no workload matches %q", l.only)
	}
	return l.workloads, err
}

func (w *workload) measure(l *lab, file string) error {
	archive, err := txtar.ParseFile(file)
	if err != nil {
		return err
	}
	w.small = strings.Contains(string(archive.Comment), "shape: small")
	dir := filepath.Join(l.dir, w.name)
	if err := unpack(archive, dir); err != nil {
		return err
	}
	var original, manual side
	if original.program, err = l.build("go", dir, w.name+"-original"); err != nil {
		return err
	}
	if w.rewritten.program, err = l.build(l.tool(), dir, w.name+"-rewritten"); err != nil {
		return err
	}
	if err := os.Rename(filepath.Join(dir, "manual", "kernel.go"), filepath.Join(dir, "kernel.go")); err != nil {
		return err
	}
	if manual.program, err = l.build("go", dir, w.name+"-manual"); err != nil {
		return err
	}
	r, err := l.compare(original, w.rewritten, manual, original.with("GOMAXPROCS=1"), w.rewritten.with("GOMAXPROCS=1"))
	if err == nil {
		w.before, w.after, w.manual, w.beforeOne, w.afterOne = r[0], r[1], r[2], r[3], r[4]
	}
	return err
}

func unpack(archive *txtar.Archive, dir string) error {
	meter, err := os.ReadFile("kernels/meter.go")
	if err != nil {
		return err
	}
	archive.Files = append(archive.Files, txtar.File{Name: "meter.go", Data: meter}, txtar.File{Name: "go.mod", Data: []byte("module workload\n\ngo 1.24\n")})
	files, err := txtar.FS(archive)
	if err != nil {
		return err
	}
	return os.CopyFS(dir, files)
}

func workloadSpeeds(l *lab) (*table, error) {
	workloads, err := l.measured()
	if err != nil {
		return nil, err
	}
	t := newTable(1, "Workload", "Sequential", "detpar", "Manual", "detpar over manual", "On one core")
	var bars []bar
	mean := bar{Name: "geometric mean", Ours: 1, Manual: 1}
	for _, w := range workloads {
		b := bar{w.name, w.before.Wall / w.after.Wall, w.before.Wall / w.manual.Wall}
		t.add("`"+w.name+"`", span(w.before.Wall), ratio(b.Ours), ratio(b.Manual), ratio(b.Ours/b.Manual), ratio(w.beforeOne.Wall/w.afterOne.Wall))
		if !w.small {
			bars, mean.Ours, mean.Manual = append(bars, b), mean.Ours*b.Ours, mean.Manual*b.Manual
		}
	}
	if n := float64(len(bars)); n > 0 {
		mean.Ours, mean.Manual = math.Pow(mean.Ours, 1/n), math.Pow(mean.Manual, 1/n)
		t.add(fmt.Sprintf("geometric mean of the %d heavy ones", len(bars)), "", ratio(mean.Ours), ratio(mean.Manual), ratio(mean.Ours/mean.Manual), "")
		bars = append(bars, mean)
	}
	return t, drawChart(l.chart, runtime.GOMAXPROCS(0), bars)
}

func workloadCosts(l *lab) (*table, error) {
	workloads, err := l.measured()
	if err != nil {
		return nil, err
	}
	t := newTable(1, "Workload", "Processor time", "Manual", "Idle afterwards, ms/s", "Peak memory, MiB", "Extra", "Manual")
	for _, w := range workloads {
		_, idle, err := l.once(w.rewritten.with("BENCH_IDLE=1s"), 0)
		if err != nil {
			return nil, err
		}
		extra := func(r reading) string { return fmt.Sprintf("%+.1f", (r.PeakKiB-w.before.PeakKiB)/1024) }
		t.add("`"+w.name+"`", ratio(w.after.CPU/w.before.CPU), ratio(w.manual.CPU/w.before.CPU), fmt.Sprintf("%.1f", idle.Idle/1e6),
			fmt.Sprintf("%.1f", w.before.PeakKiB/1024), extra(w.after), extra(w.manual))
	}
	return t, nil
}
