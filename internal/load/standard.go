package load

import (
	"go/types"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/packages"
)

// toolchain is the home of standard packages. Those are planned, but never written.
var toolchain = &Module{Path: "std"}

// Standard reports whether the package belongs to the Go installation.
func (p *Package) Standard() bool { return p.Home == toolchain }

func isStandard(pkg *packages.Package) bool {
	return pkg.Module == nil && len(pkg.GoFiles) > 0 && pkg.PkgPath != adHoc
}

// readStandard reads the files of a standard package that is to be planned.
func (t *Tree) readStandard(pkg *packages.Package) error {
	for _, name := range pkg.GoFiles {
		if err := t.read(name); err != nil {
			return err
		}
	}
	return nil
}

// asOwn returns a pass under which a standard package is analysed like the user's. A library
// exports no facts there, so that its importers get the verdicts that a user's code would.
func asOwn(pass *analysis.Pass) *analysis.Pass {
	own := *pass
	own.Module = &analysis.Module{Path: toolchain.Path}
	if !strings.HasPrefix(pass.Pkg.Path(), "cmd/") {
		own.ExportObjectFact, own.ExportPackageFact = func(types.Object, analysis.Fact) {}, func(analysis.Fact) {}
	}
	return &own
}
