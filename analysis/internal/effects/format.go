package effects

import (
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// formatted is what fmt does with a list of operands, besides reading them.
type formatted struct {
	operands  []ssa.Value
	reads     []Access // of globals, by their methods
	sentinels []Sentinel
	carriers  []ssa.Value // that a sentinel may have passed through
	fence     *Cause
	endless   *Cause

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
		} else if widened, ok := v.(*ssa.ChangeInterface); ok {
			v = widened.X
		}
		if t := p.traceErrors(); types.IsInterface(v.Type()) && t.plain(v) {
			if addSentinels(&f.sentinels, t.sentinels...); t.sentinels != nil {
				f.carriers = slices.AppendSeq(f.carriers, maps.Keys(t.seen))
			}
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
