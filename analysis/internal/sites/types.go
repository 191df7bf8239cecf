package sites

import (
	"go/ast"
	"go/token"
	"go/types"
	"go/version"
	"regexp"
	"slices"
	"strings"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/plan"
)

var anyWord = regexp.MustCompile(`\bany\b`)

// typeText writes a type as generated code beside f would, if that can name it.
func (p *planner) typeText(f *file, t types.Type) (plan.Code, bool) {
	if t = types.Default(t); !p.nameable(t) {
		if t = types.Unalias(t); !p.nameable(t) {
			return plan.Code{}, false
		}
	}
	var out plan.Code
	out.Text = types.TypeString(t, func(pkg *types.Package) string {
		if pkg == p.pass.Pkg {
			return ""
		}
		i := p.importOf(f, pkg.Path(), pkg.Name())
		out.Imports = append(out.Imports, i)
		return strings.TrimPrefix(i.Name, ".")
	})
	if f.version != "" && version.Compare(f.version, "go1.18") < 0 && p.pass.Pkg.Scope().Lookup("any") == nil {
		out.Text = anyWord.ReplaceAllString(out.Text, "interface{}")
	}
	return out, true
}

// importOf returns the file's import of a package, or makes one up.
func (p *planner) importOf(f *file, path, name string) plan.Import {
	if f.imports[path] == "" {
		f.imports[path] = p.freshName(f, name)
	}
	return plan.Import{Name: f.imports[path], Path: path}
}

func (p *planner) nameable(t types.Type) bool {
	all := func(vars []*types.Var, visible bool) bool {
		return !slices.ContainsFunc(vars, func(v *types.Var) bool { return visible && !p.visible(v) || !p.nameable(v.Type()) })
	}
	switch t := t.(type) {
	case *types.Basic, *types.TypeParam:
		return true
	case interface {
		Obj() *types.TypeName
		TypeArgs() *types.TypeList
	}:
		obj := t.Obj()
		return obj.Pkg() == nil || obj.Parent() == obj.Pkg().Scope() && p.visible(obj) && p.importable(obj.Pkg().Path()) &&
			!slices.ContainsFunc(slices.Collect(t.TypeArgs().Types()), func(arg types.Type) bool { return !p.nameable(arg) })
	case *types.Map:
		return p.nameable(t.Key()) && p.nameable(t.Elem())
	case interface{ Elem() types.Type }:
		return p.nameable(t.Elem())
	case *types.Struct:
		return all(slices.Collect(t.Fields()), true)
	case *types.Signature:
		return all(slices.Collect(t.Params().Variables()), false) && all(slices.Collect(t.Results().Variables()), false)
	case *types.Union:
		return !slices.ContainsFunc(slices.Collect(t.Terms()), func(term *types.Term) bool { return !p.nameable(term.Type()) })
	case *types.Interface:
		return !slices.ContainsFunc(slices.Collect(t.EmbeddedTypes()), func(e types.Type) bool { return !p.nameable(e) }) &&
			!slices.ContainsFunc(slices.Collect(t.ExplicitMethods()), func(m *types.Func) bool { return !p.visible(m) || !p.nameable(m.Type()) })
	}
	return false
}

func (p *planner) visible(obj types.Object) bool { return obj.Exported() || obj.Pkg() == p.pass.Pkg }

func (p *planner) importable(path string) bool {
	i := strings.LastIndex("/"+path+"/", "/internal/")
	return i < 0 || i > 0 && strings.HasPrefix(p.pass.Pkg.Path()+"/", path[:i])
}

func (p *planner) typeTexts(f *file, list *types.Tuple) (out []plan.Code, ok bool) {
	for v := range list.Variables() {
		t, ok := p.typeText(f, v.Type())
		if !ok {
			return nil, false
		}
		out = append(out, t)
	}
	return out, true
}

// elementSize is a guess that is the same for every machine.
func elementSize(t types.Type) int64 {
	const guess = 32
	slice, ok := t.Underlying().(*types.Slice)
	if !ok || generic(slice.Elem()) {
		return guess
	}
	return types.SizesFor("gc", "amd64").Sizeof(slice.Elem())
}

// generic reports whether the size of t depends on a type parameter.
func generic(t types.Type) bool {
	if flow.IsTypeParam(t) {
		return true
	}
	switch u := t.Underlying().(type) {
	case *types.Array:
		return generic(u.Elem())
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(u.Fields()), func(f *types.Var) bool { return generic(f.Type()) })
	}
	return false
}

func (p *planner) isSlice(e ast.Expr) bool { return flow.IsSlice(p.info.TypeOf(e)) }

func isScalar(t types.Type) bool {
	switch flow.Core(t).(type) {
	case *types.Struct, *types.Array:
		return false
	}
	return true
}

// resultsOf returns the types of a call's results, as f spells them.
func (p *planner) resultsOf(f *file, call ast.Expr) ([]plan.Code, bool) {
	results, ok := p.info.TypeOf(call).(*types.Tuple)
	if !ok {
		results = types.NewTuple(types.NewVar(token.NoPos, nil, "", p.info.TypeOf(call)))
	}
	return p.typeTexts(f, results)
}
