package effects

import (
	"go/types"
	"maps"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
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
		v = unboxed(v)
		if t := p.traceErrors(); types.IsInterface(v.Type()) && t.plain(v) {
			if addSentinels(&f.sentinels, t.sentinels...); t.sentinels != nil {
				f.carriers = slices.AppendSeq(f.carriers, maps.Keys(t.seen))
			}
			continue
		}
		f.operands = append(f.operands, v)
		p.formatOperand(f, v.Type())
	}
	return f
}

// format records what fmt does with the list that ends args, or says why it cannot.
func (s *solver) format(callee *ssa.Function, args []ssa.Value) *Cause {
	f := s.pkg.formatting(args)
	// A guard sees what a sentinel holds now, not what it held before the loop.
	if slices.ContainsFunc(f.carriers, func(v ssa.Value) bool { return !s.inside[v] && !elsewhere(v, s.current) }) {
		return &Cause{Text: "may call methods of an error that was obtained before the loop"}
	}
	if f.fence != nil {
		return f.fence
	}
	for _, sentinel := range f.sentinels {
		sentinel.Cause = &Cause{Text: "may format " + sentinel.Package + "." + sentinel.Name}
		s.needPlain(callee, sentinel)
	}
	for _, a := range f.reads {
		s.touch(s.follow(pointerTo(a.Loc.Root), a.Loc.Path), a, nil)
	}
	for _, v := range f.operands {
		s.readAll(v)
	}
	return nil
}

// scan records what fmt stores through a list of pointers, unless one might have a Scan method.
func (s *solver) scan(list ssa.Value) bool {
	operands, ok := varargs(list)
	for _, v := range operands {
		v = unboxed(v)
		pointer, isPointer := v.Type().Underlying().(*types.Pointer)
		if !isPointer || HasPointers(pointer.Elem()) || types.NewMethodSet(v.Type()).Lookup(nil, "Scan") != nil {
			return false
		}
		s.access(s.refsOf(v), pointer.Elem(), true, v)
	}
	return ok
}

// formatOperand follows an operand that is a pointer, as fmt follows no other.
func (p *Package) formatOperand(f *formatted, t types.Type) {
	p.formatType(f, t)
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		p.formatType(f, pointer.Elem())
	}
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
	if name = strings.TrimPrefix(name, "*"); name == "strings.Replacer" || name == "token.FileSet" {
		f.fence = &Cause{Text: "may print the caches of a " + name}
		return
	}
	for _, method := range []string{"Format", "Error", "String", "GoString"} {
		if sel := types.NewMethodSet(t).Lookup(nil, method); sel != nil {
			p.formatMethod(f, sel.Obj().(*types.Func))
		}
	}
	if _, pointer := t.Underlying().(*types.Pointer); !pointer {
		for _, part := range visibleParts(t) {
			p.formatType(f, part)
		}
	}
}

// visibleParts returns the types directly within t on which reflection can call methods.
func visibleParts(t types.Type) (parts []types.Type) {
	switch u := t.Underlying().(type) {
	case *types.Struct:
		for field := range u.Fields() {
			if field.Exported() || field.Embedded() {
				parts = append(parts, field.Type())
			}
		}
	case *types.Map:
		return []types.Type{u.Key(), u.Elem()}
	case interface{ Elem() types.Type }:
		return []types.Type{u.Elem()}
	}
	return parts
}

func (p *Package) formatMethod(f *formatted, method *types.Func) {
	sum, calls := p.OfFunc(method), "calls "+funcName(method)
	// A Format method in the table writes only to fmt's own state.
	harmless := p.ReadOnly(method) || method.Name() == "Format" && lookup(method) != nil
	if !harmless || !p.fixed(method) {
		f.fence = &Cause{Text: calls + ", and that may have effects"}
		return
	}
	if sum.mayNotEnd() {
		f.endless = &Cause{Text: calls + ", and that might not end"}
	}
	for _, a := range sum.Accesses {
		if a.Loc.Root.Kind != rootInput {
			f.reads = append(f.reads, a)
		}
	}
}

// elsewhere reports whether a value is, or is in, another function of a recursion.
func elsewhere(v ssa.Value, from ssa.Instruction) bool { return v.Parent() != from.Parent() }
