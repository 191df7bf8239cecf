package effects

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

func (s *solver) analyse(instr ssa.Instruction) {
	switch in := instr.(type) {
	case *ssa.Alloc, *ssa.MakeSlice, *ssa.MakeMap, *ssa.MakeChan:
		s.yield(s.fresh())
	case *ssa.Phi:
		for _, edge := range in.Edges {
			s.yield(s.refsOf(edge))
		}
	case *ssa.Slice:
		if s.yield(s.refsOf(in.X)); MayLengthen(in) {
			s.Lengthened.addAll(s.refsOf(in.X).flat())
		}
	case *ssa.BinOp:
		if !isNil(in.X) && !isNil(in.Y) {
			s.compare(in.X)
			s.compare(in.Y)
		}
	case *ssa.ChangeType, *ssa.ChangeInterface, *ssa.SliceToArrayPointer, *ssa.MakeInterface:
		x := s.refsOf(*in.Operands(nil)[0])
		if t := in.(ssa.Value).Type(); types.IsInterface(t) {
			x = x.flat()
		}
		s.yield(x)
	case *ssa.MakeClosure:
		for _, b := range in.Bindings {
			s.yield(s.refsOf(b).flat())
		}
	case *ssa.TypeAssert:
		s.yield(s.refsOf(in.X).flat())
	case *ssa.Convert:
		s.convert(in.X, in.Type())
	case *ssa.MultiConvert:
		s.convert(in.X, in.Type())
	case *ssa.Extract:
		s.yield(s.refsOf(in.Tuple).part(index(in.Index)))
	case *ssa.Field:
		s.yield(s.refsOf(in.X).part(flow.FieldOf(in.X.Type(), in.Field).Name() + "/"))
	case *ssa.FieldAddr:
		s.yield(s.refsOf(in.X).offset(flow.FieldOf(in.X.Type(), in.Field).Name() + "/"))
	case *ssa.IndexAddr:
		s.yield(s.refsOf(in.X).offset(stepElem))
	case *ssa.Index:
		s.yield(s.refsOf(in.X).part(stepElem))
		if types.IsInterface(flow.Core(in.X.Type())) { // a type parameter that may be a slice
			s.yield(s.load(s.refsOf(in.X).offset(stepElem), in.Type(), nil))
		}
	case *ssa.UnOp:
		switch in.Op {
		case token.MUL:
			s.yield(s.load(s.refsOf(in.X), in.Type(), in.X))
		case token.ARROW:
			s.refuse("receives from a channel")
		}
	case *ssa.Store:
		s.access(s.refsOf(in.Addr), in.Val.Type(), true, in.Addr)
		s.store(s.refsOf(in.Addr), s.refsOf(in.Val))
	case *ssa.Lookup:
		s.compare(in.Index)
		s.yield(s.deref(s.useMap(in.X, false)))
	case *ssa.MapUpdate:
		s.compare(in.Key)
		entries := s.useMap(in.Map, true)
		s.store(entries, s.refsOf(in.Key).flat())
		s.store(entries, s.refsOf(in.Value).flat())
	case *ssa.Next:
		if !in.IsString {
			s.yield(s.deref(s.useMap(in.Iter.(*ssa.Range).X, false)))
		}
	case *ssa.Return:
		for i, r := range in.Results {
			s.results.addAll(s.refsOf(r).within(index(i)))
			s.noteActive(i, r)
		}
	case *ssa.Call:
		s.call(&in.Call)
	case *ssa.Defer:
		s.call(&in.Call)
	case *ssa.Panic:
		s.raise(in.X)
	case *ssa.Go:
		s.refuse("starts a goroutine")
	case *ssa.Send:
		s.refuse("sends on a channel")
	case *ssa.Select:
		s.refuse("selects on channels")
	case *ssa.Range, *ssa.If, *ssa.Jump, *ssa.RunDefers:
	default:
		s.refuse("does something that detpar does not model")
	}
}

// compare notes that it matters which memory a value points to, and not only what is in it.
func (s *solver) compare(v ssa.Value) {
	if HasPointers(v.Type()) {
		s.Compared.addAll(s.refsOf(v).flat())
	}
}

// raise notes whether a panic's value shows outside memory to whoever recovers it.
func (s *solver) raise(value ssa.Value) {
	s.Raises = s.Raises || slices.ContainsFunc(s.reachable(s.refsOf(value).flat()), func(r Ref) bool { return !r.To.Fresh() })
}

func (s *solver) convert(x ssa.Value, to types.Type) {
	if kindOf(x.Type()) == "Pointer" || kindOf(to) == "Pointer" {
		s.refuse("converts through unsafe.Pointer")
		return
	}
	// To a string or an array copies the elements, and from a string allocates.
	// With type parameters it may be either, or neither.
	from := s.refsOf(x)
	if slice, ok := flow.Core(x.Type()).(*types.Slice); ok {
		s.yield(s.load(from.offset(stepElem), slice.Elem(), nil).flat())
	} else if HasPointers(x.Type()) {
		s.touch(from.offset(stepElem), Access{}, nil)
		s.yield(s.deref(from.offset(stepElem)))
	}
	if HasPointers(to) {
		s.yield(from.flat())
		s.yield(s.fresh())
	}
}
