// Detpar makes loops in Go programs run in parallel without changing any result.
//
// Run "detpar help" for its commands.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/detpar/detpar/analysis"
	"github.com/detpar/detpar/internal/load"
	"github.com/detpar/detpar/internal/plan"
	"github.com/detpar/detpar/internal/report"
	"github.com/detpar/detpar/internal/rewrite"
)

// exitBadInput is for misuse, and for packages that cannot be read or written.
const exitBadInput = 2

var barriers = map[string]plan.Barrier{"summary": plan.SummaryBarrier, "chain": plan.ChainBarrier}

func main() {
	if err := run(os.Args[1:]); err != nil {
		message := err.Error()
		if dir, err := os.Getwd(); err == nil && filepath.Dir(dir) != dir {
			message = strings.ReplaceAll(message, dir+string(filepath.Separator), "") // as the compiler does
		}
		fmt.Fprintln(os.Stderr, "detpar:", message)
		os.Exit(exitBadInput)
	}
}

func run(args []string) error {
	if len(args) == 0 {
		return fmt.Errorf("no command given\n\n%s", overview)
	}
	name, args := args[0], args[1:]
	switch name {
	case "help", "-h", "-help", "--help":
		return help(args)
	case "rewrite", "explain":
	default:
		return fmt.Errorf("unknown command %q; see detpar help", name)
	}

	var opts analysis.Options
	var diff bool
	var barrier plan.Barrier
	flags := flag.NewFlagSet(name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.BoolVar(&opts.All, "all", false, "")
	flags.Func("barrier", "", func(value string) error {
		var ok bool
		if barrier, ok = barriers[value]; !ok {
			return errors.New("the barrier is summary or chain")
		}
		return nil
	})
	if name == "rewrite" {
		flags.BoolVar(&diff, "diff", false, "")
	}
	if err := flags.Parse(args); errors.Is(err, flag.ErrHelp) {
		return help([]string{name})
	} else if err != nil {
		return fmt.Errorf("%w; see detpar help %s", err, name)
	}
	patterns := flags.Args()
	for _, p := range patterns {
		if p != "" && p[0] == '-' {
			return fmt.Errorf("flag %s must come before the packages", p)
		}
	}
	if len(patterns) == 0 {
		patterns = []string{"."}
	}

	dir, err := os.Getwd()
	if err != nil {
		return err
	}
	prog, err := load.Load(dir, patterns, opts)
	if err != nil {
		return err
	}
	// explain needs this too: a site counts only if its code compiles.
	changes, err := rewrite.Changes(prog, barrier)
	if err != nil {
		return err
	}
	r := report.Report{Program: prog, Dir: dir}
	fmt.Fprint(os.Stderr, r.Faults())

	tally := r.Tally() + "; see detpar explain"
	switch {
	case name == "explain":
		fmt.Print(r.Explain())
	case diff:
		for _, c := range changes {
			fmt.Print(c.Diff(r.Path(c.Name)))
		}
		fmt.Fprintln(os.Stderr, tally) // so that stdout is a patch
	default:
		if err := rewrite.Apply(changes); err != nil {
			return err
		}
		fmt.Println(tally)
	}
	return nil
}
