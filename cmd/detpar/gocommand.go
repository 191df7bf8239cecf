package main

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/detpar/detpar/internal/cache"
	"github.com/detpar/detpar/internal/gocmd"
	"github.com/detpar/detpar/internal/load"
	"github.com/detpar/detpar/internal/profile"
	"github.com/detpar/detpar/internal/rewrite"
)

// parseGo reads arguments as go build, go run or go test would.
func (in *invocation) parseGo(verb string, args []string) (*gocmd.Args, error) {
	a, err := gocmd.Parse(verb, args, in.flags)
	if err != nil {
		return nil, misuse{err}
	}
	if dir := a.Value("C"); dir != "" {
		if err := os.Chdir(dir); err != nil {
			return nil, err
		}
		if in.Dir, err = os.Getwd(); err != nil {
			return nil, err
		}
	}
	if err := a.ReadDefaults(in.Dir); err != nil {
		return nil, err
	}
	if a.Covers() {
		return nil, errors.New("-cover is not supported: the go command would instrument the files on disk, and so run the sequential code; " +
			"measure coverage with go test -cover, or run that after detpar rewrite")
	}
	in.Build, in.Tests, in.Patterns, in.BuildFlags, in.pgo = true, verb == "test", a.Patterns(), a.Selecting(), a.Value("pgo")
	in.options.Generated = true // no file on disk changes
	in.Overlay, err = gocmd.ReadOverlay(a.Value("overlay"))
	return a, err
}

// overlayFlags writes the rewritten code to dir, and returns the flags with which the
// go command builds the code as it is, and as rewritten.
func (in *invocation) overlayFlags(a *gocmd.Args, files map[string][]byte, dir string) (original, rewritten []string, err error) {
	if in.Overlay != nil {
		original = []string{"-overlay=" + a.Value("overlay")}
	}
	if len(files) == 0 {
		return original, original, nil
	}
	all := map[string][]byte{}
	maps.Copy(all, in.Overlay)
	maps.Copy(all, files)
	flag, err := gocmd.WriteOverlay(dir, all)
	return original, []string{flag}, err
}

// rewritten returns the code to build, from the cache if nothing has changed.
func (in *invocation) rewritten() (cache.Entry, error) {
	c, err := cache.Open()
	if err != nil {
		return cache.Entry{}, err
	}
	line := fmt.Sprintf("%q %q %q %t %#v %q", in.Dir, in.Patterns, in.BuildFlags, in.Tests, in.options, in.pgo)
	return c.Get(line, func(w io.Writer) error {
		if err := profile.Fingerprint(w, in.pgo); err != nil {
			return err
		}
		return load.Fingerprint(w, in.Config)
	}, func() (cache.Entry, error) {
		r, err := in.analyse()
		if err != nil {
			return cache.Entry{}, err
		}
		files, err := rewrite.Overlay(r.Program)
		return cache.Entry{Files: files, Warnings: r.Warnings()}, err
	})
}

func goCommand(in *invocation, args []string) error {
	a, err := in.parseGo(in.flags.Name(), args)
	if err != nil {
		return err
	}
	if a.Verb == "run" && len(a.Packages) == 0 {
		return misuse{errors.New("no package to run")}
	}
	if i := slices.IndexFunc(a.Packages, func(p string) bool { return strings.Contains(p, "@") && !strings.HasPrefix(p, ".") }); i >= 0 {
		return fmt.Errorf("%s is not in the main module, so its source is not yours to rewrite", a.Packages[i])
	}
	state, err := in.runGo(a)
	if err != nil {
		return err
	}
	return exitStatus(gocmd.Status(state))
}

func (in *invocation) runGo(a *gocmd.Args) (*os.ProcessState, error) {
	made, err := in.rewritten()
	if _, broken := errors.AsType[*load.SourceError](err); broken && in.Overlay == nil {
		// If the go command objects too, its own words and status are what tools expect.
		in.Progress.Clear()
		if _, failed := gocmd.Output(in.Dir, slices.Concat([]string{"list", "-export", fmt.Sprint("-test=", in.Tests)}, in.BuildFlags, in.Patterns)...); failed != nil {
			return gocmd.Run(a.Line())
		}
	}
	if err != nil {
		return nil, err
	}
	temp, err := os.MkdirTemp("", "detpar-")
	if err != nil {
		return nil, err
	}
	if !a.On("work") {
		defer func() { _ = os.RemoveAll(temp) }()
	}
	original, flags, err := in.overlayFlags(a, made.Files, temp)
	if err != nil {
		return nil, err
	}
	in.warn(made.Warnings)

	// Vet needs a folder for each package, and the runtime has none.
	if a.Verb == "test" && !slices.Equal(flags, original) {
		plain := a.Line(original...)
		if vet := a.WithoutVet(original...); vet != nil && !a.On("n") {
			in.Progress.Set("vetting")
			_, err := gocmd.Output(in.Dir, vet...)
			if in.Progress.Clear(); err != nil {
				fmt.Fprintln(os.Stderr, "detpar: go vet objects to the code, so it is tested without being rewritten; -vet=off skips the check")
				return gocmd.Run(plain)
			}
		}
	}
	return gocmd.Run(a.Line(flags...))
}
