// Detpar makes loops, calls and recursion in Go programs run in parallel without changing
// any result.
//
// Run "detpar help" for its commands. It is also a tool for go vet -vettool.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/detpar/detpar/internal/progress"
	"github.com/detpar/detpar/internal/vettool"
)

// An exitStatus is an error that has been explained already.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprint("exit status ", int(s)) }

const (
	exitFindings exitStatus = 1 // or a difference
	exitBadInput exitStatus = 2 // or misuse
)

// A misuse is an error in the arguments.
type misuse struct{ error }

var commands = map[string]func(*invocation, []string) error{
	"verify": verifyCommand, "explain": explainCommand, "rewrite": rewriteCommand, "generate": generateCommand,
	"build": goCommand, "run": goCommand, "test": goCommand, "version": versionCommand,
}

func main() {
	paceCollector()

	err := run(os.Args[1:])
	if err == nil {
		return
	}
	status, explained := errors.AsType[exitStatus](err)
	if !explained {
		fmt.Fprintln(os.Stderr, "detpar:", relative(err.Error()))
		status = exitBadInput
	}
	os.Exit(int(status))
}

// relative shortens the names of files, as the compiler does.
func relative(message string) string {
	if dir, err := os.Getwd(); err == nil && filepath.Dir(dir) != dir {
		return strings.ReplaceAll(message, dir+string(filepath.Separator), "")
	}
	return message
}

func run(args []string) error {
	if vettool.Invoked(args) {
		return vettool.Main()
	}
	if len(args) == 0 {
		return fmt.Errorf("no command given\n\n%s", strings.TrimSpace(topic("overview")))
	}
	name, args := args[0], args[1:]
	switch name {
	case "help", "-h", "-help", "--help":
		return help(args)
	case "-version", "--version":
		name = "version"
	}
	if commands[name] == nil {
		return fmt.Errorf("unknown command %q; see detpar help", name)
	}

	in, err := newInvocation(name, progress.Start(os.Stderr))
	if err != nil {
		return err
	}
	defer in.Progress.Clear()
	err = commands[name](in, args)
	if bad, ok := errors.AsType[misuse](err); ok && errors.Is(bad.error, flag.ErrHelp) {
		return help([]string{name})
	} else if ok {
		return fmt.Errorf("%w; see detpar help %s", err, name)
	}
	return err
}
