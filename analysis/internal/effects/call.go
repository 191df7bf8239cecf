package effects

import (
	"cmp"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/symbolic"
)

// inputsOf returns a call's arguments and then its closure's bindings, which is how
// summaries number their inputs.
func inputsOf(call *ssa.CallCommon) []ssa.Value {
	if closure, ok := call.Value.(*ssa.MakeClosure); ok {
		return slices.Concat(call.Args, closure.Bindings)
	}
	return call.Args
}

func (s *solver) call(call *ssa.CallCommon) {
	if b, ok := call.Value.(*ssa.Builtin); ok {
		s.builtin(b.Name(), call.Args)
		return
	}
	callee := Callee(call)
	switch {
	case callee == nil:
		s.dynamic(call)
	case tableEntry(callee) != nil:
		s.known(callee, tableEntry(callee), call.Args)
	default:
		results := s.apply(callee, s.pkg.Summary(callee), s.operands(inputsOf(call)), "")
		if callee.Signature.Results().Len() == 1 {
			results = results.part(index(0))
		}
		s.yield(results)
	}
}

// through extends a callee's cause by the current call.
func (s *solver) through(callee *ssa.Function, cause *Cause) *Cause {
	return s.pkg.Through(s.current, callee, cause)
}

func (s *solver) needPlain(callee *ssa.Function, sentinel Sentinel) {
	sentinel.Cause = s.through(callee, sentinel.Cause)
	addSentinels(&s.Sentinels, sentinel)
}

// An operand is an argument of a call, which may be one that a callee makes.
type operand struct {
	refs  refs
	value ssa.Value                        // nil unless it is in the code being solved
	part  func(path string) *symbolic.Expr // nil if value is set
	inert []string                         // methods, if value is not set
}

func (s *solver) operands(values []ssa.Value) []operand {
	list := make([]operand, len(values))
	for i, v := range values {
		list[i] = operand{refs: s.refsOf(v), value: v}
	}
	return list
}

// symbol returns a part of an operand of an instruction, or nil.
func (s *solver) symbol(op operand, path string, at ssa.Instruction) *symbolic.Expr {
	switch _, madeUp := op.value.(*standIn); {
	case op.part != nil:
		return op.part(path)
	case madeUp || op.value == nil:
		return nil
	}
	return s.frame().Part(op.value, path, at.Block())
}

// An application is a call of a function that has a summary.
type application struct {
	*solver
	symbolic.Binding
	callee *ssa.Function
	args   []operand

	resolved   map[Loc]refs
	resolvedAt int // the heap's version
}

// bind prepares to apply a summary at an instruction. If that makes several calls, each
// needs a tag of its own.
func (s *solver) bind(at ssa.Instruction, callee *ssa.Function, args []operand, tag string) *application {
	a := &application{solver: s, callee: callee, args: args}
	if s.hopeful {
		a.Tag = s.frame().Name(at) + tag
	}
	a.Arg = func(n int, path string) *symbolic.Expr { return s.symbol(args[n], path, at) }
	return a
}

// resolve returns what one of the callee's locations is here.
func (a *application) resolve(l Loc) refs {
	if a.resolved == nil || a.resolvedAt != a.version {
		a.resolved, a.resolvedAt = map[Loc]refs{}, a.version
	}
	found, ok := a.resolved[l]
	if !ok {
		found = slices.Clip(a.trace(l))
		a.resolved[l] = found
	}
	return found
}

func (a *application) trace(l Loc) refs {
	// A summary's paths have long beginnings in common.
	last := strings.LastIndex(strings.TrimSuffix(l.Path, "/"), "/") + 1
	if !l.Fresh() && strings.Contains(l.Path[:last], stepDeref) {
		return a.follow(a.resolve(Loc{l.Root, l.Path[:last]}), l.Path[last:])
	}
	switch l.Root.Kind {
	case rootInput:
		return a.followValue(a.args[l.Root.Index].refs, l.Path)
	case rootFresh:
		return a.freshOf(l.Root.Index).offset(l.Path)
	default:
		return a.follow(pointerTo(l.Root), l.Path)
	}
}

