package effects

import (
	"cmp"
	"fmt"
	"go/token"
	"go/types"
	"slices"
	"strconv"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/limits"
	"github.com/detpar/detpar/analysis/internal/symbolic"
	"github.com/detpar/detpar/internal/directive"
)

// An Event is an access by one instruction.
type Event struct {
	Access
	Instr ssa.Instruction

	Trusted bool     // it is in a statement marked //detpar:ordered
	Stream  OpenKind // AnyKnown unless it is to a stream or a generator behind a guard
	Input   bool     // it is to what a gated reader reads from

	via  ssa.Value         // a pointer or slice whose target holds all that is accessed
	call *symbolic.Binding // set if the access is a callee's, and so in its terms

	from   Loc           // what a callee that has a summary knows it as
	callee *ssa.Function // set if that was called through an interface or a func value
}

// A solver finds what the values in a set of instructions may point to.
type solver struct {
	*heap
	pkg     *Package
	instrs  []ssa.Instruction
	inside  map[ssa.Value]bool
	values  map[ssa.Value]refs
	inputs  []ssa.Value
	numbers map[ssa.Value]int // of the inputs
	allocs  map[allocation]int
	makers  []ssa.Instruction // of each allocation

	// Unless hopeful is set, what only a guard could rule out is a fence.
	hopeful bool
	trial   bool            // a fence must leave the heap as it is
	site    *flow.Loop      // nil for a whole function
	symbols *symbolic.Frame // made on demand
	resets  []resetAt       // likewise, once solved
	thens   map[ssa.Instruction][]string
	links   map[ssa.Value]func() refs // for the inputs of a callback that is solved with its caller

	Options
	pure  bool           // it is making the summary of a function that is marked so
	trust directive.Name // that the current instruction is under
	doubt *Cause         // what would otherwise have made it a fence

	// The latest answer of elementsStored.
	elementsIn *ssa.BasicBlock
	elementsBy map[string]*storedElements

	// These describe the latest pass, and so are complete once nothing changes.
	current ssa.Instruction
	findings
	results refs
	active  []string // as Summary.Inert, but those that are not
}

// findings are what the instructions do, besides moving pointers about.
type findings struct {
	events []Event
	fenced *Cause // the first thing that nothing may move across
	Provisos
}

// An allocation is the memory of one class that an instruction allocates.
type allocation struct {
	by    ssa.Value
	class int
}

func (p *Package) newSolver(instrs []ssa.Instruction) *solver {
	s := &solver{
		heap: newHeap(), pkg: p, inside: map[ssa.Value]bool{},
		values: map[ssa.Value]refs{}, numbers: map[ssa.Value]int{}, allocs: map[allocation]int{},
		thens: map[ssa.Instruction][]string{},
	}
	s.include(instrs)
	return s
}

func (s *solver) include(instrs []ssa.Instruction) {
	for _, instr := range instrs {
		if !flow.IsDebugRef(instr) {
			s.instrs = append(s.instrs, instr)
		}
		if v, ok := instr.(ssa.Value); ok {
			s.inside[v] = true
		}
	}
}

// solve runs to a fixed point or, if asked, only to the first fence.
func (s *solver) solve(stopAtFence bool) { s.solveFrom(0, stopAtFence) }

func (s *solver) solveFrom(first int, stopAtFence bool) {
	s.pools = true
	defer func() { s.pools = false }()
	most := limits.Steps(len(s.instrs), len(s.pkg.Funcs()))
	for s.changed = true; s.changed; {
		s.changed, s.findings = false, findings{events: s.events[:0]}
		for _, s.current = range s.instrs[first:] {
			s.step(s.current)
			if stopAtFence && s.steps > most && s.fenced == nil {
				s.fenced = s.pkg.cause(s.current, fmt.Sprintf("leads to pointers that take over %d steps to follow, the most that detpar takes here", most), nil)
			}
			if stopAtFence && s.fenced != nil {
				return
			}
		}
	}
}

