package findings

import (
	"bytes"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/detpar/detpar/inject"
	"github.com/detpar/detpar/internal/layout"
	"github.com/detpar/detpar/internal/plan"
)

// generated returns the package's twins, or its other generated files, and a plan
// made as they were. The plan is nil if there are none.
func (r *Reporter) generated(twins bool) (map[string][]byte, *plan.Package) {
	files := maps.Clone(r.Source.Generated)
	maps.DeleteFunc(files, func(name string, _ []byte) bool { return layout.IsTwins(name) != twins })
	if len(files) == 0 || r.moduleDir() == "" {
		return nil, nil
	}
	options := inject.Recorded(files[slices.Min(slices.Collect(maps.Keys(files)))])
	p := r.Plan(options).Clone()
	p.Options = options
	return files, p
}

func (r *Reporter) runtime() string { return r.Pass.Module.Path + "/" + layout.Runtime }

// checkHooks reports hooks that are not what their loops now give, and notes in done
// the sites that have one.
func (r *Reporter) checkHooks(done map[plan.Position]bool) {
	have, p := r.generated(false)
	if p == nil {
		return
	}
	if strings.HasPrefix(r.Pass.Pkg.Path()+"/", r.runtime()+"/") {
		r.checkRuntime(have)
		return
	}
	hooked := map[string][]int{}
	for name, f := range r.Source.Files {
		hooked[name] = inject.Hooked(f.Disk)
	}
	blamed := map[string]bool{}
	for _, site := range p.Sites {
		done[site.Pos] = slices.Contains(hooked[site.Pos.File], r.Source.OnDisk(site.HookedAt()).Line)
		switch what := string(site.What); {
		case !done[site.Pos]:
			site.Refuse(&plan.Refusal{Kind: plan.Cold})
		case !site.Parallel():
			r.report(site.Pos, "the hook on this "+what+" is stale, and the "+what+" now "+site.Refusal.Summary+run("rewrite", p))
			blamed[site.Pos.File] = true
		case !inject.Proves(have[inject.GeneratedName(site.Pos.File)], site):
			r.report(site.Pos, "the code generated for this "+what+" is stale"+run("rewrite", p))
			blamed[site.Pos.File] = true
		}
	}
	want, err := inject.Package(p, r.Source.Texts(), r.runtime())
	if len(blamed) > 0 || err != nil {
		return // rewrite reports an error better
	}
	for name, f := range r.Source.Files {
		if !bytes.Equal(f.Disk, f.Text) {
			have[name] = f.Disk
		}
	}
	r.compare(have, want, run("rewrite", p))
}

// checkTwins is checkHooks for twins. It returns the plan that they were held against.
func (r *Reporter) checkTwins(done map[plan.Position]bool) *plan.Package {
	have, p := r.generated(true)
	if p == nil {
		return nil
	}
	for site := range p.MarkedSites() {
		done[site.Pos] = true
	}
	if want, err := inject.Twins(p, r.Source.Texts(), r.runtime()); err == nil {
		r.compare(have, want, run("generate", p))
	}
	return p
}

func (r *Reporter) checkRuntime(have map[string][]byte) {
	all, err := inject.Runtime(r.runtime())
	if err != nil {
		return
	}
	folder := strings.TrimPrefix(r.Pass.Pkg.Path()+"/", r.runtime()+"/")
	for _, name := range slices.Sorted(maps.Keys(have)) {
		if base := filepath.Base(name); base != layout.ProfileMarker && !inject.Same(have[name], all[folder+base]) {
			r.report(plan.Position{File: name}, "this copy of the runtime is stale; run detpar rewrite, or detpar generate if that wrote it")
			return
		}
	}
}

// compare reports once for each source file whose generated code differs.
func (r *Reporter) compare(have, want map[string][]byte, remedy string) {
	stale := map[string]bool{}
	for _, name := range slices.Concat(slices.Collect(maps.Keys(have)), slices.Collect(maps.Keys(want))) {
		if !inject.Same(have[name], want[name]) {
			if source := layout.SourceOf(name); r.Source.Files[name] == nil && r.Source.Files[source] != nil {
				name = source
			}
			stale[name] = true
		}
	}
	for _, name := range slices.Sorted(maps.Keys(stale)) {
		text := "the code generated for this file is stale"
		if r.Source.Files[name] == nil {
			text = "this generated file is stale, since its source is gone"
		}
		r.report(plan.Position{File: name}, text+remedy)
	}
}

// Broken reports a package that compiles only thanks to its generated code.
func (r *Reporter) Broken(err error) {
	name := ""
	if len(r.Source.Generated) > 0 {
		name = slices.Min(slices.Collect(maps.Keys(r.Source.Generated)))
	}
	r.report(plan.Position{File: name}, "the package cannot be analysed as written, so any generated code may be stale: "+err.Error())
}

func run(command string, p *plan.Package) string {
	return strings.TrimSpace("; run detpar " + command + " " + p.Options.String())
}