func (a *application) resolveAll(list refs) (out refs) {
	for _, r := range list {
		out.addAll(a.resolve(r.To).within(r.At))
	}
	return out
}

// apply records the effects of a call, and returns what its results point to.
func (s *solver) apply(callee *ssa.Function, sum *Summary, args []operand, tag string) refs {
	if sum.Fence != nil {
		s.fence(cmp.Or(s.pkg.spunOn(s.current), s.through(callee, sum.Fence)))
		return nil
	}
	a := s.bind(s.current, callee, args, tag)
	for _, e := range sum.Stores {
		s.store(a.resolve(e.From), a.resolve(e.To))
	}
	for _, access := range sum.Accesses {
		first := len(s.events)
		s.touch(a.resolve(access.Loc), access, nil)
		for i := first; i < len(s.events); i++ {
			s.events[i].call, s.events[i].from = &a.Binding, access.Loc
		}
	}
	a.inherit(&sum.Provisos)
	return a.resolveAll(sum.Results)
}

// elements returns where a slice's elements are, and their type. A string has none.
func (s *solver) elements(v ssa.Value) (refs, types.Type) {
	if slice, ok := flow.Core(v.Type()).(*types.Slice); ok {
		return s.refsOf(v).offset(stepElem), slice.Elem()
	}
	return s.refsOf(v).offset(stepElem), v.Type() // a type parameter is one cell of any kind
}

// fill copies the elements of a slice into the cells at to.
func (s *solver) fill(to refs, from ssa.Value) {
	addr, t := s.elements(from)
	s.store(to, s.load(addr, t, from))
}

// overwrite records writes to a slice's elements, up to its length.
func (s *solver) overwrite(slice ssa.Value) refs {
	addr, t := s.elements(slice)
	s.access(addr, t, true, slice)
	return addr
}

// appendTo records writes up to its capacity.
func (s *solver) appendTo(slice ssa.Value) refs {
	addr, t := s.elements(slice)
	s.access(addr, t, true, nil)
	return addr
}

func (s *solver) builtin(name string, args []ssa.Value) {
	var first types.Type
	if len(args) > 0 {
		first = flow.Core(args[0].Type())
	}
	_, isMap := first.(*types.Map)
	_, isChan := first.(*types.Chan)
	open := first != nil && types.IsInterface(first)
	switch name {
	case "append":
		grown := s.fresh().offset(stepElem)
		s.fill(grown, args[0])
		s.fill(grown, args[1])
		s.fill(s.appendTo(args[0]), args[1])
		s.yield(s.refsOf(args[0]))
		s.yield(s.fresh())
	case "copy":
		s.fill(s.overwrite(args[0]), args[1])
	case "clear", "delete":
		if isMap || open {
			s.useMap(args[0], true)
		}
		if !isMap {
			s.overwrite(args[0])
		}
	case "len", "cap":
		if isChan || open && mayBeChan(first) {
			s.refuse("looks at a channel")
		} else if isMap || open {
			s.useMap(args[0], false)
		} else if _, slice := first.(*types.Slice); slice && name == "cap" {
			s.Lengthened.addAll(s.refsOf(args[0]).flat())
		}
	case "print", "println":
		s.output()
	case "min", "max", "real", "imag", "complex", "ssa:deferstack":
	case "panic":
		s.raise(args[0])
	case "ssa:wrapnilchk":
		s.yield(s.refsOf(args[0]))
	case "close":
		s.refuse("closes a channel")
	case "recover":
		s.refuse("calls recover")
	default:
		s.refuse("calls unsafe." + name)
	}
}

func mayBeChan(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Interface:
		return slices.ContainsFunc(slices.Collect(t.EmbeddedTypes()), mayBeChan)
	case *types.Union:
		return slices.ContainsFunc(slices.Collect(t.Terms()), func(term *types.Term) bool { return mayBeChan(term.Type()) })
	case *types.Chan:
		return true
	}
	return false
}

func (s *solver) output() {
	s.touch(outside, Access{Cell: Cell{"output/", "output"}, Write: true}, nil)
}
