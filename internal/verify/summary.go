package verify

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/detpar/detpar/internal/forecast"
	"github.com/detpar/detpar/internal/load"
	"github.com/detpar/detpar/internal/plan"
	"github.com/detpar/detpar/internal/report"
)

// Choose returns the tests of the named packages, or else the one program among them.
// args is nil unless the user gave the program's arguments, perhaps none.
func Choose(named []load.Named, patterns []string, dir string, testFlags, args []string) ([]Subject, error) {
	var tests, programs []Subject
	for _, n := range named {
		s := Subject{Name: n.Path, Packages: []string{n.Path}, Dir: dir, Args: args}
		if strings.HasSuffix(patterns[0], ".go") {
			s.Name, s.Packages = patterns[0], patterns
		}
		if n.Main {
			programs = append(programs, s)
		}
		if s.Tests, s.Dir, s.Args = true, n.Dir, slices.Concat(testFlags, args); n.HasTests {
			tests = append(tests, s)
		}
	}
	switch {
	case len(programs) == 1 && (args != nil || tests == nil):
		if testFlags != nil {
			return nil, fmt.Errorf("%s is for tests, and %s is run as a program", strings.Replace(testFlags[0], "test.", "", 1), programs[0].Name)
		}
		return programs, nil
	case tests != nil:
		return tests, nil
	case programs != nil:
		return nil, fmt.Errorf("there are no tests, and %d programs; name the one to run, such as %s", len(programs), programs[0].Name)
	}
	return nil, errors.New("there is nothing to run: these packages have no tests, and none is a program")
}

// timeable is the shortest run whose speed-up means anything.
const timeable = 50 * time.Millisecond

// All checks the subjects up to the first difference, and returns what to tell the user.
func All(ctx context.Context, cfg Config, subjects []Subject, r report.Report) (text string, same bool, err error) {
	v, err := newVerifier(cfg)
	if err != nil {
		return "", false, err
	}
	var b strings.Builder
	var sequential, parallel time.Duration
	var modes []string
	for _, s := range subjects {
		what := s.Name + " (program)"
		if s.Tests {
			what = s.Name + " (tests)"
		}
		got, err := v.check(ctx, s)
		if err != nil {
			return "", false, err
		}
		if got.difference != "" {
			return what + ": " + got.difference + "\n", false, nil
		}
		fmt.Fprintf(&b, "%s: %.2fs sequential, %.2fs parallel\n", what, got.sequential.Seconds(), got.parallel.Seconds())
		for _, note := range got.notes {
			fmt.Fprintln(&b, indent(note))
		}
		sequential, parallel, modes = sequential+got.sequential, parallel+got.parallel, got.modes
	}

	traced, err := v.ran()
	if err != nil {
		return "", false, err
	}
	times, err := v.recorded()
	if err != nil {
		return "", false, err
	}
	ran, idle := partition(r, traced)
	for _, s := range ran {
		fmt.Fprintf(&b, "%s: %s ran in parallel\n", r.Position(s.Pos), s.Title())
		fmt.Fprintln(&b, indent(projection(times.Of(names(r, s)))))
	}
	for _, s := range idle {
		fmt.Fprintf(&b, "%s: %s did not run in parallel\n", r.Position(s.Pos), s.Title())
	}
	if idle != nil {
		fmt.Fprintln(&b, indent("such a site was not reached, failed a guard, or found all workers taken by an outer one"))
	}

	fmt.Fprintf(&b, "%sidentical under %s\n", r.Shares(), strings.Join(modes, ", "))
	fmt.Fprintf(&b, "%d of %s ran in parallel; ", len(ran), report.Count(len(ran)+len(idle), "site"))
	fmt.Fprintf(&b, "speed-up %.2f on %s", sequential.Seconds()/parallel.Seconds(), report.Count(runtime.GOMAXPROCS(0), "core"))
	switch {
	case ran == nil:
		b.WriteString("\nno parallel code ran, so this shows nothing; see detpar explain")
	case sequential < timeable:
		b.WriteString(", but the runs are too short to time")
	}
	return b.String() + "\n", true, nil
}

// partition sorts the parallel sites by whether they are in the trace.
func partition(r report.Report, traced []string) (ran, idle []*plan.Site) {
	for _, s := range r.Sites() {
		switch {
		case !s.Parallel():
		case slices.ContainsFunc(traced, names(r, s)):
			ran = append(ran, s)
		default:
			idle = append(idle, s)
		}
	}
	return ran, idle
}

// names returns a test for what the runtime calls a site.
func names(r report.Report, s *plan.Site) func(string) bool {
	at := func(line int) string { return fmt.Sprintf("%s %s:%d", s.Func, filepath.Base(s.Pos.File), line) }
	// A twin counts lines without the hooks of a rewrite.
	hooked, plain := at(r.Position(s.Pos).Line), at(s.Pos.Line)
	return func(name string) bool { return name == hooked || name == plain }
}

// projection says how far a site could scale.
func projection(times forecast.Times) string {
	sum := times.Totals()
	if sum.Work == 0 {
		return "only when forced: under auto it was too small, or found no core free"
	}
	speedUp := func(wall float64) string {
		if x := sum.Work / wall; x >= 1000 {
			return "over 1000"
		} else if x >= 10 {
			return fmt.Sprintf("%.0f", x)
		}
		return fmt.Sprintf("%.1f", sum.Work/wall)
	}
	return fmt.Sprintf("%.1f%% in order, ceiling %s; projected speed-up %s on 8 cores, %s on 64",
		100*sum.Ordered/sum.Work, speedUp(sum.Span), speedUp(times.Wall(8)), speedUp(times.Wall(64)))
}
