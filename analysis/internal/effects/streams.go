package effects

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// The state of a stream or a generator that only a guard can see into counts as one cell.
var (
	sinkCell      = Cell{"sink/", "sink"}
	sourceCell    = Cell{"source/", "source"}
	generatorCell = Cell{"generator/", "generator"}
)

var unknownStream = map[OpenKind]string{
	StandardWriter:    "writes to a writer whose effects are not known",
	GatedReader:       "reads from a reader whose effects are not known",
	StandardGenerator: "draws from a source whose effects are not known",
}

// useStream records a use of a writer, a reader or a generator, or says why no guard could
// vouch for it.
func (s *solver) useStream(v ssa.Value, kind OpenKind) (objection string) {
	if s.dispatch(s.operands([]ssa.Value{v})[0], request{kind: kind, cause: s.because(unknownStream[kind])}) {
		return ""
	}
	return unknownStream[kind]
}

// because returns a cause for the current instruction, or for the function that it calls.
func (s *solver) because(text string) *Cause {
	if call, ok := s.current.(ssa.CallInstruction); ok && Callee(call.Common()) != nil {
		return s.through(Callee(call.Common()), &Cause{Text: text})
	}
	return s.pkg.cause(s.current, text, nil)
}

// inView does what a request says to a stream or a generator whose making is in view. It
// reports false for any other, and then returns what a guard should look at instead.
func (s *solver) inView(v ssa.Value, kind OpenKind) (done bool, rest ssa.Value) {
	v = unboxed(v)
	switch {
	case kind == StandardWriter && s.plainSink(v), kind == GatedReader && s.plainSource(v):
		return true, nil
	case kind == StandardGenerator:
		call := maker(v)
		done = s.inside[v] && isCallOf(call, "math/rand.New", "math/rand/v2.New") && standardSeed(unboxed(call.Call.Args[0]))
		if done {
			s.draw(s.refsOf(v))
		}
		return done, v
	}
	inner := wrappedBy(v)
	if inner == nil || s.site != nil && !s.inside[v] && (kind == GatedReader && s.Piped && Gateable(v.Type()) || !s.endsInMemory(inner, kind)) {
		return false, v
	}
	s.useWrapper(v)
	if typeName(v.Type()) == "*compress/gzip.Writer" {
		s.readBytes(s.refsOf(v).offset("Header/Extra/"))
	}
	return s.inView(inner, kind)
}

// endsInMemory reports whether a stream that was made before the loop needs no guard. A
// pipe has to know which file it writes.
func (s *solver) endsInMemory(v ssa.Value, kind OpenKind) bool {
	return standardStream(v) && (typeName(innermost(v).Type()) != "*os.File" || kind == StandardWriter && !s.Piped)
}

func innermost(v ssa.Value) ssa.Value {
	if v = unboxed(v); wrappedBy(v) != nil {
		return innermost(wrappedBy(v))
	}
	return v
}

// Gateable reports whether the runtime can put a gate under a reader of some type.
func Gateable(t types.Type) bool {
	return slices.Contains([]string{"*bufio.Reader", "*bufio.Scanner", "*encoding/csv.Reader", "*encoding/json.Decoder"}, typeName(t))
}

func standardSeed(v ssa.Value) bool {
	return isCallOf(maker(v), "math/rand.NewSource") || slices.Contains([]string{"*math/rand/v2.ChaCha8", "*math/rand/v2.PCG"}, typeName(v.Type()))
}

func (s *solver) plainSink(w ssa.Value) bool {
	switch typeName(w.Type()) {
	case "*os.File":
		s.writeHandle(w)
	case "*strings.Builder": // nothing else can write to its bytes
		s.access(s.refsOf(w), pointee(w), true, w)
	case "*bytes.Buffer":
		s.access(s.refsOf(w), pointee(w), true, w)
		buf := s.refsOf(w).offset("buf/")
		s.store(buf, s.fresh())
		s.access(s.deref(buf).offset(stepElem), types.Typ[types.Byte], true, nil)
	default:
		return isHash(w.Type()) && s.useHash(w, true)
	}
	return true
}

func (s *solver) plainSource(r ssa.Value) bool {
	switch typeName(r.Type()) {
	case "*strings.Reader":
	case "*bytes.Reader":
		s.readBytes(s.refsOf(r).offset("s/"))
	case "*bytes.Buffer":
		s.readBytes(s.refsOf(r).offset("buf/"))
	case "*os.File":
		return s.openedHere(r)
	default:
		return false
	}
	s.access(s.refsOf(r), pointee(r), false, r)
	s.access(s.refsOf(r), pointee(r), true, r)
	return true
}

