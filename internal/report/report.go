// Package report tells people what was decided and why.
package report

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/detpar/detpar/internal/load"
	"github.com/detpar/detpar/internal/plan"
	"github.com/detpar/detpar/internal/profile"
)

// A Report is about one program, for a reader in the folder Dir.
type Report struct {
	Program *load.Program
	Dir     string
	Times   *profile.Times // may be nil
}

// Path returns a file's name as a reader in dir would type it.
func Path(dir, name string) string {
	if rel, err := filepath.Rel(dir, name); err == nil && filepath.IsLocal(rel) {
		return rel
	}
	return name
}

// Position returns a position of the plan as the reader finds it on disk.
func (r Report) Position(pos plan.Position) plan.Position {
	pos = r.Program.Sources.OnDisk(pos)
	pos.File = Path(r.Dir, pos.File)
	return pos
}

// Sites returns all sites, the heaviest first. Those that need no thought come last,
// unless a profile shows time in them.
func (r Report) Sites() (list []*plan.Site) {
	for _, pkg := range r.Program.Packages {
		list = append(list, pkg.Plan.Sites...)
	}
	routine := func(s *plan.Site) int {
		if !s.Parallel() && slices.Contains([]plan.Kind{plan.Light, plan.Nested, plan.Off}, s.Refusal.Kind) {
			return 1
		}
		return 0
	}
	slices.SortStableFunc(list, func(a, b *plan.Site) int {
		x, _ := r.Times.Share(a)
		y, _ := r.Times.Share(b)
		return cmp.Or(cmp.Compare(y, x), cmp.Compare(routine(a), routine(b)), plan.Heavier(a, b))
	})
	return list
}

// Tally returns a line such as "3 sites parallel, 11 left sequential".
func (r Report) Tally() string {
	all := r.Sites()
	n := len(slices.DeleteFunc(slices.Clone(all), func(s *plan.Site) bool { return !s.Parallel() }))
	return fmt.Sprintf("%s parallel, %d left sequential", Count(n, "site"), len(all)-n)
}

// Count returns "1 site" or "2 sites".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

func percent(share float64) string { return fmt.Sprintf("%.1f%%", 100*share) }
