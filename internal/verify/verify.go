// Package verify runs a user's tests or program as written and as rewritten, and
// compares what they do.
package verify

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/detpar/detpar/internal/forecast"
	"github.com/detpar/detpar/internal/gocmd"
	"github.com/detpar/detpar/internal/progress"
)

// A Config says how to build and run.
type Config struct {
	Dir        string
	Temp       string // an empty folder
	BuildFlags []string
	Original   []string // the further flags of the sequential build
	Rewritten  []string // and of the parallel ones

	Stdin    io.Reader // nil for none
	Timeout  time.Duration
	Ignore   *regexp.Regexp // lines that are not compared; may be nil
	Progress *progress.Line
}

// A Subject is a program, or the tests of one package.
type Subject struct {
	Name     string
	Packages []string // as the go command takes them
	Tests    bool
	Dir      string // to run in
	Args     []string
}

// A finding is what was seen of one subject.
type finding struct {
	difference string // empty if there is none
	notes      []string
	modes      []string // in which it was compared

	sequential, parallel time.Duration
}

// A verifier checks subjects one after another.
type verifier struct {
	Config
	input *tape
	race  bool
}

func newVerifier(cfg Config) (*verifier, error) {
	cgo, err := gocmd.Output(cfg.Dir, "env", "CGO_ENABLED")
	return &verifier{Config: cfg, input: newTape(cfg.Stdin), race: strings.TrimSpace(string(cgo)) == "1"}, err
}

// ran returns the lines that the runtime has traced, one for each site.
func (v *verifier) ran() ([]string, error) {
	text, err := os.ReadFile(v.trace())
	if errors.Is(err, os.ErrNotExist) {
		return nil, nil
	}
	return strings.Split(string(text), "\n"), err
}

func (v *verifier) trace() string { return filepath.Join(v.Temp, "trace") }

// recorded returns the times of the tasks.
func (v *verifier) recorded() (forecast.Times, error) {
	text, err := os.ReadFile(v.times())
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return forecast.Times{}, err
	}
	return forecast.Parse(text)
}

func (v *verifier) times() string { return filepath.Join(v.Temp, "times") }

// A trial is the runs of one subject.
type trial struct {
	*verifier
	Subject
	ctx   context.Context
	files *watcher // nil for tests
}

// A way is a binary and a value of DETPAR.
type way struct {
	binary, mode string
	recorded     bool // it records the times of its tasks, and so is not timed itself
}

const (
	original = "original"
	parallel = "parallel"
	raced    = "race"
)

func (w way) String() string {
	if w.binary == raced {
		return "DETPAR=" + w.mode + " with -race"
	}
	return "DETPAR=" + w.mode
}

// label is for a list of all the ways.
func (w way) label() string {
	if w.binary == raced {
		return "-race"
	}
	return strings.TrimSuffix(w.mode, ":1")
}

// check stops at the first difference.
func (v *verifier) check(ctx context.Context, s Subject) (*finding, error) {
	t, result := &trial{verifier: v, Subject: s, ctx: ctx}, &finding{}
	if !s.Tests {
		t.files = newWatcher(s.Dir, v.Temp)
	}
	ways := []way{{binary: parallel, mode: "force"}, {binary: parallel, mode: "chaos:1"}, {binary: parallel, mode: "auto"}, {binary: parallel, mode: "auto"}, {binary: parallel, mode: "auto", recorded: true}}
	if v.race {
		ways = append(ways, way{binary: raced, mode: "chaos:2"})
	} else {
		result.notes = append(result.notes, "-race was skipped, since it needs cgo and a C compiler")
	}
	base := &baseline{way: way{binary: original, mode: "off"}, ignore: v.Ignore}
	if err := t.build(original, v.Original); err != nil {
		return nil, err
	}
	if err := t.build(parallel, v.Rewritten); err != nil {
		return nil, err
	}
	// Twice, to learn what varies by itself.
	if err := t.extend(base, 2); err != nil {
		return nil, err
	}
	for _, w := range ways {
		if result.difference = base.unstable(); result.difference != "" {
			return result, nil
		}
		got, difference, err := t.try(base, w)
		if result.difference = difference; err != nil || difference != "" {
			return result, err
		}
		if w.mode == "auto" && !w.recorded && (result.parallel == 0 || got.took < result.parallel) {
			result.parallel = got.took
		}
		result.modes = slices.Compact(append(result.modes, w.label()))
	}
	result.sequential = min(base.runs[0].took, base.runs[1].took)
	result.notes = append(result.notes, base.notes()...)
	return result, nil
}

// retries is how many more sequential runs may show that a difference is chance.
const retries = 2

// try runs the rewritten code one way, and returns how it differs.
func (t *trial) try(base *baseline, w way) (got *outcome, difference string, err error) {
	if w.binary == raced {
		if err := t.build(raced, append(slices.Clip(t.Rewritten), "-race")); err != nil {
			return nil, "", err
		}
	}
	if got, err = t.run(w); err != nil || got.race == "" && base.compare(got) == "" {
		return got, "", err
	}
	if w.binary == raced { // code may skip or change what it does in such a build
		base = &baseline{way: way{binary: raced, mode: "off"}, ignore: base.ignore}
	}
	if err := t.extend(base, retries); err != nil {
		return nil, "", err
	}
	switch race := base.runs[0].race; {
	case race != "":
		return got, "the sequential code has a data race, so nothing can be promised of it:\n" + indent(race), nil
	case got.race != "":
		return got, fmt.Sprintf("a data race under %s:\n%s", w, indent(got.race)), nil
	case base.unstable() != "":
		return got, base.unstable(), nil
	case base.compare(got) != "":
		return got, fmt.Sprintf("different under %s\n%s", w, indent(base.compare(got))), nil
	}
	return got, "", nil
}

func (t *trial) extend(base *baseline, runs int) error {
	for range runs {
		got, err := t.run(base.way)
		if err != nil {
			return err
		}
		if got.timedOut {
			return fmt.Errorf("%s did not end in %v even sequentially; give it less to do, or raise -timeout", t.Name, t.Timeout)
		}
		base.runs = append(base.runs, got)
	}
	return nil
}

func (t *trial) build(binary string, flags []string) error {
	t.Progress.Set(fmt.Sprintf("%s: building (%s)", t.Name, binary))
	verb := []string{"build"}
	if t.Tests {
		verb = []string{"test", "-c", "-vet=off"}
	}
	_, err := gocmd.OutputContext(t.ctx, t.Config.Dir, slices.Concat(verb, []string{"-o", filepath.Join(t.Temp, binary)}, t.BuildFlags, flags, t.Packages)...)
	if t.ctx.Err() != nil {
		return errInterrupted
	}
	return err
}

func indent(text string) string {
	return "    " + strings.ReplaceAll(strings.TrimRight(text, "\n"), "\n", "\n    ")
}
