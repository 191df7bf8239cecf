package verify

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"time"
)

var errInterrupted = errors.New("interrupted")

// An outcome is all that was seen of one run.
type outcome struct {
	parts    []part
	took     time.Duration
	timedOut bool
	race     string // the detector's first report
	failed   string // the exit status, unless it is 0
}

// A part is one stream, file or result.
type part struct {
	name, text string
	log        bool // it may hold times, and lines that vary by themselves
	whole      bool // it is one value, not lines
}

var (
	raceReport = regexp.MustCompile(`(?s)WARNING: DATA RACE.*?(\n={10}|$)`)
	stackTrace = regexp.MustCompile(`(?sm) \[recovered[^\]\n]*\]|^(goroutine \d+ [^\n]*\[|\[signal ).*`)
)

func (t *trial) run(w way) (*outcome, error) {
	t.Progress.Set(fmt.Sprintf("%s: running under %s", t.Name, w))
	// Every run has the same name, which a program may print.
	built, name := filepath.Join(t.Temp, w.binary), filepath.Join(t.Temp, "subject.exe")
	if err := os.Rename(built, name); err != nil {
		return nil, err
	}
	defer func() { _ = os.Rename(name, built) }() // or the next run reports it

	ctx, cancel := context.WithTimeout(t.ctx, t.Timeout)
	defer cancel()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, name, t.Args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = t.Dir, &stdout, &stderr, time.Second
	cmd.Env = append(cmd.Environ(), "DETPAR="+w.mode, "DETPAR_TRACE="+t.trace(), "GORACE=atexit_sleep_ms=0 exitcode=0")
	if cmd.Env = append(cmd.Env, "DETPAR_TIMES="); w.recorded {
		cmd.Env[len(cmd.Env)-1] += t.times()
	}
	if t.Tests {
		cmd.Args, cmd.Stderr = append([]string{name, "-test.v=test2json", "-test.paniconexit0"}, t.Args...), &stdout
	} else if err := t.input.play(cmd); err != nil {
		return nil, err
	}

	t.files.begin()
	start := time.Now()
	err := cmd.Run()
	o := &outcome{took: time.Since(start), timedOut: ctx.Err() != nil}
	if t.ctx.Err() != nil {
		return nil, errInterrupted
	} else if cmd.ProcessState == nil {
		return nil, fmt.Errorf("running %s: %w", t.Name, err)
	}
	status := cmd.ProcessState.String()
	if o.timedOut {
		status = fmt.Sprint("no end in ", t.Timeout)
	}
	if !cmd.ProcessState.Success() {
		o.failed = status
	}
	o.race = raceReport.FindString(stderr.String())
	if t.Tests {
		o.race = raceReport.FindString(stdout.String())
		if o.parts, err = t.testParts(&stdout); err != nil {
			return nil, err
		}
	} else {
		o.parts = append([]part{
			{name: "stdout", text: stdout.String()},
			{name: "stderr", text: stackTrace.ReplaceAllString(stderr.String(), ""), log: true},
		}, t.files.written()...)
	}
	ending := part{name: "how it ended", text: status, whole: true}
	if o.parts = append(o.parts, ending); o.timedOut {
		o.parts = []part{ending} // the rest is cut short
	}
	return o, nil
}

// testParts separates the tests, since those that run in parallel have no fixed order.
func (t *trial) testParts(output *bytes.Buffer) ([]part, error) {
	convert := exec.CommandContext(t.ctx, "go", "tool", "test2json")
	convert.Dir, convert.Stdin = t.Config.Dir, output
	events, err := convert.Output()
	if err != nil {
		return nil, fmt.Errorf("go tool test2json: %w", err)
	}
	var names []string
	results, logs := map[string]string{}, map[string]*strings.Builder{}
	for line := range bytes.Lines(events) {
		var e struct{ Action, Test, Output string }
		if err := json.Unmarshal(line, &e); err != nil {
			return nil, fmt.Errorf("go tool test2json: %w", err)
		}
		if e.Test == "" {
			e.Test = "the package"
		}
		if logs[e.Test] == nil {
			names, logs[e.Test] = append(names, e.Test), new(strings.Builder)
		}
		if e.Action == "pass" || e.Action == "fail" || e.Action == "skip" {
			results[e.Test] += e.Action + " "
		} else if !framing.MatchString(e.Output) {
			logs[e.Test].WriteString(e.Output)
		}
	}
	var parts []part
	for _, name := range names {
		parts = append(parts, part{name: "the output of " + name, text: stackTrace.ReplaceAllString(logs[name].String(), ""), log: true})
		if name != "the package" {
			parts = append(parts, part{name: "the result of " + name, text: strings.TrimSpace(results[name]), whole: true})
		}
	}
	return parts, nil
}

var framing = regexp.MustCompile(`^\s*(=== [A-Z]+ |--- [A-Z]+: |(PASS|FAIL)\n)`)
