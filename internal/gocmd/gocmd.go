// Package gocmd reads the go command's arguments, and runs it.
package gocmd

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"os/exec"
	"strings"
)

var errNoGo = errors.New("the go command is not on the PATH")

// Output runs the go command in dir. An error holds what it printed.
func Output(dir string, args ...string) ([]byte, error) {
	return OutputContext(context.Background(), dir, args...)
}

// OutputContext is Output for a command that can be cancelled.
func OutputContext(ctx context.Context, dir string, args ...string) ([]byte, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	out, err := cmd.Output()
	if errors.Is(err, exec.ErrNotFound) {
		return nil, errNoGo
	} else if err != nil {
		return out, errors.New(cmp.Or(strings.TrimSpace(stderr.String()), strings.TrimSpace(string(out)), err.Error()))
	}
	return out, nil
}
