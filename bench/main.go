// Bench measures detpar beside the original code, manually parallelised versions and other
// libraries. It prints the tables of docs/performance.md and draws its chart. It needs Linux.
//
//	go -C bench run . [-update] [-runs N] [TABLE...]
//
// It is a module of its own, so that the libraries are no dependency of the tool.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
)

// A section makes one table.
type section struct {
	name    string
	measure func(*lab) (*table, error)
}

var sections = []section{
	{"tool", toolCosts}, // first, since the peak memory of a child is at least that of its parent
	{"workloads", workloadSpeeds},
	{"costs", workloadCosts},
	{"projections", projections},
	{"small", smallInputs},
	{"sizes", sizes},
	{"shapes", shapes},
	{"libraries", libraries},
	{"busy", busyCores},
	{"calls", callKernels},
	{"pipes", pipeKernels},
	{"barriers", barrierCosts},
	{"waits", waitsBehind},
}

const (
	manual     = "../docs/performance.md"
	savedChart = "../docs/speed.svg"
)

func main() {
	l := &lab{chart: "speed.svg"}
	update := flag.Bool("update", false, "write the tables and the chart into docs")
	flag.IntVar(&l.runs, "runs", 15, "runs of each side of a comparison")
	flag.StringVar(&l.only, "only", "", "run only the workloads whose names contain this")
	flag.StringVar(&l.module, "module", "..", "the module on which the tool is timed")
	flag.Parse()
	if *update {
		l.chart = savedChart
	}
	if err := run(l, flag.Args(), *update); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(l *lab, names []string, update bool) (err error) {
	chosen, err := choose(names)
	if err != nil {
		return err
	} else if l.runs < 1 {
		return errors.New("-runs must be at least 1")
	} else if update && l.only != "" {
		return errors.New("-update needs all the workloads, so it cannot go with -only")
	}
	if l.dir, err = os.MkdirTemp("", "detpar-bench-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(l.dir)) }()
	if _, err := command("..", "go", "build", "-o", l.tool(), "./cmd/detpar"); err != nil {
		return err
	}
	for _, s := range chosen {
		t, err := s.measure(l)
		if err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		if fmt.Printf("%s\n\n%s\n", s.name, t); update {
			if err := replaceTable(manual, s.name, t); err != nil {
				return err
			}
		}
	}
	return nil
}

func choose(names []string) (chosen []section, err error) {
	var known []string
	for _, s := range sections {
		if known = append(known, s.name); len(names) == 0 || slices.Contains(names, s.name) {
			chosen = append(chosen, s)
		}
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("there is no table %q; choose from %s", name, strings.Join(known, ", "))
		}
	}
	return chosen, nil
}
