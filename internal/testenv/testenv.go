// Package testenv builds and runs programs for the tests that hold a rewrite against its
// original. It returns errors, since to some of those a failure is a finding.
package testenv

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/detpar/detpar/inject"
	"github.com/detpar/detpar/internal/plan"
)

// Go runs the go command in dir with more of an environment, and returns all that it prints.
func Go(dir string, env []string, args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), env...)
	out, err := cmd.CombinedOutput()
	if err != nil {
		err = fmt.Errorf("go %s: %w\n%s", args[0], err, out)
	}
	return strings.TrimSpace(string(out)), err
}

// Build is Go for go build. It leaves out debug information, which takes long to link.
func Build(dir string, env []string, output string, args ...string) error {
	_, err := Go(dir, env, append([]string{"build", "-ldflags=-w", "-o", output}, args...)...)
	return err
}

// HasRaceDetector reports whether programs can be built with -race. In CI they must.
func HasRaceDetector() (bool, error) {
	cgo, err := Go("", nil, "env", "CGO_ENABLED")
	if err == nil && cgo != "1" && os.Getenv("CI") != "" {
		err = errors.New("CI must have a C compiler for the race detector")
	}
	return cgo == "1", err
}

// Behaviour is what can be seen of one run of a program.
type Behaviour struct {
	Stdout, Stderr string
	Status         int
	Hung           bool // Observe had to kill it
}

// Capture runs a command. It is no error if that fails, once it has started.
func Capture(cmd *exec.Cmd) (Behaviour, error) {
	var stdout, stderr strings.Builder
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	err := cmd.Run()
	if _, exited := errors.AsType[*exec.ExitError](err); exited {
		err = nil
	}
	return Behaviour{Stdout: stdout.String(), Stderr: stderr.String(), Status: cmd.ProcessState.ExitCode()}, err
}

// Observe runs a program in dir, with more of an environment, for at most the given time.
func Observe(patience time.Duration, dir string, env []string, binary string, args ...string) (Behaviour, error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	cmd := exec.CommandContext(ctx, binary, args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), env...)
	b, err := Capture(cmd)
	b.Hung = ctx.Err() != nil
	return b, err
}

// TraceLine returns what DETPAR_TRACE calls a site of a rewritten module.
func TraceLine(site *plan.Site) (string, error) {
	text, err := os.ReadFile(site.Pos.File)
	if err != nil {
		return "", err
	}
	_, lines, err := inject.Strip(text)
	return fmt.Sprintf("%s %s:%d", site.Func, filepath.Base(site.Pos.File), lines.Hooked(site.Pos.Line)), err
}
