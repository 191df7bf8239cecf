// Package written recovers a package as its author wrote it: without hooks, generated
// code or tests, and with cgo files as they are on disk. So the verdicts and facts
// are the same under every driver, before and after a rewrite.
package written

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/parser"
	"maps"
	"os"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/detpar/detpar/inject"
	"github.com/detpar/detpar/internal/layout"
	"github.com/detpar/detpar/internal/plan"
	"github.com/detpar/detpar/internal/twins"
)

// A Package is the source to analyse.
type Package struct {
	// Pass is the driver's, or a stand-in that passes facts on to it.
	Pass *analysis.Pass

	// UsesC holds the declarations that were taken out of a cgo file. Their types are
	// known only from cgo's copy, which counts as generated code.
	UsesC map[*ast.File][]ast.Decl

	// Generated holds detpar's own files. If there are any, Files holds all others.
	Generated map[string][]byte
	Files     map[string]*File
}

// A File is a hand-written one.
type File struct {
	Disk  []byte
	Text  []byte // without hooks
	Lines inject.Lines
}

// OnDisk converts a position in a file's Text to one in the file as it is.
func (p *Package) OnDisk(pos plan.Position) plan.Position {
	if f := p.Files[pos.File]; f != nil {
		pos.Line = f.Lines.Hooked(pos.Line)
	}
	return pos
}

// Texts returns the Text of each of Files.
func (p *Package) Texts() map[string][]byte {
	texts := map[string][]byte{}
	for name, f := range p.Files {
		texts[name] = f.Text
	}
	return texts
}

// Of returns the package as written. After an error only Generated and Files are set.
func Of(pass *analysis.Pass) (*Package, error) {
	p := &Package{Pass: pass, UsesC: map[*ast.File][]ast.Decl{}, Generated: map[string][]byte{}, Files: map[string]*File{}}
	var own, files []*ast.File
	for _, f := range pass.Files {
		ours, err := generatedByDetpar(f)
		if name := p.nameOf(f); err != nil {
			return p, fmt.Errorf("%s: %w", name, err)
		} else if ours {
			if p.Generated[name], err = p.read(name); err != nil {
				return p, err
			}
		} else if !strings.HasSuffix(name, "_test.go") {
			own = append(own, f)
		}
	}
	for _, f := range own {
		recovered, err := p.recover(f)
		if err != nil {
			return p, err
		}
		files = append(files, recovered...)
	}
	if len(p.Generated) > 0 {
		standIns := twins.StandIns(p.Texts())
		for _, name := range slices.Sorted(maps.Keys(standIns)) {
			f, err := p.parse(name, standIns[name])
			if err != nil {
				return p, err
			}
			files = append(files, f)
		}
	}
	if slices.Equal(files, pass.Files) {
		return p, nil
	}
	var err error
	p.Pass, err = recheck(pass, files)
	return p, err
}

// recover returns the syntax to analyse in place of one of the driver's files.
func (p *Package) recover(f *ast.File) ([]*ast.File, error) {
	name, cgo := p.nameOf(f), cgoSource(p.Pass.Fset, f)
	if cgo != "" {
		name = cgo
	} else if len(p.Generated) == 0 {
		return []*ast.File{f}, nil
	}
	disk, err := p.read(name)
	if err != nil {
		return nil, err
	}
	text, lines, err := inject.Strip(disk)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	p.Files[name] = &File{disk, text, lines}
	if cgo == "" && bytes.Equal(text, disk) {
		return []*ast.File{f}, nil
	}
	plain, err := p.parse(name, text)
	if err != nil || cgo == "" {
		return []*ast.File{plain}, err
	}
	return p.splitCgo(plain, f), nil
}

// ByAnotherTool reports whether a file is generated, and is kept with the user's own.
func (p *Package) ByAnotherTool(f *ast.File) bool {
	if !ast.IsGenerated(f) || layout.IsTwins(p.nameOf(f)) || byCgo(f) {
		return false
	}
	_, err := p.Pass.ReadFile(p.nameOf(f))
	return err == nil
}

func (p *Package) nameOf(f *ast.File) string { return p.Pass.Fset.File(f.FileStart).Name() }

func (p *Package) parse(name string, text []byte) (*ast.File, error) {
	return parser.ParseFile(p.Pass.Fset, name, text, parser.ParseComments|parser.SkipObjectResolution)
}

func (p *Package) read(name string) ([]byte, error) {
	if text, err := p.Pass.ReadFile(name); err == nil {
		return text, nil
	}
	return os.ReadFile(name) // drivers do not count a cgo source as part of the package
}

func generatedByDetpar(f *ast.File) (bool, error) {
	var header []byte
	for _, group := range f.Comments {
		for _, c := range group.List {
			if c.Pos() < f.Package {
				header = append(header, c.Text+"\n"...)
			}
		}
	}
	return inject.Generated(header)
}
