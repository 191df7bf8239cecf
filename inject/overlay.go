package inject

import (
	"fmt"
	"go/parser"
	"go/token"
	"maps"
	"strconv"

	"github.com/detpar/detpar/internal/plan"
)

// Overlay is Package for a build that leaves the tree alone. The generated code goes
// at the end of each source, and all of the user's text keeps the position that it
// has on disk, where lines says that hooks have moved it.
func Overlay(pkg *plan.Package, sources map[string][]byte, lines map[string]Lines, runtime string) (map[string][]byte, error) {
	g := newGenerator(pkg, pkg.Sites, sources, runtime, hookPrefix)
	copies := g.redirectCallers()
	maps.Copy(g.lines, lines)
	out := map[string][]byte{}
	for _, f := range pkg.Files {
		src := g.sources[f.Name]
		if g.sites[f.Name] == nil && !g.copiesFrom(f.Name) && src.calls.all == nil && g.twinsIn(f.Name) == nil && lines[f.Name] == nil {
			continue
		}
		src.positions = positionsOf(f.Name, src.text, lines[f.Name])
		code := g.code(src, copies)
		imports, err := missingImports(src)
		if err != nil {
			return nil, err
		}
		out[f.Name] = []byte(src.render(src.whole(), append(g.hooks(f.Name, src.whole()), imports)...) + "\n" + code)
	}
	return out, nil
}

// missingImports adds to the package clause what only the generated code imports.
func missingImports(src *source) (edit, error) {
	f, err := parser.ParseFile(token.NewFileSet(), src.file.Name, src.text, parser.ImportsOnly|parser.SkipObjectResolution)
	if err != nil {
		return edit{}, err
	}
	has := map[string]bool{}
	for _, spec := range f.Imports {
		path, _ := strconv.Unquote(spec.Path.Value)
		has[path] = has[path] || spec.Name == nil || spec.Name.Name != "_"
	}
	text := ""
	for _, i := range sortedImports(src) {
		if !has[i.Path] {
			text += fmt.Sprintf("; import %s %q", i.Name, i.Path)
		}
	}
	return after(int(f.Name.End()-f.FileStart), text), nil
}
