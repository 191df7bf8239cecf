package written

import (
	"errors"
	"fmt"
	"go/ast"
	"go/types"
	"strconv"

	"golang.org/x/tools/go/analysis"
)

// recheck returns a pass over other files of the same package.
func recheck(pass *analysis.Pass, files []*ast.File) (*analysis.Pass, error) {
	again := *pass
	again.Files = files
	again.TypesInfo = &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
		Implicits: map[ast.Node]types.Object{}, Instances: map[*ast.Ident]types.Instance{}, Scopes: map[ast.Node]*types.Scope{},
		Selections: map[*ast.SelectorExpr]*types.Selection{}, FileVersions: map[*ast.File]string{},
	}
	var first error
	cfg := types.Config{Importer: importsOf(pass), Sizes: pass.TypesSizes, GoVersion: pass.Pkg.GoVersion(), Error: func(err error) {
		// Stand-ins and the halves of a cgo file have imports that they do not use.
		if e, ok := errors.AsType[types.Error](err); first == nil && !(ok && e.Soft) {
			first = err
		}
	}}
	again.Pkg, _ = cfg.Check(pass.Pkg.Path(), pass.Fset, files, again.TypesInfo)
	again.ExportObjectFact = func(obj types.Object, fact analysis.Fact) {
		if same := counterpart(pass.Pkg, obj); same != nil {
			pass.ExportObjectFact(same, fact)
		}
	}
	return &again, first
}

// imports are by the path as written.
type imports map[string]*types.Package

func importsOf(pass *analysis.Pass) imports {
	m := imports{"unsafe": types.Unsafe}
	for _, f := range pass.Files {
		for _, spec := range f.Imports {
			if name := pass.TypesInfo.PkgNameOf(spec); name != nil {
				path, _ := strconv.Unquote(spec.Path.Value)
				m[path] = name.Imported()
			}
		}
	}
	return m
}

func (m imports) Import(path string) (*types.Package, error) {
	if m[path] == nil {
		return nil, fmt.Errorf("%s is not imported", path)
	}
	return m[path], nil
}

// counterpart finds a package-level object or a method in another copy of its package.
func counterpart(pkg *types.Package, obj types.Object) types.Object {
	if obj.Parent() == obj.Pkg().Scope() {
		return pkg.Scope().Lookup(obj.Name())
	}
	method, ok := obj.(*types.Func)
	if !ok || method.Signature().Recv() == nil {
		return nil
	}
	recv := types.Unalias(method.Signature().Recv().Type())
	if ptr, ok := recv.(*types.Pointer); ok {
		recv = types.Unalias(ptr.Elem())
	}
	named, ok := recv.(*types.Named)
	if !ok {
		return nil
	}
	owner := counterpart(pkg, named.Obj())
	if owner == nil {
		return nil
	}
	same, index, _ := types.LookupFieldOrMethod(owner.Type(), true, pkg, obj.Name())
	if len(index) != 1 || same == nil || same.Pkg() != pkg {
		return nil // promoted from an embedded field
	}
	return same
}
