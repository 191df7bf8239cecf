package inject

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/detpar/detpar/internal/layout"
	"github.com/detpar/detpar/internal/plan"
)

// Package returns the files that change: the hooked sources and the generated ones.
// sources holds the text that the plan was made from, and runtime is the import
// path of the runtime's copy.
func Package(pkg *plan.Package, sources map[string][]byte, runtime string) (map[string][]byte, error) {
	g := newGenerator(pkg, pkg.Sites, sources, runtime, hookPrefix)
	copies := g.redirectCallers()
	out := map[string][]byte{}
	for _, f := range pkg.Files {
		src := g.sources[f.Name]
		hooked, lines, err := g.hook(src)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f.Name, err)
		}
		if g.lines[f.Name] = lines; !bytes.Equal(hooked, src.text) {
			out[f.Name] = hooked
		}
	}
	for _, f := range pkg.Files {
		src := g.sources[f.Name]
		if code := g.code(src, copies); code != "" {
			var err error
			name := GeneratedName(f.Name)
			if layout.IsTwins(name) {
				return nil, fmt.Errorf("%s: %w", f.Name, ErrReservedName)
			}
			if out[name], err = g.file(src, code); err != nil {
				return nil, err
			}
		}
	}
	return out, nil
}

// ErrReservedName is for a source whose generated file would be taken for another's twins.
var ErrReservedName = errors.New("the name of a file that is rewritten cannot end in .twins.go; rename it")

// hook returns a source with its hooks in.
func (g *generator) hook(src *source) ([]byte, Lines, error) {
	edits := g.hooks(src.file.Name, src.whole())
	if edits == nil && src.calls.all == nil {
		return src.text, nil, nil
	}
	// Getting every byte back matters more than staying formatted.
	edited := []byte(src.render(src.whole(), edits...))
	for _, hooked := range [][]byte{keepFormatted(src.text, edited), edited} {
		if back, lines, err := Strip(hooked); err == nil && bytes.Equal(back, src.text) {
			return hooked, lines, nil
		}
	}
	return nil, nil, errors.New("removing the hooks would not give back the same text")
}
