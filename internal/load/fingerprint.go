package load

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"

	"golang.org/x/tools/go/packages"

	"github.com/detpar/detpar/internal/gocmd"
	"github.com/detpar/detpar/internal/layout"
)

// Fingerprint writes something that changes with anything that Load would read, or a default
// profile. It parses no function, and so takes a small part of the time.
func Fingerprint(w io.Writer, cfg Config) error {
	env, err := goEnv(cfg.Dir)
	if err != nil {
		return err
	}
	t, roots, err := find(cfg, graphMode)
	if err != nil {
		return err
	}
	p := fingerprint{w: w, fixed: []string{env["GOROOT"], env["GOMODCACHE"]}}
	p.note("%q %q", env, cfg.Overlay)
	for _, m := range t.Modules {
		p.note("%q", *m)
	}
	for pkg := range packages.Postorder(roots) {
		p.note("%q %q %q %v", pkg.ID, pkg.GoFiles, slices.Sorted(maps.Keys(pkg.Imports)), pkg.Errors)
		if m := pkg.Module; m != nil {
			p.note("%q %q %q %t", m.Path, m.Version, m.GoVersion, m.Main)
		}
		// Files that this build leaves out count too: a proof has to hold under other tags.
		p.files(slices.Concat(pkg.GoFiles, pkg.OtherFiles, pkg.IgnoredFiles, t.GoFiles[pkg.Dir]))
	}
	if p.files(t.Profiles); t.Profiles != nil { // each covers what its own package imports
		p.files(slices.Concat(slices.Collect(maps.Values(t.GoFiles))...))
	}
	return p.err
}

func goEnv(dir string) (env map[string]string, err error) {
	out, err := gocmd.Output(dir, "env", "-json")
	if err == nil {
		err = json.Unmarshal(out, &env)
	}
	delete(env, "GOGCCFLAGS") // it names a temporary folder
	return env, err
}

type fingerprint struct {
	w     io.Writer
	fixed []string // folders whose files nobody edits, so that a size and a time will do
	err   error
}

func (p *fingerprint) note(format string, args ...any) {
	if _, err := fmt.Fprintf(p.w, format+"\n", args...); err != nil {
		p.err = err
	}
}

// files notes errors as well, since a file may exist only in the user's overlay.
func (p *fingerprint) files(names []string) {
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		info, err := os.Stat(name)
		if err == nil && slices.ContainsFunc(p.fixed, func(dir string) bool { return dir != "" && layout.Within(dir, name) }) {
			p.note("%q %d %d", name, info.Size(), info.ModTime().UnixNano())
			continue
		}
		text, err := os.ReadFile(name)
		p.note("%q %v %d %s", name, err, len(text), text)
	}
}
