package sites

import (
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

	"github.com/detpar/detpar/internal/plan"
)

// A file is a source file that may be edited.
type file struct {
	syntax  *ast.File
	plan    *plan.File
	names   map[string]bool   // every identifier in it
	imports map[string]string // by path, the name that generated code uses
	off     map[int]bool      // lines that a //detpar:off applies to
}

func (p *planner) newFile(syntax *ast.File) *file {
	f := &file{
		syntax: syntax, names: map[string]bool{}, imports: map[string]string{},
		plan: &plan.File{Name: p.pass.Fset.File(syntax.FileStart).Name(), Constraint: p.builds.File(syntax.FileStart)},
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
	f.off = p.offLines(syntax)
	return f
}

// offLines returns the line of each //detpar:off, and the line after its comment
// unless that follows code.
func (p *planner) offLines(syntax *ast.File) map[int]bool {
	line := func(pos token.Pos) int { return p.effects.Position(pos).Line }
	code, off := map[int]bool{}, map[int]bool{}
	for node := range ast.Preorder(syntax) {
		switch node.(type) {
		case ast.Stmt, ast.Decl:
			code[line(node.Pos())] = true
		}
	}
	for _, group := range syntax.Comments {
		for _, c := range group.List {
			if strings.Fields(c.Text)[0] != "//detpar:off" {
				continue
			}
			off[line(c.Pos())] = true
			if c.Pos() < syntax.Package {
				off[line(syntax.Package)] = true
			} else if !code[line(c.Pos())] {
				off[line(group.End())+1] = true
			}
		}
	}
	return off
}

// isOff reports whether node is a file, function or loop that is to be left alone.
func (p *planner) isOff(f *file, node ast.Node) bool {
	switch node.(type) {
	case *ast.File, *ast.FuncDecl, *ast.FuncLit, *ast.ForStmt, *ast.RangeStmt, *ast.LabeledStmt:
		return f.off[p.effects.Position(node.Pos()).Line]
	}
	return false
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
			names = append(names, declaredNames(f)...)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func declaredNames(f *ast.File) (names []string) {
	ast.Inspect(f, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.FuncDecl:
			if n.Recv == nil {
				names = append(names, n.Name.Name)
			}
		case *ast.TypeSpec:
			names = append(names, n.Name.Name)
		case *ast.ValueSpec:
			for _, id := range n.Names {
				names = append(names, id.Name)
			}
		default:
			return true
		}
		return false
	})
	return names
}

// global reports whether a name means something outside all functions of f.
func (p *planner) global(f *file, name string) bool {
	_, declared := slices.BinarySearch(p.out.Names, name)
	return declared || types.Universe.Lookup(name) != nil || p.info.Scopes[f.syntax].Lookup(name) != nil
}

// freshName returns a name like base that the file does not use, and reserves it.
func (p *planner) freshName(f *file, base string) string {
	name := base
	for n := 2; f.names[name] || p.global(f, name); n++ {
		name = base + strconv.Itoa(n)
	}
	f.names[name] = true
	return name
}
