// Package profile measures sites with a CPU profile, and leaves the cold ones alone.
package profile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	pprof "github.com/google/pprof/profile"

	"github.com/detpar/detpar/internal/gocmd"
	"github.com/detpar/detpar/internal/load"
	"github.com/detpar/detpar/internal/plan"
)

// hotShare is the least share of a profile for which a site is rewritten.
const hotShare = 0.01

// Times are what some profiles say about a program.
type Times struct {
	Profiles []*Profile
	Ignored  []error // default profiles that say nothing about it

	shares map[*plan.Site]float64
}

// A Profile is one file.
type Profile struct {
	Name    string
	total   float64
	samples []sample
}

type sample struct {
	time  float64
	sites []*plan.Site // that were under way
}

// Share returns the part of the time that was spent in a site, in the profile where
// that is greatest. It reports false if no profile covers the site.
func (t *Times) Share(s *plan.Site) (float64, bool) {
	if t == nil {
		return 0, false
	}
	share, ok := t.shares[s]
	return share, ok
}

// Parallel returns the part of the time that was spent in sites that are now parallel.
func (p *Profile) Parallel() float64 {
	var time float64
	for _, s := range p.samples {
		if slices.ContainsFunc(s.sites, (*plan.Site).Parallel) {
			time += s.time
		}
	}
	return time / p.total
}

// Fingerprint writes the profile that a choice names, if it is a file.
func Fingerprint(w io.Writer, choice string) error {
	if choice == "off" || choice == "auto" || choice == "" {
		return nil
	}
	text, err := os.ReadFile(choice)
	if err == nil {
		_, err = w.Write(text)
	}
	return err
}

// Apply measures the program's sites and refuses the cold ones. choice is a file, or
// "off", or "auto" for each default.pgo, which covers what its package imports.
func Apply(prog *load.Program, cfg load.Config, choice string) (*Times, error) {
	t := &Times{shares: map[*plan.Site]float64{}}
	switch choice {
	case "off":
	case "", "auto":
		for _, name := range prog.Profiles {
			if err := t.addDefault(prog, cfg, name); err != nil {
				return nil, err
			}
		}
	default:
		if err := t.add(prog.Packages, prog.Modules, choice); err != nil {
			return nil, err
		}
	}
	prog.Profiled = t.Profiles != nil
	for s, share := range t.shares {
		if s.Parallel() && share < hotShare {
			s.Refuse(&plan.Refusal{
				Kind: plan.Cold, Summary: "is cold in the profile",
				Chain: []plan.Note{{Pos: s.Pos, Text: fmt.Sprintf("it could be parallel, but takes under %g%% of the time", 100*hotShare)}},
				Try:   "if it matters, profile a run that uses it, or pass -pgo=off",
			})
		}
	}
	return t, nil
}

func (t *Times) addDefault(prog *load.Program, cfg load.Config, name string) error {
	dir := filepath.Dir(name)
	if cfg.Build && !slices.ContainsFunc(prog.Named, func(n load.Named) bool { return n.Dir == dir }) {
		return nil // it is for another program
	}
	covered := prog.Packages
	if prog.GoFiles[dir] != nil {
		out, err := gocmd.Output(cfg.Dir, slices.Concat([]string{"list", "-e", "-deps", "-f={{.Dir}}"}, cfg.BuildFlags, []string{dir})...)
		if err != nil {
			return err
		}
		dirs := strings.Split(string(out), "\n")
		covered = slices.DeleteFunc(slices.Clone(covered), func(pkg *load.Package) bool { return !slices.Contains(dirs, pkg.Dir) })
	}
	if len(covered) == 0 {
		return nil
	}
	err := t.add(covered, prog.Modules, name)
	if errors.Is(err, errUnrelated) {
		t.Ignored, err = append(t.Ignored, err), nil
	}
	return err
}

var errUnrelated = errors.New("has no samples in this module's code")

func (t *Times) add(covered []*load.Package, modules []*load.Module, name string) error {
	data, column, err := read(name)
	if err != nil {
		return err
	}
	p, index, related := &Profile{Name: name}, newIndex(covered, data), false
	times := map[*plan.Site]float64{}
	for _, raw := range data.Sample {
		s := sample{time: float64(raw.Value[column])}
		for _, location := range raw.Location {
			for _, line := range location.Line {
				related = related || line.Function != nil && inModules(line.Function.Name, modules)
				for _, site := range index.sitesAt(line) {
					if !slices.Contains(s.sites, site) {
						s.sites, times[site] = append(s.sites, site), times[site]+s.time
					}
				}
			}
		}
		p.total, p.samples = p.total+s.time, append(p.samples, s)
	}
	if !related || p.total <= 0 {
		return fmt.Errorf("the profile %s %w", name, errUnrelated)
	}
	for _, pkg := range covered {
		for _, site := range pkg.Plan.Sites {
			t.shares[site] = max(t.shares[site], times[site]/p.total)
		}
	}
	t.Profiles = append(t.Profiles, p)
	return nil
}

// read returns a profile, and which of a sample's values is processor time.
func read(name string) (*pprof.Profile, int, error) {
	text, err := os.ReadFile(name)
	if err != nil {
		return nil, 0, fmt.Errorf("reading the profile: %w", err)
	}
	if len(text) == 0 { // the go command accepts this too
		return &pprof.Profile{}, 0, nil
	}
	data, err := pprof.Parse(bytes.NewReader(text))
	if err != nil {
		return nil, 0, fmt.Errorf("%s is not a pprof profile: %w", name, err)
	}
	for _, kind := range []string{"cpu", "samples"} {
		if column := slices.IndexFunc(data.SampleType, func(t *pprof.ValueType) bool { return t.Type == kind }); column >= 0 {
			return data, column, nil
		}
	}
	return nil, 0, fmt.Errorf("%s is not a CPU profile; make one with go test -cpuprofile or runtime/pprof", name)
}
