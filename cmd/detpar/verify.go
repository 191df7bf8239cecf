package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"regexp"
	"slices"
	"syscall"
	"time"

	"golang.org/x/term"

	"github.com/detpar/detpar/internal/gocmd"
	"github.com/detpar/detpar/internal/load"
	"github.com/detpar/detpar/internal/rewrite"
	"github.com/detpar/detpar/internal/verify"
)

func verifyCommand(in *invocation, args []string) error {
	cfg := verify.Config{Timeout: 10 * time.Minute, Progress: in.Progress}
	in.flags.Func("ignore", "", func(pattern string) (err error) {
		cfg.Ignore, err = regexp.Compile(pattern)
		return err
	})
	var passed []string // not nil after "--"
	if i := slices.Index(args, "--"); i >= 0 {
		args, passed = args[:i], args[i+1:]
	}
	a, err := in.parseGo("test", args)
	if err != nil {
		return err
	}
	testFlags, err := sortFlags(a, &cfg)
	if err != nil {
		return misuse{err}
	}
	r, err := in.analyse()
	if err != nil {
		return err
	}
	subjects, err := verify.Choose(r.Program.Named, in.Patterns, in.Dir, testFlags, passed)
	if err != nil {
		return err
	}
	if err := checkFresh(in, r.Program); err != nil {
		return err
	}

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if cfg.Temp, err = os.MkdirTemp("", "detpar-"); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(cfg.Temp) }()
	files, err := rewrite.Overlay(r.Program)
	if err != nil {
		return err
	}
	if cfg.Original, cfg.Rewritten, err = in.overlayFlags(a, files, cfg.Temp); err != nil {
		return err
	}
	in.warn(r.Warnings())
	if cfg.Dir = in.Dir; !term.IsTerminal(int(os.Stdin.Fd())) {
		cfg.Stdin = os.Stdin
	}
	text, same, err := verify.All(ctx, cfg, subjects, r)
	if in.Progress.Clear(); err != nil {
		return err
	}
	if fmt.Print(text); !same {
		return exitFindings
	}
	return nil
}

// sortFlags gives cfg the flags for building, and returns those for the tests.
func sortFlags(a *gocmd.Args, cfg *verify.Config) (forTests []string, err error) {
	if len(a.Rest) > 0 {
		return nil, fmt.Errorf("unexpected %s: flags go before the packages, and a program's arguments after --", a.Rest[0])
	}
	for _, f := range a.Flags {
		switch {
		case f.Name == "timeout":
			if cfg.Timeout, err = time.ParseDuration(f.Value); err != nil || cfg.Timeout <= 0 {
				return nil, fmt.Errorf("invalid value %q for flag -timeout: it needs a duration such as 30s", f.Value)
			}
		case slices.Contains([]string{"c", "o", "n", "json", "exec", "fuzz"}, f.Name):
			return nil, errors.New("-" + f.Name + " does not apply to verify")
		case f.ForTest():
			forTests = append(forTests, "-test."+f.Name+"="+f.Value)
		case f.Name != "C" && f.Name != "overlay" && f.Name != "vet":
			cfg.BuildFlags = append(cfg.BuildFlags, f.String())
		}
	}
	return forTests, nil
}

// checkFresh keeps verify from vouching for a tree whose checked-in code is not what it runs.
func checkFresh(in *invocation, prog *load.Program) error {
	cfg := load.Config{Dir: in.Dir, BuildFlags: in.BuildFlags, Overlay: in.Overlay, Progress: in.Progress}
	for _, pkg := range prog.Packages {
		if slices.ContainsFunc(prog.GoFiles[pkg.Dir], func(name string) bool { return prog.Generated[name] != nil }) {
			cfg.Patterns = append(cfg.Patterns, pkg.Dir)
		}
	}
	if cfg.Patterns == nil {
		return nil
	}
	rewritten, err := load.Load(cfg)
	if err != nil {
		return err
	}
	rewrite.KeepUnhooked(rewritten)
	changes, err := rewrite.InPlace(rewritten)
	if err != nil {
		return err
	}
	return (&delivery{check: true}).deliver(in, rewritten.Tree, changes, "")
}
