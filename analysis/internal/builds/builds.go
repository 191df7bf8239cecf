// Package builds tracks which declarations may differ under other build tags or
// on other machines. A proof holds only for the files that it read.
package builds

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"regexp"
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/detpar/detpar/internal/buildtag"
)

// wordSize stands among the constraints for a value that follows the size of int.
const wordSize = "word size"

// always matches the constraints that hold wherever the runtime builds.
var always = regexp.MustCompile(`^go1\.(1?\d|2[0-2])$`)

// A Fact lists the build constraints that an object's declaration depends on.
// For a function that is its file and signature, not its body.
type Fact struct{ Constraints []string }

// AFact marks Fact as an analysis fact.
func (*Fact) AFact() {}

// An Index answers for one package.
type Index struct {
	pass   *analysis.Pass
	files  map[*token.File]string
	decls  map[types.Object]ast.Node // what gives each object its type or value
	memo   map[types.Object][]string
	varies map[int64]bool
}

// NewIndex indexes the package and exports its facts.
func NewIndex(pass *analysis.Pass) *Index {
	x := &Index{
		pass: pass, files: map[*token.File]string{},
		decls: map[types.Object]ast.Node{}, memo: map[types.Object][]string{}, varies: map[int64]bool{},
	}
	for _, f := range pass.Files {
		file := pass.Fset.File(f.FileStart)
		x.files[file] = buildtag.Of(file.Name(), f)
		ast.Inspect(f, x.declare)
	}
	for _, f := range pass.Files {
		ast.Inspect(f, x.export)
	}
	return x
}

func (x *Index) declare(node ast.Node) bool {
	define := func(from ast.Node, names ...ast.Expr) {
		for _, name := range names {
			if id, ok := name.(*ast.Ident); ok && x.pass.TypesInfo.Defs[id] != nil {
				x.decls[x.pass.TypesInfo.Defs[id]] = from
			}
		}
	}
	switch n := node.(type) {
	case *ast.FuncDecl:
		define(n.Type, n.Name)
	case *ast.TypeSpec:
		define(n, n.Name)
	case *ast.GenDecl:
		var from *ast.ValueSpec
		for _, spec := range n.Specs {
			if spec, ok := spec.(*ast.ValueSpec); ok {
				if n.Tok == token.VAR || spec.Values != nil {
					from = spec // otherwise a constant repeats the one before
				}
				for _, name := range spec.Names {
					if n.Tok == token.VAR && spec.Type != nil {
						define(spec.Type, name)
					} else {
						define(from, name)
					}
				}
			}
		}
	case *ast.AssignStmt:
		define(n, n.Lhs...)
	case *ast.RangeStmt:
		define(n.X, n.Key, n.Value)
	}
	return true
}

func (x *Index) export(node ast.Node) bool {
	info := x.pass.TypesInfo
	if id, ok := node.(*ast.Ident); ok && id.IsExported() && info.Defs[id] != nil && isGlobal(info.Defs[id]) {
		if list := x.of(info.Defs[id]); list != nil {
			x.pass.ExportObjectFact(info.Defs[id], &Fact{list})
		}
	}
	if e, ok := node.(ast.Expr); ok && info.Types[e].Value != nil {
		n, exact := constant.Int64Val(constant.ToInt(info.Types[e].Value))
		if exact {
			x.visit(e, func(_ ast.Node, c string) { x.varies[n] = x.varies[n] || c == wordSize })
		}
		return false
	}
	return true
}

// isGlobal reports whether obj is declared at package level or is a method.
func isGlobal(obj types.Object) bool {
	_, function := obj.(*types.Func)
	return obj.Pkg() != nil && (function || obj.Parent() == obj.Pkg().Scope())
}

// File returns the constraint of the file that holds pos, or "".
func (x *Index) File(pos token.Pos) string { return x.files[x.pass.Fset.File(pos)] }

// Varies reports whether some constant of this value follows the size of int, so
// that the value must not be written into generated code.
func (x *Index) Varies(n int64) bool { return x.varies[n] }

// Foreign returns a part of node whose meaning depends on a constraint other than
// that of node's own file, and the constraint. It returns nil if there is none.
func (x *Index) Foreign(node ast.Node) (part ast.Node, constraint string) {
	own := x.File(node.Pos())
	x.visit(node, func(n ast.Node, c string) {
		if part == nil && c != own && c != wordSize {
			part, constraint = n, c
		}
	})
	return part, constraint
}

// Fixed reports whether obj is declared alike in every build.
func (x *Index) Fixed(obj types.Object) bool {
	return !slices.ContainsFunc(x.of(obj), func(c string) bool { return c != wordSize })
}

func (x *Index) visit(node ast.Node, found func(ast.Node, string)) {
	info := x.pass.TypesInfo
	ast.Inspect(node, func(n ast.Node) bool {
		var list []string
		switch n := n.(type) {
		case *ast.Ident:
			if obj := info.Uses[n]; obj != nil {
				list = slices.Concat(x.of(obj), x.ofType(obj.Type()))
			}
		case *ast.UnaryExpr:
			if b, ok := info.TypeOf(n).Underlying().(*types.Basic); ok && n.Op == token.XOR &&
				(b.Kind() == types.Uint || b.Kind() == types.Uintptr) {
				list = []string{wordSize}
			}
		}
		for _, c := range list {
			found(n, c)
		}
		return true
	})
}

func (x *Index) ofType(t types.Type) []string {
	switch t := t.(type) {
	case interface{ Obj() *types.TypeName }:
		return x.of(t.Obj())
	case interface{ Elem() types.Type }:
		return x.ofType(t.Elem())
	}
	return nil
}

func (x *Index) of(obj types.Object) []string {
	if fn, ok := obj.(*types.Func); ok {
		obj = fn.Origin()
	}
	if list, ok := x.memo[obj]; ok || obj.Pkg() == nil {
		return list
	}
	x.memo[obj] = nil // a recursive type adds nothing the second time round
	var list []string
	add := func(_ ast.Node, c string) {
		if c != "" && !always.MatchString(c) && !slices.Contains(list, c) {
			list = append(list, c)
		}
	}
	if obj.Pkg() == x.pass.Pkg {
		if _, imported := obj.(*types.PkgName); !imported {
			add(nil, x.File(obj.Pos()))
		}
		if decl := x.decls[obj]; decl != nil {
			x.visit(decl, add)
		}
	} else if fact := new(Fact); followsWordSize[obj.Pkg().Path()+"."+obj.Name()] {
		add(nil, wordSize)
	} else if x.pass.ImportObjectFact(obj, fact) {
		list = fact.Constraints
	}
	x.memo[obj] = list
	return list
}

var followsWordSize = map[string]bool{
	"unsafe.Sizeof": true, "unsafe.Alignof": true, "unsafe.Offsetof": true, "strconv.IntSize": true,
	"math.MaxInt": true, "math.MinInt": true, "math.MaxUint": true, "math/bits.UintSize": true,
}
