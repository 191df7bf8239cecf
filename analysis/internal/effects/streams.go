package effects

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// sink records a write to a writer, and reports whether it is of a known type.
func (s *solver) sink(w ssa.Value) bool {
	w = unboxed(w)
	switch typeName(w.Type()) {
	case "*os.File":
		s.output()
	case "*strings.Builder": // nothing else can write to its bytes
		s.access(s.refsOf(w), pointee(w), true, w)
	case "*bytes.Buffer":
		s.access(s.refsOf(w), pointee(w), true, w)
		buf := s.refsOf(w).offset("buf/")
		s.store(buf, s.fresh())
		s.access(s.deref(buf).offset(stepElem), types.Typ[types.Byte], true, nil)
	default:
		if isHash(w.Type()) {
			return s.useHash(w, true)
		}
		inner := wrappedBy(w)
		if inner == nil {
			return false
		}
		s.useWrapper(w)
		if typeName(w.Type()) == "*compress/gzip.Writer" {
			s.readBytes(s.refsOf(w).offset("Header/Extra/"))
		}
		return s.sink(inner)
	}
	return true
}

// source records a read from a reader, and reports whether it is of a known type.
func (s *solver) source(r ssa.Value) bool {
	r = unboxed(r)
	switch typeName(r.Type()) {
	case "*strings.Reader":
	case "*bytes.Reader":
		s.readBytes(s.refsOf(r).offset("s/"))
	case "*bytes.Buffer":
		s.readBytes(s.refsOf(r).offset("buf/"))
	default:
		inner := wrappedBy(r)
		if inner == nil {
			return false
		}
		s.useWrapper(r)
		return s.source(inner)
	}
	s.access(s.refsOf(r), pointee(r), false, r)
	s.access(s.refsOf(r), pointee(r), true, r)
	return true
}

func pointee(v ssa.Value) types.Type { return v.Type().Underlying().(*types.Pointer).Elem() }

// readBytes records reads of the elements of the byte slices at addr.
func (s *solver) readBytes(addr refs) {
	s.access(s.deref(addr).offset(stepElem), types.Typ[types.Byte], false, nil)
}

// useWrapper lets a wrapper's own cells stand for its buffers too, since nothing
// else leads to those.
func (s *solver) useWrapper(w ssa.Value) {
	s.touch(s.refsOf(w), Access{}, nil)
	s.touch(s.refsOf(w), Access{Write: true}, nil)
}

// standardStream reports whether only the standard library makes a stream's errors.
func standardStream(v ssa.Value) bool {
	v = unboxed(v)
	if inner := wrappedBy(v); inner != nil {
		return standardStream(inner)
	}
	return slices.Contains([]string{"*bytes.Buffer", "*bytes.Reader", "*os.File", "*strings.Builder", "*strings.Reader"}, typeName(v.Type()))
}

// wrappedBy returns the stream that v was made around and is sure to keep to, or nil.
func wrappedBy(v ssa.Value) ssa.Value {
	if call := maker(v); call != nil && entryOf(&call.Call) != nil && entryOf(&call.Call).wraps && confined(v, anyField) {
		return call.Call.Args[0]
	}
	return nil
}

// maker returns the call whose first result is v, or nil.
func maker(v ssa.Value) *ssa.Call {
	if first, ok := v.(*ssa.Extract); ok && first.Index == 0 {
		v = first.Tuple
	}
	call, _ := v.(*ssa.Call)
	return call
}

func anyField(*ssa.FieldAddr) bool { return true }

// confined reports whether v is seen only by functions of the table and through
// harmless fields, so that nothing can make it lead to other code than it did.
func confined(v ssa.Value, harmless func(*ssa.FieldAddr) bool) bool {
	return !slices.ContainsFunc(*v.Referrers(), func(user ssa.Instruction) bool {
		switch user := user.(type) {
		case *ssa.DebugRef, *ssa.BinOp:
			return false
		case *ssa.FieldAddr:
			return !harmless(user)
		case *ssa.MakeInterface, *ssa.ChangeInterface:
			return !confined(user.(ssa.Value), harmless)
		case *ssa.Call, *ssa.Defer:
			return handsOn(user.(ssa.CallInstruction).Common(), v)
		}
		return true
	})
}

// handsOn reports whether a call may show v, or what v holds, to the user's code.
func handsOn(call *ssa.CallCommon, v ssa.Value) bool {
	if call.IsInvoke() { // not Reset, nor ColorModel, which may return a palette
		return slices.Contains(call.Args, v) || !slices.Contains([]string{"At", "Bounds", "Close", "Flush", "Read", "Write"}, call.Method.Name())
	}
	e := entryOf(call)
	if e == nil {
		return true
	}
	for i, arg := range call.Args {
		if arg == v && e.role(i).has(runsCode|passed|walked) && !e.wraps {
			return true
		}
	}
	return false
}
