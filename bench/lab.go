package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// mostLayouts is how many times a program is linked. Where a function lands can move its speed
// by several percent.
const mostLayouts = 5

// A lab builds and times programs, and keeps what several tables need.
type lab struct {
	dir          string
	runs         int
	only, module string
	chart        string

	original, rewritten program // the kernels
	workloads           []*workload
}

func (l *lab) tool() string { return filepath.Join(l.dir, "detpar") }

// A program is its binaries, one for each layout.
type program []string

// build links a package with go, or with the tool.
func (l *lab) build(with, dir, name string) (p program, err error) {
	for i := range min(l.runs, mostLayouts) {
		p = append(p, filepath.Join(l.dir, fmt.Sprint(name, i)))
		if _, err := command(dir, with, "build", fmt.Sprint("-ldflags=-w -randlayout=", 1+rand.IntN(1<<30)), "-o", p[i], "."); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// A side is one way to get some output.
type side struct {
	program program
	args    []string
	env     []string
}

func (s side) with(env ...string) side { return side{s.program, s.args, slices.Concat(s.env, env)} }

// A reading is what the meter in a program reports. Times are in nanoseconds.
type reading struct{ Wall, CPU, Allocs, PeakKiB, Idle float64 }

// compare runs the sides by turns, each time in a new process, and checks that their output is the same.
func (l *lab) compare(sides ...side) ([]reading, error) {
	all := make([][]reading, len(sides))
	var want []byte
	for round := range l.runs {
		for i, s := range sides {
			output, r, err := l.once(s, round)
			if err != nil {
				return nil, err
			} else if round+i == 0 {
				want = output
			} else if !bytes.Equal(output, want) {
				return nil, fmt.Errorf("the output of %s %s differs", filepath.Base(s.program[0]), strings.Join(s.args, " "))
			}
			all[i] = append(all[i], r)
		}
	}
	means := make([]reading, len(sides))
	for i, readings := range all {
		means[i] = fastest(readings)
	}
	return means, nil
}

// fastest returns the mean of the fastest third, since a busy neighbour can only add time.
func fastest(readings []reading) (mean reading) {
	slices.SortFunc(readings, func(a, b reading) int { return cmp.Compare(a.Wall, b.Wall) })
	best := readings[:max(len(readings)/3, 1)]
	n := float64(len(best))
	for _, r := range best {
		mean = reading{mean.Wall + r.Wall/n, mean.CPU + r.CPU/n, mean.Allocs + r.Allocs/n, mean.PeakKiB + r.PeakKiB/n, mean.Idle + r.Idle/n}
	}
	return mean
}

func (l *lab) once(s side, round int) (output []byte, r reading, err error) {
	// Not a pipe, whose reader would take a core.
	file, err := os.Create(filepath.Join(l.dir, "stdout"))
	if err != nil {
		return nil, r, err
	}
	defer func() { _ = file.Close() }() // only the child wrote to it
	var stderr bytes.Buffer
	cmd := exec.Command(s.program[round%len(s.program)], s.args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = l.dir, file, &stderr
	cmd.Env = slices.Concat(os.Environ(), []string{"DETPAR=auto"}, s.env)
	if err = cmd.Run(); err == nil {
		err = json.Unmarshal(stderr.Bytes(), &r)
	}
	if err != nil {
		return nil, r, fmt.Errorf("%s: %w\n%s", cmd, err, stderr.Bytes())
	}
	output, err = os.ReadFile(file.Name())
	return output, r, err
}

func command(dir, name string, args ...string) (*os.ProcessState, error) {
	var stderr bytes.Buffer
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	if err := cmd.Run(); err != nil {
		return nil, fmt.Errorf("%s: %w\n%s", cmd, err, stderr.Bytes())
	}
	return cmd.ProcessState, nil
}

func median(xs []float64) float64 { return slices.Sorted(slices.Values(xs))[len(xs)/2] }
