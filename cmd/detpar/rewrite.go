package main

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/detpar/detpar/inject"
	"github.com/detpar/detpar/internal/layout"
	"github.com/detpar/detpar/internal/load"
	"github.com/detpar/detpar/internal/report"
	"github.com/detpar/detpar/internal/rewrite"
)

// A delivery is what to do with changes: make them, unless one of these is set.
type delivery struct{ diff, check bool }

func newDelivery(in *invocation) *delivery {
	d := new(delivery)
	in.flags.BoolVar(&d.diff, "diff", false, "")
	in.flags.BoolVar(&d.check, "check", false, "")
	return d
}

// asRecorded reports whether code is to be made with the options that it records.
func (d *delivery) asRecorded(in *invocation) bool {
	return d.check && in.given("all", "barrier", "generated") == ""
}

// deliver prints summary if the changes are made, or shown.
func (d *delivery) deliver(in *invocation, tree *load.Tree, changes []rewrite.Change, summary string) error {
	in.Progress.Clear()
	if d.diff {
		for _, c := range changes {
			fmt.Print(c.Diff(report.Path(in.Dir, c.Name)))
		}
	}
	switch {
	case d.check && len(changes) > 0:
		fmt.Fprint(os.Stderr, staleness(in, tree, changes))
		return exitFindings
	case d.check:
	case d.diff:
		fmt.Fprintln(os.Stderr, summary) // so that stdout is a patch
	default:
		if err := rewrite.Apply(tree, changes); err != nil {
			return err
		}
		fmt.Println(summary)
	}
	return nil
}

// staleness lists the files that are not as they should be, the runtime as one.
func staleness(in *invocation, tree *load.Tree, changes []rewrite.Change) string {
	var lines []string
	for _, c := range changes {
		name, state := c.Name, "is stale"
		switch m := tree.ModuleOf(name); {
		case m != nil && layout.Within(m.RuntimeDir(), name):
			name = m.RuntimeDir()
		case c.Old == nil:
			state = "is missing"
		case c.New == nil:
			state = "is no longer needed"
		}
		lines = append(lines, report.Path(in.Dir, name)+" "+state+"\n")
	}
	slices.Sort(lines)
	command := "rewrite"
	if in.flags.Name() == "generate" || !slices.ContainsFunc(changes, func(c rewrite.Change) bool { return !layout.IsTwins(c.Name) }) {
		command = "generate"
	}
	return strings.Join(slices.Compact(lines), "") + "detpar: the generated code is stale; run detpar " + command + recorded(tree) + "\n"
}

// recorded returns the flags that some generated file in scope was made with.
func recorded(tree *load.Tree) string {
	for _, dir := range tree.Scope {
		for _, name := range tree.GoFiles[dir] {
			if flags := inject.Recorded(tree.Generated[name]).String(); flags != "" {
				return " " + flags
			}
		}
	}
	return ""
}

func rewriteCommand(in *invocation, args []string) error {
	d, undo := newDelivery(in), in.flags.Bool("undo", false, "")
	in.chooseSites()
	if err := in.parse(args); err != nil {
		return err
	}
	if *undo {
		return undoCommand(in, d)
	}
	if d.asRecorded(in) {
		in.Hooks = nil
	}
	r, err := in.analyse()
	if err != nil {
		return err
	}
	if d.check && in.pgo == "" && rewrite.Selective(r.Program) {
		rewrite.KeepUnhooked(r.Program)
	}
	changes, err := rewrite.InPlace(r.Program)
	if err != nil {
		return err
	}
	in.warn(r.Warnings())
	return d.deliver(in, r.Program.Tree, changes, r.Shares()+r.Tally()+"; see detpar explain")
}

func undoCommand(in *invocation, d *delivery) error {
	if other := in.given("check", "all", "barrier", "generated", "pgo"); other != "" {
		return misuse{fmt.Errorf("-undo and -%s do not go together", other)}
	}
	tree, err := load.Files(in.Config)
	if err != nil {
		return err
	}
	changes, kept, err := rewrite.Undo(tree)
	if err != nil {
		return err
	}
	in.Progress.Clear()
	for _, note := range kept {
		fmt.Fprintln(os.Stderr, relative(note.Pos.String())+":", note.Text)
	}
	removed := len(slices.DeleteFunc(slices.Clone(changes), func(c rewrite.Change) bool { return c.New != nil }))
	return d.deliver(in, tree, changes, fmt.Sprintf("%s restored, %d removed", report.Count(len(changes)-removed, "file"), removed))
}

func generateCommand(in *invocation, args []string) error {
	d := newDelivery(in)
	if err := in.parse(args); err != nil {
		return err
	}
	if in.pgo, in.Twins = "off", &in.options; d.asRecorded(in) {
		in.Twins = nil
	}
	r, err := in.analyse()
	if err != nil {
		return err
	}
	changes, err := rewrite.Generate(r.Program)
	if err != nil {
		return err
	}
	in.warn(r.Warnings())
	marked, failed := 0, false
	for _, pkg := range r.Program.Packages {
		failed = failed || pkg.TwinPlan.Mistakes != nil
		for _, m := range pkg.TwinPlan.Marked {
			marked, failed = marked+1, failed || pkg.TwinPlan.WhyNot(m) != nil
		}
	}
	summary := report.Count(marked, "twin") + " generated"
	switch {
	case failed:
		fmt.Fprintln(os.Stderr, "detpar: nothing was generated")
		return exitFindings
	case marked == 0:
		summary += "; no function outside the tests is marked //detpar:parallel"
	}
	return d.deliver(in, r.Program.Tree, changes, summary)
}
