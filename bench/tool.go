package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"
)

// toolCosts times the tool on fresh copies of a module. The go command caches by folder, so
// each copy is cold and its dependencies are not.
func toolCosts(l *lab) (*table, error) {
	steps := []struct {
		label string // of those that are timed
		line  []string
	}{
		{"`go vet ./...`, cold", []string{"go", "vet", "./..."}},
		{"", []string{"go", "build", "./..."}},
		{"`go build ./...`, nothing changed", []string{"go", "build", "./..."}},
		{"", []string{l.tool(), "build", "./..."}},
		{"`detpar build ./...`, nothing changed", []string{l.tool(), "build", "./..."}},
		{"`detpar explain ./...`", []string{l.tool(), "explain", "./..."}},
		{"`detpar rewrite ./...`, cold", []string{l.tool(), "rewrite", "./..."}},
	}
	if _, err := command(l.module, "go", "vet", "./..."); err != nil {
		return nil, err
	}
	times, peaks, lines := make([][]float64, len(steps)), make([]int64, len(steps)), 0
	for round := range min(l.runs, 3) {
		for i, step := range steps {
			dir := filepath.Join(l.dir, fmt.Sprint("module", round, i == len(steps)-1))
			if _, err := os.Stat(dir); err != nil {
				if lines, err = copyModule(l.module, dir); err != nil {
					return nil, err
				}
			}
			start := time.Now()
			state, err := command(dir, step.line[0], step.line[1:]...)
			if err != nil {
				return nil, err
			}
			times[i], peaks[i] = append(times[i], float64(time.Since(start))), max(peaks[i], state.SysUsage().(*syscall.Rusage).Maxrss)
		}
	}
	t := newTable(1, fmt.Sprintf("On %d thousand lines", (lines+500)/1000), "Time", "Largest process, MiB")
	for i, step := range steps {
		if step.label != "" {
			t.add(step.label, span(median(times[i])), fmt.Sprint(peaks[i]/1024))
		}
	}
	return t, nil
}

// copyModule returns the lines of Go that it has copied. It leaves out test data and other modules.
func copyModule(from, to string) (lines int, err error) {
	err = fs.WalkDir(os.DirFS(from), ".", func(name string, d fs.DirEntry, err error) error {
		if err != nil {
			return err
		} else if d.IsDir() {
			if _, err := os.Stat(filepath.Join(from, name, "go.mod")); name != "." && (err == nil || d.Name() == "testdata" || d.Name()[0] == '.') {
				return fs.SkipDir
			}
			return os.MkdirAll(filepath.Join(to, name), 0o777)
		} else if !d.Type().IsRegular() {
			return nil
		}
		text, err := os.ReadFile(filepath.Join(from, name))
		if err != nil {
			return err
		} else if strings.HasSuffix(name, ".go") {
			lines += bytes.Count(text, []byte("\n"))
		}
		return os.WriteFile(filepath.Join(to, name), text, 0o666)
	})
	return lines, err
}
