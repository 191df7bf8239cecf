package sites

import (
	"cmp"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/detpar/detpar/internal/directive"
	"github.com/detpar/detpar/internal/plan"
	"github.com/detpar/detpar/internal/twins"
)

// A file is a source file that may be edited.
type file struct {
	syntax   *ast.File
	scope    *types.Scope
	version  string // of the language
	plan     *plan.File
	names    map[string]bool   // every identifier in it
	suffixes map[string]int    // the latest that freshName has put after each base
	imports  map[string]string // by path, the name that generated code uses

	directives *directive.Set
	off        []ast.Node        // what is marked so
	usesC      map[ast.Node]bool // declarations that only cgo's copy has types for
}

func (p *planner) newFile(syntax *ast.File, usesC []ast.Decl) *file {
	scope, version := p.info.Scopes[syntax], p.info.FileVersions[syntax]
	if usesC != nil {
		syntax = new(*syntax)
		syntax.Decls = slices.SortedFunc(slices.Values(slices.Concat(syntax.Decls, usesC)), func(a, b ast.Decl) int { return cmp.Compare(a.Pos(), b.Pos()) })
	}
	f := &file{
		directives: directive.Parse(p.pass.Fset, syntax), usesC: map[ast.Node]bool{},
		syntax: syntax, scope: scope, version: version, names: map[string]bool{}, suffixes: map[string]int{}, imports: map[string]string{},
		plan: &plan.File{Name: p.pass.Fset.File(syntax.FileStart).Name(), Constraint: p.builds.File(syntax.FileStart)},
	}
	f.off = f.directives.With(directive.Off)
	for _, decl := range usesC {
		f.usesC[decl] = true
	}
	for _, spec := range syntax.Imports {
		if name := p.info.PkgNameOf(spec); name != nil && name.Name() != "_" {
			f.imports[name.Imported().Path()] = name.Name()
			f.names[name.Name()] = true
		}
	}
	use := func(id *ast.Ident, name string, pkg *types.Package) {
		f.plan.Imports = append(f.plan.Imports, plan.ImportUse{Offset: p.offset(id.Pos()), Import: plan.Import{Name: name, Path: pkg.Path()}})
	}
	ast.PreorderStack(syntax, nil, func(node ast.Node, stack []ast.Node) bool {
		id, ok := node.(*ast.Ident)
		if !ok {
			return true
		}
		f.names[id.Name] = true
		obj := p.info.Uses[id]
		selector, _ := stack[len(stack)-1].(*ast.SelectorExpr)
		if name, ok := obj.(*types.PkgName); ok {
			use(id, id.Name, name.Imported())
		} else if obj != nil && obj.Pkg() != nil && obj.Pkg() != p.pass.Pkg && obj.Parent() == obj.Pkg().Scope() && (selector == nil || selector.Sel != id) {
			use(id, ".", obj.Pkg())
		}
		return true
	})
	return f
}

// packageNames lists what the package declares, also in its tests and in files
// that this build leaves out. Generated code must compile beside those too.
func packageNames(pass *analysis.Pass) []string {
	names := pass.Pkg.Scope().Names()
	if len(pass.Files) == 0 {
		return names
	}
	dir := filepath.Dir(pass.Fset.Position(pass.Files[0].Package).Filename)
	entries, _ := os.ReadDir(dir) // without them, a clash is still a compile error and no more
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		if !strings.HasSuffix(path, "_test.go") && !(strings.HasSuffix(path, ".go") && slices.Contains(pass.IgnoredFiles, path)) {
			continue
		}
		f, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution|parser.ParseComments)
		if err == nil && f.Name.Name == pass.Pkg.Name() && !ast.IsGenerated(f) {
			names = append(names, twins.Declared(f)...)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// global reports whether a name means something outside all functions of f.
func (p *planner) global(f *file, name string) bool {
	_, declared := slices.BinarySearch(p.out.Names, name)
	return declared || types.Universe.Lookup(name) != nil || f.scope.Lookup(name) != nil
}

// freshName returns a name like base that the file does not use, and reserves it.
func (p *planner) freshName(f *file, base string) string {
	name := p.unusedName(f, base)
	f.names[name] = true
	return name
}

func (p *planner) unusedName(f *file, base string) string {
	for n := max(f.suffixes[base], 1); ; n++ {
		name := base
		if n > 1 {
			name += strconv.Itoa(n)
		}
		if !f.names[name] && !p.global(f, name) {
			f.suffixes[base] = n
			return name
		}
	}
}
