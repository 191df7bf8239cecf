package effects

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// formatted is what fmt does with a list of operands, besides reading them.
type formatted struct {
	operands []ssa.Value
	reads    []Access // of globals, by their methods
	fence    *Cause
	endless  *Cause

	seen map[types.Type]bool
}

func (p *Package) formatting(args []ssa.Value) *formatted {
	f := &formatted{seen: map[types.Type]bool{}}
	operands, ok := varargs(args[len(args)-1])
	if !ok {
		f.fence = &Cause{Text: "may call methods of values whose types are not known"}
	}
	for _, v := range operands {
		if boxed, ok := v.(*ssa.MakeInterface); ok {
			v = boxed.X
		} else if p.plainError(v, map[ssa.Value]bool{}) {
			continue
		}
		f.operands = append(f.operands, v)
		p.formatType(f, v.Type())
	}
	return f
}

// varargs returns the operands that a call lists for its variadic parameter.
func varargs(list ssa.Value) (operands []ssa.Value, ok bool) {
	if _, empty := list.(*ssa.Const); empty {
		return nil, true
	}
	slice, ok := list.(*ssa.Slice)
	if !ok || !flow.IsVarargs(slice.X) {
		return nil, false
	}
	for _, store := range storesThrough(slice.X) {
		operands = append(operands, store.Val)
	}
	return operands, true
}

func (p *Package) formatType(f *formatted, t types.Type) {
	if f.seen[t] || f.fence != nil {
		return
	}
	f.seen[t] = true
	name := types.TypeString(t, (*types.Package).Name)
	if types.IsInterface(t) || name == "reflect.Value" {
		f.fence = &Cause{Text: "may call methods of a value of type " + name + ", so the code that runs is not known"}
		return
	}
	for _, method := range []string{"Format", "Error", "String", "GoString"} {
		if sel := types.NewMethodSet(t).Lookup(nil, method); sel != nil {
			p.formatMethod(f, sel.Obj().(*types.Func))
		}
	}
	switch u := t.Underlying().(type) {
	case *types.Struct:
		for field := range u.Fields() {
			p.formatType(f, field.Type())
		}
	case *types.Map:
		p.formatType(f, u.Key())
		p.formatType(f, u.Elem())
	case interface{ Elem() types.Type }:
		p.formatType(f, u.Elem())
	}
}

func (p *Package) formatMethod(f *formatted, method *types.Func) {
	sum, calls := p.OfFunc(method), "calls "+FuncName(method)
	if !p.ReadOnly(method) || p.builds != nil && !p.builds.Fixed(method) {
		f.fence = &Cause{Text: calls + ", and that may have effects"}
		return
	}
	if sum.Endless != nil || sum.BoundedBy != nil {
		f.endless = &Cause{Text: calls + ", and that might not end"}
	}
	for _, a := range sum.Accesses {
		if a.Loc.Root.Kind != rootInput {
			f.reads = append(f.reads, a)
		}
	}
}

// plainError reports whether v is nil or an error made by the standard library
// from operands that are safe to format.
func (p *Package) plainError(v ssa.Value, seen map[ssa.Value]bool) bool {
	if seen[v] {
		return true
	}
	seen[v] = true
	switch v := v.(type) {
	case *ssa.Const:
		return v.IsNil()
	case *ssa.ChangeInterface:
		return p.plainError(v.X, seen)
	case *ssa.Phi:
		return !slices.ContainsFunc(v.Edges, func(edge ssa.Value) bool { return !p.plainError(edge, seen) })
	case *ssa.Extract:
		return isError(v.Type()) && p.plainCall(v.Tuple)
	}
	return isError(v.Type()) && p.plainCall(v)
}

func (p *Package) plainCall(v ssa.Value) bool {
	call, ok := v.(*ssa.Call)
	return ok && Callee(&call.Call) != nil && p.Summary(Callee(&call.Call)).PlainErrors
}

func isError(t types.Type) bool { return types.Identical(t, types.Universe.Lookup("error").Type()) }

func (p *Package) returnsPlainErrors(fn *ssa.Function) bool {
	found := false
	for _, b := range fn.Blocks {
		if ret, ok := b.Instrs[len(b.Instrs)-1].(*ssa.Return); ok {
			for _, v := range ret.Results {
				if isError(v.Type()) && !p.plainError(v, map[ssa.Value]bool{}) {
					return false
				}
				found = found || isError(v.Type())
			}
		}
	}
	return found // a generic function may return an error without saying so
}

// Fails reports whether a return statement is sure to return a non-nil error.
func Fails(ret *ssa.Return) bool {
	return slices.ContainsFunc(ret.Results, func(v ssa.Value) bool { return isError(v.Type()) && notNil(v, ret.Block()) })
}

func notNil(v ssa.Value, at *ssa.BasicBlock) bool {
	switch v := v.(type) {
	case *ssa.MakeInterface:
		return true
	case *ssa.Call:
		if callee := Callee(&v.Call); callee != nil && tableEntry(callee) != nil && tableEntry(callee).failure {
			return true
		}
	}
	for b := at; b != nil; b = b.Idom() {
		if len(b.Preds) != 1 {
			continue
		}
		from := b.Preds[0]
		if branch, ok := from.Instrs[len(from.Instrs)-1].(*ssa.If); ok {
			test, ok := branch.Cond.(*ssa.BinOp)
			if !ok || test.X != v {
				continue
			}
			if c, ok := test.Y.(*ssa.Const); ok && c.IsNil() && (test.Op == token.NEQ) == (from.Succs[0] == b) {
				return true
			}
		}
	}
	return false
}
