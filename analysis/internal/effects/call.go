package effects

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// Args returns a call's arguments and then its closure's bindings, which is how
// summaries number their inputs.
func Args(call *ssa.CallCommon) []ssa.Value {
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
	case call.IsInvoke():
		s.refuse("calls " + call.Method.Name() + " through an interface, so the code that runs is not known")
	case callee == nil:
		s.refuse("calls a func value, so the code that runs is not known")
	case tableEntry(callee) != nil:
		s.known(callee, tableEntry(callee), call.Args)
	default:
		s.apply(callee, s.pkg.Summary(callee), Args(call))
	}
}

// through extends a callee's cause by the current call.
func (s *solver) through(callee *ssa.Function, cause *Cause) *Cause {
	return s.pkg.Through(s.current, callee, cause)
}

func (s *solver) needPlain(callee *ssa.Function, sentinel Sentinel) {
	sentinel.Cause = s.through(callee, sentinel.Cause)
	addSentinels(&s.sentinels, sentinel)
}

func (s *solver) apply(callee *ssa.Function, sum *Summary, args []ssa.Value) {
	if sum.Fence != nil {
		s.fence(s.through(callee, sum.Fence))
		return
	}
	s.raises = s.raises || sum.Raises
	for _, sentinel := range sum.Sentinels {
		s.needPlain(callee, sentinel)
	}
	resolve := func(l Loc) refs {
		switch l.Root.Kind {
		case rootInput:
			return s.followValue(s.refsOf(args[l.Root.Index]), l.Path)
		case rootFresh:
			return s.fresh().offset(l.Path)
		default:
			return s.follow(refs{{To: Loc{Root: l.Root}}}, l.Path)
		}
	}
	for _, e := range sum.Stores {
		s.store(resolve(e.From), resolve(e.To))
	}
	for _, a := range sum.Accesses {
		var via ssa.Value
		if rest, ok := strings.CutPrefix(a.Loc.Path, stepDeref); ok && a.Loc.Root.Kind == rootInput && !(Loc{Path: rest}).indirect() {
			if _, pointer := flow.Core(args[a.Loc.Root.Index].Type()).(*types.Pointer); pointer {
				via = args[a.Loc.Root.Index]
			}
		}
		s.touch(resolve(a.Loc), a, via)
	}
	var results refs
	for _, r := range sum.Results {
		results.addAll(resolve(r.To).within(r.At))
	}
	if callee.Signature.Results().Len() == 1 {
		results = results.part(index(0))
	}
	s.yield(results)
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
	s.store(to, s.load(addr, t, nil))
}

func (s *solver) overwrite(slice ssa.Value) refs {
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
		s.fill(s.overwrite(args[0]), args[1])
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
	s.touch(refs{{To: Loc{Root: Root{Kind: rootOutput}}}}, Access{Cell: Cell{"output/", "output"}, Write: true}, nil)
}
