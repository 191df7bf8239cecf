package main

import (
	"flag"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/detpar/detpar/internal/load"
	"github.com/detpar/detpar/internal/plan"
	"github.com/detpar/detpar/internal/profile"
	"github.com/detpar/detpar/internal/progress"
	"github.com/detpar/detpar/internal/report"
)

// An invocation holds what the commands have in common.
type invocation struct {
	load.Config
	flags   *flag.FlagSet
	options plan.Options
	pgo     string
}

func newInvocation(name string, line *progress.Line) (*invocation, error) {
	dir, err := os.Getwd()
	in := &invocation{Config: load.Config{Dir: dir, Progress: line}, flags: flag.NewFlagSet(name, flag.ContinueOnError)}
	in.Hooks = &in.options
	in.flags.SetOutput(io.Discard)
	in.flags.BoolVar(&in.options.All, "all", false, "")
	in.flags.Var(&in.options.Barrier, "barrier", "")
	return in, err
}

// chooseSites adds the flags that rewrite and explain have in common.
func (in *invocation) chooseSites() {
	in.flags.StringVar(&in.pgo, "pgo", "", "")
	in.flags.BoolVar(&in.options.Generated, "generated", false, "")
}

// parse reads the arguments of a command that does not wrap one of go's.
func (in *invocation) parse(args []string) error {
	in.flags.Func("tags", "", func(tags string) error {
		in.BuildFlags = []string{"-tags=" + tags}
		return nil
	})
	if err := in.flags.Parse(args); err != nil {
		return misuse{err}
	}
	in.Patterns = in.flags.Args()
	for _, p := range in.Patterns {
		if strings.HasPrefix(p, "-") {
			return misuse{fmt.Errorf("flag %s must come before the packages", p)}
		}
	}
	if len(in.Patterns) == 0 {
		in.Patterns = []string{"."}
	}
	return nil
}

// given returns the first of some flags that is on the command line, or "".
func (in *invocation) given(names ...string) (found string) {
	in.flags.Visit(func(f *flag.Flag) {
		for _, name := range names {
			if f.Name == name && found == "" {
				found = name
			}
		}
	})
	return found
}

// analyse loads the packages and applies any profile.
func (in *invocation) analyse() (report.Report, error) {
	prog, err := load.Load(in.Config)
	if err != nil {
		return report.Report{}, err
	}
	times, err := profile.Apply(prog, in.Config, in.pgo)
	in.Progress.Set("making the code")
	return report.Report{Program: prog, Dir: in.Dir, Times: times}, err
}

// warn ends the quiet part of a command.
func (in *invocation) warn(warnings string) {
	in.Progress.Clear()
	fmt.Fprint(os.Stderr, relative(warnings))
}