func (s *solver) refsOf(v ssa.Value) refs {
	switch v := v.(type) {
	case nil, *ssa.Const, *ssa.Function, *ssa.Builtin:
		return nil
	case *ssa.Global:
		return pointerTo(Root{Kind: rootGlobal, Name: flow.GlobalName(v)})
	}
	if link := s.links[v]; link != nil {
		return link()
	}
	known, ok := s.values[v]
	if !ok && !s.inside[v] {
		root := Root{Kind: rootInput, Index: len(s.inputs)}
		s.numbers[v], s.inputs = len(s.inputs), append(s.inputs, v)
		for _, l := range leavesOf(v.Type()) {
			if l.pointer {
				known = append(known, Ref{l.path, Loc{Root: root}.extend(l.path + stepDeref)})
			}
		}
		s.values[v] = known
	}
	return known
}

// yield adds to what the current instruction's value points to.
func (s *solver) yield(more refs) {
	if v, ok := s.current.(ssa.Value); ok && len(more) > 0 {
		known := s.values[v]
		for _, r := range more {
			if !s.crowdedOut(known, r) && known.add(r) {
				s.values[v], s.changed = known, true
			}
		}
	}
}

// fresh returns a pointer to all that the current instruction allocates.
func (s *solver) fresh() refs { return s.freshOf(0) }

func (s *solver) freshOf(class int) refs {
	v, _ := s.current.(ssa.Value) // deferred calls share one allocation
	key := allocation{v, class}
	if _, ok := s.allocs[key]; !ok {
		maker, _ := v.(ssa.Instruction)
		s.allocs[key], s.makers = len(s.allocs), append(s.makers, maker)
	}
	root := Root{Kind: rootFresh, Index: s.allocs[key]}
	if s.pooled[root] {
		root = pool
	}
	return pointerTo(root)
}

// fence gives up on the current instruction.
func (s *solver) fence(cause *Cause) {
	if s.trust != "" {
		s.doubt = cause
		return
	} else if s.assume(nil, cause) {
		return
	}
	if s.fenced = cmp.Or(s.fenced, cause); s.trial {
		return
	}
	s.leak(nil)
	for _, operand := range s.current.Operands(nil) {
		s.leak(s.refsOf(*operand))
	}
	s.yield(refs{{To: unknown}})
}

func (s *solver) refuse(text string) { s.fence(s.pkg.cause(s.current, text, nil)) }

func (s *solver) touch(addr refs, a Access, via ssa.Value) {
	s.steps += len(addr)
	for _, r := range addr {
		e := Event{Access: a, Instr: s.current, via: via}
		if e.Loc = r.To; e.Cell.Slot == "" && e.Cell.Kind != "" {
			e.Cell.Slot = slotOf(e.Loc)
		}
		s.events = append(s.events, e)
	}
}

// access records a read or write of a whole value of type t at addr.
func (s *solver) access(addr refs, t types.Type, write bool, via ssa.Value) {
	for _, l := range leavesOf(t) {
		cell := Cell{Kind: l.kind}
		if l.kind != "" {
			cell.Slot = slotOf(Loc{Path: l.path})
		}
		if at, ok := via.(*ssa.FieldAddr); ok && l.kind != "" && l.path == "" { // a long path no longer shows it
			cell.Slot = flow.FieldOf(at.X.Type(), at.Field).Name() + "/"
		}
		s.touch(addr.offset(l.path), Access{Cell: cell, Write: write}, via)
	}
}

// contents returns the pointers in the value of type t at addr.
func (s *solver) contents(addr refs, t types.Type) (out refs) {
	for _, l := range leavesOf(t) {
		if l.pointer {
			out.addAll(s.deref(addr.offset(l.path)).within(l.path))
		}
	}
	return out
}

func (s *solver) load(addr refs, t types.Type, via ssa.Value) refs {
	s.access(addr, t, false, via)
	return s.contents(addr, t)
}

// useMap records an access to a map, and returns where its entries are. Keys and
// values are not told apart.
func (s *solver) useMap(m ssa.Value, write bool) refs {
	entries := s.refsOf(m).offset(stepMap)
	s.touch(entries, Access{Cell: mapCell(m.Type()), Write: write}, nil)
	return entries
}

func index(i int) string { return strconv.Itoa(i) + "/" }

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
