package effects

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/symbolic"
)

// A Candidate is code that an open call may run, and what it then does.
type Candidate struct {
	Type types.Type // that the interface holds; nil for a func value
	Func *ssa.Function

	Events   []Event
	Provisos // with no open call whose effects are still to be counted
	Cost     Cost
	Floats   Floats
}

// maxCandidates keeps a guard short.
const maxCandidates = 24

// Candidates returns the code in view that keeps to the terms of an open call whose
// subject has type t.
func (r *Region) Candidates(o *Open, t types.Type) (list []*Candidate) {
	p := r.body.pkg
	for _, c := range p.heldBy(t) {
		if len(list) == maxCandidates {
			break
		}
		if c.Type != nil {
			c.Func = p.methodOf(c.Type, o.Method)
		}
		if c.Func != nil && r.try(o, &c) {
			list = append(list, &c)
		}
	}
	return list
}

// heldBy returns the functions, or the types, that a value of type t may hold.
func (p *Package) heldBy(t types.Type) []Candidate {
	all, known := p.fitting.At(t).([]Candidate)
	if known {
		return all
	}
	switch u := t.Underlying().(type) {
	case *types.Signature:
		for _, fn := range p.valueFuncs() {
			if Fits(fn, u) {
				all = append(all, Candidate{Func: fn})
			}
		}
	case *types.Interface:
		for _, concrete := range p.concreteTypes() {
			if kindOf(t) == "interface" && types.Implements(concrete, u) {
				all = append(all, Candidate{Type: concrete})
			}
		}
	}
	p.fitting.Set(t, all)
	return all
}

// Fits reports whether a func value of some type may hold fn. Any type may stand in for
// one with a type parameter in it.
func Fits(fn *ssa.Function, t *types.Signature) bool {
	fit := func(a, b *types.Tuple) bool {
		return slices.EqualFunc(slices.Collect(a.Variables()), slices.Collect(b.Variables()), func(x, y *types.Var) bool {
			return types.Identical(x.Type(), y.Type()) || parameterised(x.Type()) || parameterised(y.Type())
		})
	}
	return fn.Signature.Variadic() == t.Variadic() && fit(fn.Signature.Params(), t.Params()) && fit(fn.Signature.Results(), t.Results())
}

// parameterised errs towards yes for the kinds of type that are rarely spelt out.
func parameterised(t types.Type) bool {
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		return false
	case *types.Named:
		return slices.ContainsFunc(slices.Collect(t.TypeArgs().Types()), parameterised)
	case *types.Map:
		return parameterised(t.Key()) || parameterised(t.Elem())
	case *types.Interface:
		return !t.Empty()
	case interface{ Elem() types.Type }:
		return parameterised(t.Elem())
	}
	return true
}

// TypeKey is the name of a candidate's type in an Unbox.
func TypeKey(t types.Type) string { return typeName(t) }

// try applies a candidate to the solved region, and reports whether it will do.
func (r *Region) try(o *Open, c *Candidate) bool {
	s := r.body
	saved := s.findings
	s.findings, s.trial, s.current = findings{}, true, o.Instr
	defer func() { s.findings, s.trial = saved, false }()

	q := request{method: o.Method, then: o.Then, cause: o.Cause}
	for _, arg := range o.Args {
		q.args = append(q.args, symbolicOperand(arg.Refs, func() *symbolic.Expr { return arg.Value }, arg.Inert))
	}
	self := slices.Repeat([]operand{{refs: o.Self}}, len(c.Func.FreeVars))
	if c.Type != nil {
		boxed := o.Subject.Unbox(TypeKey(c.Type))
		self = []operand{{refs: o.Self, part: func(path string) *symbolic.Expr { return boxed.Fields(path).Load() }}}
	}
	if !s.run(c.Func, self, q) || s.fenced != nil || s.Sentinels != nil || slices.ContainsFunc(s.Opens, func(o Open) bool { return o.Kind == AnyKnown || o.Kind.Stream() }) {
		return false
	}
	sum := s.pkg.Summary(c.Func)
	c.Events, c.Provisos, c.Cost, c.Floats = s.located(s.events), s.Provisos, sum.Cost, sum.Floats
	for i := range c.Events {
		e := &c.Events[i]
		e.After, e.When = nil, slices.Concat(e.When, o.When)
	}
	return true
}

// valueFuncs returns the functions that a func value may be expected to hold: the
// package's literals and exported functions, and any that it uses as a value.
func (p *Package) valueFuncs() []*ssa.Function {
	if p.funcValues != nil {
		return p.funcValues
	}
	p.funcValues = []*ssa.Function{}
	seen := map[*ssa.Function]bool{}
	add := func(fn *ssa.Function) {
		plain := fn.Signature.Recv() == nil && fn.TypeParams() == nil && fn.Origin() == nil && (fn.Object() != nil || isLiteral(fn))
		if !seen[fn] && plain && (fn.Synthetic == "" || fn.Blocks == nil) && (fn.Object() == nil || p.fixed(fn.Object())) {
			seen[fn], p.funcValues = true, append(p.funcValues, fn)
		}
	}
	for _, fn := range p.Funcs() {
		if obj := fn.Object(); obj != nil && obj.Exported() && p.pass.Pkg.Name() != "main" {
			add(fn)
		}
		for _, instr := range flow.Instructions(fn.Blocks) {
			operands := instr.Operands(nil)
			if _, call := instr.(ssa.CallInstruction); call {
				operands = operands[1:]
			}
			for _, v := range operands {
				if value, ok := (*v).(*ssa.Function); ok && !flow.IsDebugRef(instr) {
					add(value)
				}
			}
		}
	}
	return p.funcValues
}

func isLiteral(fn *ssa.Function) bool {
	_, ok := fn.Syntax().(*ast.FuncLit)
	return ok
}

// concreteTypes returns the package's types and its imports' exported ones, each
// followed by a pointer to it.
func (p *Package) concreteTypes() []types.Type {
	if p.concrete != nil {
		return p.concrete
	}
	for _, pkg := range append([]*types.Package{p.pass.Pkg}, p.pass.Pkg.Imports()...) {
		for _, name := range pkg.Scope().Names() {
			obj, ok := pkg.Scope().Lookup(name).(*types.TypeName)
			if !ok || obj.IsAlias() || !obj.Exported() && pkg != p.pass.Pkg || !p.fixed(obj) {
				continue
			}
			if named, ok := obj.Type().(*types.Named); ok && named.TypeParams() == nil && !types.IsInterface(named) {
				p.concrete = append(p.concrete, named, types.NewPointer(named))
			}
		}
	}
	return p.concrete
}