// guardedStream records, in a loop, what is done to a stream or a generator that has
// passed its guard. The cells of the fields are for code that looks at its end directly.
func (s *solver) guardedStream(kind OpenKind, subject refs) {
	first, within := len(s.events), subject.offset(stepDeep)
	write := func(at refs, cells ...Cell) {
		for _, cell := range cells {
			s.touch(at, Access{Cell: cell, Write: true}, nil)
		}
	}
	switch kind {
	case StandardWriter, StandardLog:
		s.output()
		write(within, sinkCell, hashCell, Cell{"buf/", "slice"}, Cell{"off/", "int"})
	case GatedReader:
		write(subject, sourceCell)
		inner := len(s.events)
		write(within, sourceCell, Cell{"i/", "int64"})
		s.touch(within, Access{Cell: Cell{stepElem, "uint8"}}, nil)
		for i := inner; i < len(s.events); i++ {
			s.events[i].Input = s.events[i].Cell != sourceCell
		}
	case StandardGenerator:
		s.draw(subject)
	default:
	}
	for i := first; i < len(s.events); i++ {
		s.events[i].Stream = kind
	}
}

func (s *solver) draw(generator refs) {
	both := slices.Clone(generator)
	both.addAll(s.deref(generator.offset("src/")))
	s.touch(both, Access{Cell: generatorCell, Write: true}, nil)
}

// Draws reports whether an access only advances a generator.
func (a Access) Draws() bool { return a.Cell == generatorCell }

// ReadsDirectly reports whether a call needs no more of its first operand, or its receiver,
// than a Read method.
func ReadsDirectly(instr ssa.Instruction) bool {
	call, ok := instr.(*ssa.Call)
	return ok && (call.Call.IsInvoke() && call.Call.Method.Name() == "Read" || isCallOf(call, "io.ReadFull", "encoding/binary.Read", "(*os.File).Read"))
}

// DrawsSafely recognises a call such as r.Intn(6), which only a nil generator could make panic.
func DrawsSafely(instr ssa.Instruction) bool {
	call, ok := instr.(*ssa.Call)
	if !ok || entryOf(&call.Call) == nil || entryOf(&call.Call).cost != drawing || !entryOf(&call.Call).role(0).has(drawn) {
		return false
	}
	n, constant := flow.IntConst(call.Call.Args[len(call.Call.Args)-1])
	return constant && n > 0
}

// MayBeBytes reports whether an access may be to the elements of a byte slice.
func (a Access) MayBeBytes() bool { return !a.Loc.Output() && a.Cell.agrees(Cell{stepElem, "uint8"}) }

// Peeks reports whether an access looks at what a reader has last read.
func (a Access) Peeks() bool { return a.Cell == sourceCell && !a.Write }

// streamMethod handles a call such as w.Write(p) on an interface of package io.
func (s *solver) streamMethod(call *ssa.CallCommon) (handled bool) {
	if !call.IsInvoke() || call.Method.Pkg() == nil || call.Method.Pkg().Path() != "io" || isHash(unboxed(call.Value).Type()) ||
		!slices.Contains([]string{"Read", "Write", "WriteByte", "WriteString"}, call.Method.Name()) {
		return false
	}
	if fn, _ := s.target(call.Value, call.Method.Id()); fn != nil && tableEntry(fn) == nil {
		return false // the user's own
	}
	kind := StandardWriter
	if call.Method.Name() == "Read" {
		kind = GatedReader
		s.useElements(call.Args[0], true)
	} else {
		s.readAll(call.Args[0])
	}
	if objection := s.useStream(call.Value, kind); objection != "" {
		s.refuse(objection)
	}
	s.yield(s.fresh())
	return true
}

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
	return makesHash(v) || slices.Contains([]string{"*bytes.Buffer", "*bytes.Reader", "*os.File", "*strings.Builder", "*strings.Reader"}, typeName(v.Type()))
}

// wrappedBy returns the stream that v was made around and is sure to keep to, or nil.
func wrappedBy(v ssa.Value) ssa.Value {
	if call := maker(v); call != nil && entryOf(&call.Call) != nil && entryOf(&call.Call).wraps && confined(v, anyField) {
		return call.Call.Args[0]
	}
	return nil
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
