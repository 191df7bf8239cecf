// Package findings turns plans into diagnostics: only those that a person can act on.
package findings

import (
	"go/token"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/detpar/detpar/analysis/internal/written"
	"github.com/detpar/detpar/internal/directive"
	"github.com/detpar/detpar/internal/layout"
	"github.com/detpar/detpar/internal/plan"
)

// A Reporter reports on one package.
type Reporter struct {
	Pass   *analysis.Pass // the driver's own
	Source *written.Package
	Plan   func(plan.Options) *plan.Package
}

// Report reports on the package, which was planned as result.
func (r *Reporter) Report(result *plan.Package) {
	r.checkTestFiles()
	for _, note := range slices.Concat(result.Mistakes, result.Faults) {
		r.report(note.Pos, note.Text)
	}

	done := map[plan.Position]bool{}
	r.checkHooks(done)
	forTwins := r.checkTwins(done)
	if forTwins == nil {
		forTwins = result
	}
	for _, m := range forTwins.Marked {
		if why := forTwins.WhyNot(m); why != nil {
			r.reportMarked(m, why)
		}
	}
	if dir := r.moduleDir(); dir != "" && layout.Profiled(dir) {
		return
	}
	for _, site := range result.Sites {
		if site.Parallel() && !done[site.Pos] {
			r.report(site.Pos, site.Title()+" can run in parallel")
		}
	}
}

func (r *Reporter) reportMarked(m *plan.Marked, why *plan.Refusal) {
	// Not as related information, which most drivers drop.
	text := m.Complaint(why)
	for _, note := range why.Chain {
		if pos := r.Source.OnDisk(note.Pos); pos.File != "" {
			pos.File = filepath.Base(pos.File)
			note.Text = pos.String() + ": " + note.Text
		}
		text += "\n\t" + note.Text
	}
	if why.Try != "" {
		text += "\n\ttry: " + why.Try
	}
	r.report(m.Pos, text)
}

// checkTestFiles covers the directives in files that are not planned.
func (r *Reporter) checkTestFiles() {
	for _, f := range r.Pass.Files {
		if !strings.HasSuffix(r.Pass.Fset.File(f.FileStart).Name(), "_test.go") {
			continue
		}
		set := directive.Parse(r.Pass.Fset, f)
		for _, m := range set.Mistakes {
			r.Pass.Reportf(m.Pos, "%s", m.Text)
		}
		for _, decl := range f.Decls {
			if set.Has(decl, directive.Parallel) {
				r.Pass.Reportf(decl.Pos(), "//detpar:parallel is misplaced; test files are not rewritten")
			}
		}
	}
}

// report takes a position in the text without hooks.
func (r *Reporter) report(at plan.Position, text string) {
	r.Pass.Reportf(r.pos(r.Source.OnDisk(at)), "%s", text)
}

// pos finds a position on disk among the driver's files, cgo's copies included.
func (r *Reporter) pos(at plan.Position) token.Pos {
	fset := r.Pass.Fset
	for _, f := range r.Pass.Files {
		file, clause := fset.File(f.FileStart), fset.Position(f.Package)
		line := at.Line
		if file.Name() != at.File {
			if clause.Filename != at.File {
				continue
			}
			line += fset.PositionFor(f.Package, false).Line - clause.Line
		}
		if at.Line < 1 || line > file.LineCount() {
			return f.Package
		}
		return min(file.LineStart(line)+token.Pos(at.Column-1), f.FileEnd)
	}
	return r.Pass.Files[0].Package
}

// moduleDir returns "" outside a module. go vet does not say where one is.
func (r *Reporter) moduleDir() string {
	if r.Pass.Module == nil || r.Pass.Module.Path == "" {
		return ""
	}
	below := filepath.FromSlash(strings.TrimPrefix(r.Pass.Pkg.Path(), r.Pass.Module.Path))
	return strings.TrimSuffix(filepath.Dir(r.Pass.Fset.Position(r.Pass.Files[0].Package).Filename), below)
}
