// Package report tells people what was decided and why.
package report

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/detpar/detpar/internal/load"
	"github.com/detpar/detpar/internal/plan"
)

// A Report is about one program, for a reader in the folder Dir.
type Report struct {
	Program *load.Program
	Dir     string
}

func (r Report) sites() (list []*plan.Site) {
	for _, pkg := range r.Program.Packages {
		list = append(list, pkg.Plan.Sites...)
	}
	return list
}

// Path returns a file's name as the reader would type it.
func (r Report) Path(name string) string {
	if rel, err := filepath.Rel(r.Dir, name); err == nil && filepath.IsLocal(rel) {
		return rel
	}
	return name
}

func (r Report) position(pos plan.Position) string {
	pos = r.Program.Sources.OnDisk(pos)
	pos.File = r.Path(pos.File)
	return pos.String()
}

// Tally returns a line such as "3 sites parallel, 11 left sequential".
func (r Report) Tally() string {
	all := r.sites()
	n := len(slices.DeleteFunc(slices.Clone(all), func(s *plan.Site) bool { return s.Loop == nil }))
	noun := "sites"
	if n == 1 {
		noun = "site"
	}
	return fmt.Sprintf("%d %s parallel, %d left sequential", n, noun, len(all)-n)
}

// Faults returns a line for each bug that the analysis ran into.
func (r Report) Faults() string {
	var b strings.Builder
	for _, note := range r.Program.Faults {
		fmt.Fprintf(&b, "%s: %s\n", r.position(note.Pos), note.Text)
	}
	return b.String()
}

// Explain returns the verdict on every site: first the parallel ones, then those a
// person might act on, and then a line each for the rest.
func (r Report) Explain() string {
	all := r.sites()
	slices.SortStableFunc(all, func(a, b *plan.Site) int { return cmp.Compare(rank(a), rank(b)) })
	var b strings.Builder
	for i, s := range all {
		if i > 0 && rank(all[i-1]) != routine {
			b.WriteByte('\n')
		}
		notes, last := s.Notes, "nothing to do; small inputs run the original loop"
		if s.Loop == nil {
			fmt.Fprintf(&b, "%s: sequential: loop in %s %s\n", r.position(s.Pos), s.Func, s.Refusal.Summary)
			if notes, last = s.Refusal.Chain, ""; s.Refusal.Try != "" {
				last = "try: " + s.Refusal.Try
			}
		} else if s.Loop.Cut == nil {
			fmt.Fprintf(&b, "%s: parallel: loop in %s\n", r.position(s.Pos), s.Func)
		} else {
			fmt.Fprintf(&b, "%s: parallel: loop in %s, 2 stages\n", r.position(s.Pos), s.Func)
		}
		for _, note := range notes {
			if note.Pos.File == "" {
				fmt.Fprintf(&b, "    %s\n", note.Text)
			} else {
				fmt.Fprintf(&b, "    %s: %s\n", r.position(note.Pos), note.Text)
			}
		}
		if last != "" {
			fmt.Fprintf(&b, "    %s\n", last)
		}
	}
	if len(all) > 0 {
		b.WriteByte('\n')
	}
	return b.String() + r.Tally() + "\n"
}

const (
	parallel = iota
	blocked
	routine
)

func rank(s *plan.Site) int {
	switch {
	case s.Loop != nil:
		return parallel
	case s.Refusal.Kind == plan.Light || s.Refusal.Kind == plan.Nested || s.Refusal.Kind == plan.Off:
		return routine
	}
	return blocked
}
