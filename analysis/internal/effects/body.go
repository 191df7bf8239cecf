package effects

import (
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// A Body is the effects of each instruction of a function. No guard vouches for anything
// here, so a call through an interface is a fence unless its code is in view.
type Body struct {
	Events    map[ssa.Instruction][]Event // less those of variables whose address is not taken
	Fences    map[ssa.Instruction]*Cause
	Sentinels map[ssa.Instruction][]Sentinel
	Fusible   bool

	solved *solver
}

// Body analyses a function that has code.
func (p *Package) Body(fn *ssa.Function) *Body { return p.body(bodyKey{fn, false}) }

// PipedBody is Body for a function that a pipe calls, in which reading files is no fence.
func (p *Package) PipedBody(fn *ssa.Function) *Body { return p.body(bodyKey{fn, true}) }

type bodyKey struct {
	fn    *ssa.Function
	piped bool
}

func (p *Package) body(key bodyKey) *Body {
	if b := p.bodies[key]; b != nil {
		return b
	}
	s := p.newSolver(flow.Instructions(key.fn.Blocks))
	s.Piped = key.piped
	b := &Body{Events: map[ssa.Instruction][]Event{}, Fences: map[ssa.Instruction]*Cause{}, Sentinels: map[ssa.Instruction][]Sentinel{}, solved: s}
	s.solve(false)

	for _, s.current = range s.instrs {
		s.findings = findings{}
		s.step(s.current)
		for _, e := range s.events {
			v, _ := b.MadeBy(e.Loc).(*ssa.Alloc)
			if v != nil && e.Loc.Path == "" && e.Cell.Kind != "" {
				e.Cell.Slot = slotVariable
			}
			if v == nil || v.Heap {
				b.Events[s.current] = append(b.Events[s.current], e)
			}
		}
		b.Fences[s.current], b.Sentinels[s.current], b.Fusible = s.fenced, s.Sentinels, b.Fusible || s.Fusible
	}
	p.bodies[key] = b
	return b
}

// MayAlias reports whether two of the function's accesses may touch the same cell.
func (b *Body) MayAlias(x, y Access) bool {
	if x.Loc.Output() || y.Loc.Output() {
		return x.Loc.Output() && y.Loc.Output()
	}
	return x.Cell.agrees(y.Cell) && b.solved.mayBeOne(x.Loc, y.Loc)
}

// Published reports whether l is the function's own allocation, but others may come to see it.
func (b *Body) Published(l Loc) bool { return l.Fresh() && b.solved.escaped[l.Root] }

// ElementOf returns the argument of the event's call whose own elements it is to, or nil.
func (e Event) ElementOf() ssa.Value {
	call, ok := e.Instr.(*ssa.Call)
	switch {
	case !ok || e.callee != nil:
	case entryOf(&call.Call) != nil:
		if e.via != nil && kindOf(e.via.Type()) == "slice" && slices.Contains(call.Call.Args, e.via) {
			return e.via
		}
	case e.from.Root.Kind == rootInput && Callee(&call.Call) != nil && e.from.Root.Index < len(call.Call.Args):
		arg := call.Call.Args[e.from.Root.Index]
		if rest, ok := strings.CutPrefix(e.from.Path, stepDeref+stepElem); ok && kindOf(arg.Type()) == "slice" && !(Loc{Path: rest}).indirect() {
			return arg
		}
	}
	return nil
}

// Within reports whether an access is sure to be in the very struct that a pointer points to.
func (e Event) Within(pointer ssa.Value) bool {
	if call, ok := e.Instr.(*ssa.Call); ok {
		from := e.from
		return e.call != nil && e.callee == nil && entryOf(&call.Call) == nil && from.Root.Kind == rootInput && from.Root.Index < len(call.Call.Args) &&
			call.Call.Args[from.Root.Index] == pointer && !from.Deep() && strings.Count(from.Path, stepDeref) == 1
	}
	return flow.Enclosing(e.via) == pointer
}

// ArgOf returns the number of the argument that ElementOf returns. One value may be several.
func (e Event) ArgOf() int {
	if call := e.Instr.(*ssa.Call); entryOf(&call.Call) != nil {
		return slices.Index(call.Call.Args, e.via)
	}
	return e.from.Root.Index
}

// A Class is memory named so that it means the same in every function.
type Class struct {
	cell   Cell
	output bool
	global string // if it is sure to be within that variable
}

// Class returns the class of an access.
func (a Access) Class() Class {
	c := Class{cell: a.Cell, output: a.Loc.Output()}
	if a.Loc.Root.Kind == rootGlobal && !a.Loc.indirect() {
		c.global = a.Loc.Root.Name
	}
	return c
}

// Meets reports whether two classes may have a cell in common.
func (c Class) Meets(d Class) bool {
	return c.output == d.output && c.cell.agrees(d.cell) && (c.global == "" || d.global == "" || c.global == d.global)
}

// Allocates reports whether an instruction's value may lead to memory that it makes.
func (b *Body) Allocates(instr ssa.Instruction) bool {
	v, ok := instr.(ssa.Value)
	if variable, declares := v.(*ssa.Alloc); !ok || declares && !variable.Heap {
		return false
	}
	return slices.ContainsFunc(b.solved.values[v], func(r Ref) bool { return b.MadeBy(r.To) == instr || r.To.Root == pool })
}

// InTable reports whether a function is described by the table, and not by its source.
func InTable(fn *ssa.Function) bool { return tableEntry(fn) != nil }

// MadeBy returns the instruction that allocates a location, or nil.
func (b *Body) MadeBy(l Loc) ssa.Instruction { return b.solved.madeBy(l) }
