package effects

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// known applies a table entry to a call.
func (s *solver) known(callee *ssa.Function, e *entry, args []ssa.Value) {
	if e.noReturn {
		s.fence(s.through(callee, &Cause{Text: "does not return"}))
		return
	}
	read := args
	if e.formats {
		f := s.pkg.formatting(args)
		// A guard sees what a sentinel holds now, not what it held before the loop.
		if slices.ContainsFunc(f.carriers, func(v ssa.Value) bool { return !s.inside[v] }) {
			f.fence = &Cause{Text: "may call methods of an error that was obtained before the loop"}
		}
		if f.fence != nil {
			s.fence(s.through(callee, f.fence))
			return
		}
		for _, sentinel := range f.sentinels {
			sentinel.Cause = &Cause{Text: "may format " + sentinel.Package + "." + sentinel.Name}
			s.needPlain(callee, sentinel)
		}
		for _, a := range f.reads {
			s.touch(s.follow(refs{{To: Loc{Root: a.Loc.Root}}}, a.Loc.Path), a, nil)
		}
		read = slices.Concat(args[:len(args)-1], f.operands)
	}
	if e.sink {
		if !s.sink(args[0]) {
			s.fence(s.through(callee, &Cause{Text: "writes to a writer whose effects are not known"}))
			return
		}
		read = read[1:]
	}
	for _, arg := range read {
		s.readAll(s.refsOf(arg), arg.Type(), 0)
	}
	if e.prints {
		s.output()
	}
	if e.writes {
		s.overwrite(args[0])
	}
	if results := callee.Signature.Results(); slices.ContainsFunc(slices.Collect(results.Variables()), func(v *types.Var) bool { return HasPointers(v.Type()) }) {
		s.yield(s.fresh())
		if e.slices {
			s.yield(s.refsOf(args[0]))
			s.store(s.fresh().offset(stepElem), s.refsOf(args[0]))
		}
		if e.formats && e.failure { // %w keeps its operand
			s.store(s.fresh(), s.deref(s.refsOf(args[len(args)-1]).offset(stepElem)))
		}
	}
}

// sink records a write to a writer, and reports whether it is of a known type.
func (s *solver) sink(w ssa.Value) bool {
	if boxed, ok := w.(*ssa.MakeInterface); ok {
		w = boxed.X
	}
	switch types.TypeString(types.Unalias(w.Type()), nil) {
	case "*os.File":
		s.output()
	case "*strings.Builder": // nothing else can write to its bytes
		s.access(s.refsOf(w), w.Type().Underlying().(*types.Pointer).Elem(), true, w)
	case "*bytes.Buffer":
		s.access(s.refsOf(w), w.Type().Underlying().(*types.Pointer).Elem(), true, w)
		buf := s.refsOf(w).offset("buf/")
		s.store(buf, s.fresh())
		s.access(s.deref(buf).offset(stepElem), types.Typ[types.Byte], true, nil)
	default:
		return false
	}
	return true
}

// readAll records reads of all the memory that a value of type t leads to.
func (s *solver) readAll(value refs, t types.Type, depth int) {
	if len(value) == 0 {
		return
	}
	if types.TypeString(t, nil) == "*strings.Builder" {
		s.access(value, t.(*types.Pointer).Elem(), false, nil)
		return
	}
	for _, l := range leavesOf(t) {
		to := value.part(l.path).flat()
		var elem types.Type
		switch u := flow.Core(l.typ).(type) {
		case *types.Basic, *types.Signature, *types.Chan:
			continue
		case *types.Pointer:
			elem = u.Elem()
		case *types.Slice:
			to, elem = to.offset(stepElem), u.Elem()
		}
		if elem == nil || depth >= maxDerefs {
			s.touch(s.reachable(to), Access{}, nil)
		} else {
			s.readAll(s.load(to, elem, nil), elem, depth+1)
		}
	}
}
