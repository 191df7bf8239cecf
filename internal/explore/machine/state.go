package machine

import (
	"fmt"
	"slices"
)

// A Value is a number, or a pointer to a cell of the heap.
type Value struct {
	N      uint64 // the number, or the cell's offset in its object
	object int32  // the heap index of the object's first cell; 0 for numbers and nil
}

// A State is a heap and the goroutines that share it.
type State struct {
	// Roots are the values that the caller keeps between calls.
	Roots      []Value
	Goroutines []Goroutine

	program *Program
	grain   Grain
	heap    []Value // each object's size, and then its cells
	private int     // objects from here on are known only to the running goroutine
}

// A Goroutine is idle, or paused in a call just before a step.
type Goroutine struct {
	// Label is the caller's note of what the goroutine is doing. Goroutines have no
	// other identity, so encoding a state may reorder them.
	Label uint32
	// Result is the first result of the latest call. It is not part of the state.
	Result Value

	frames  []frame
	stack   []Value  // the frames' registers
	touched []access // since the last step

	gathered []Value
}

type frame struct {
	pc, base int // in the program's code, and in the stack
}

type access struct {
	cell  Value
	write bool
}

// A Fault is a run that went wrong by the rules of Go: a panic or a data race.
type Fault string

func (f Fault) Error() string { return string(f) }

// NewState returns a state with an empty heap and idle goroutines.
func (p *Program) NewState(goroutines int, grain Grain) *State {
	return &State{program: p, grain: grain, Goroutines: make([]Goroutine, goroutines)}
}

// Set makes s a copy of from, which has as many goroutines.
func (s *State) Set(from *State) {
	s.Roots = append(s.Roots[:0], from.Roots...)
	s.heap = append(s.heap[:0], from.heap...)
	for i := range s.Goroutines {
		g, h := &s.Goroutines[i], &from.Goroutines[i]
		g.Label = h.Label
		g.frames = append(g.frames[:0], h.frames...)
		g.stack = append(g.stack[:0], h.stack...)
		g.touched = append(g.touched[:0], h.touched...)
	}
}

// Idle reports whether g is in no call.
func (g *Goroutine) Idle() bool { return len(g.frames) == 0 }

func (g *Goroutine) top() *frame { return &g.frames[len(g.frames)-1] }

func (g *Goroutine) push(pc, registers int) []Value {
	base := len(g.stack)
	g.frames = append(g.frames, frame{pc, base})
	g.stack = append(g.stack, make([]Value, registers)...)
	return g.stack[base:]
}

func (g *Goroutine) get(o operand) Value {
	if o.register < 0 {
		return o.constant
	}
	return g.stack[g.top().base+o.register]
}

func (g *Goroutine) set(register int, v Value) { g.stack[g.top().base+register] = v }

func (s *State) allocate(cells int) Value {
	s.heap = append(s.heap, Value{N: uint64(cells)})
	object := len(s.heap)
	s.heap = append(s.heap, make([]Value, cells)...)
	return Value{object: int32(object)}
}

func (s *State) cell(p Value) *Value { return &s.heap[int(p.object)+int(p.N)] }

func offset(p Value, cells uint64, where string) Value {
	if p.object == 0 {
		panic(Fault("nil dereference at " + where))
	}
	p.N += cells
	return p
}

// touch returns a cell for a plain read or write.
func (s *State) touch(g *Goroutine, p Value, write bool, where string) *Value {
	if p = offset(p, 0, where); s.grain == Coarse {
		return s.cell(p)
	}
	for i := range s.Goroutines {
		if other := &s.Goroutines[i]; other != g {
			for _, a := range other.touched {
				if a.cell == p && (write || a.write) {
					panic(Fault(fmt.Sprintf("data race at %s, with a goroutine now before %s", where, s.Where(other))))
				}
			}
		}
	}
	if a := (access{p, write}); !slices.Contains(g.touched, a) {
		g.touched = append(g.touched, a)
	}
	return s.cell(p)
}

// publish notes that v may have been stored at p.
func (s *State) publish(p, v Value) {
	if s.isPrivate(v) && !s.isPrivate(p) {
		s.private = len(s.heap) + 1
	}
}

func (s *State) isPrivate(p Value) bool { return int(p.object) >= s.private }
