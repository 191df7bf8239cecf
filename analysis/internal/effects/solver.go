package effects

import (
	"cmp"
	"fmt"
	"go/types"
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
