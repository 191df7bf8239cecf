package affine

import (
	"fmt"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// A Footprint is the elements of a slice that one instruction may touch.
type Footprint struct {
	Slice  string
	Fields []int // leads to the part of each element

	// Unless Anywhere is set, iteration k touches Start + k*Stride plus the repeats.
	Anywhere      bool
	Start, Stride Poly
	Repeats       []Repeat // innermost first

	// Exact is set if each time the instruction runs it touches one whole part,
	// and every loop around it is among the repeats.
	Exact bool
}

// A Repeat is an inner loop. Stride is zero if the index does not depend on it.
type Repeat struct {
	Stride, Span Poly
	Step         int64
}

// Key is the same for footprints that describe the same elements.
func (f *Footprint) Key() string {
	return fmt.Sprint(f.Slice, f.Fields, f.Anywhere, f.Start, " ", f.Stride, f.Repeats)
}

// Moving returns the repeats that the index depends on.
func (f *Footprint) Moving() []Repeat {
	return slices.DeleteFunc(slices.Clone(f.Repeats), func(r Repeat) bool { return len(r.Stride) == 0 })
}

// An element is a place in a slice.
type element struct {
	slice  string
	index  Poly // nil if unknown
	fields []int
	inner  bool // the place is somewhere within an array in that part
}

// FootprintOf returns the footprint of an access through addr in block b, or nil
// if that is not within an invariant slice.
func (e *Env) FootprintOf(addr ssa.Value, b *ssa.BasicBlock) *Footprint {
	at := e.element(addr)
	if at == nil {
		return nil
	}
	anywhere := &Footprint{Slice: at.slice, Fields: at.fields, Anywhere: true}
	if at.index == nil {
		return anywhere
	}
	f := &Footprint{Slice: at.slice, Fields: at.fields, Exact: !at.inner && e.Loop.Has(b)}
	rest := at.index
	for l := e.Nest.Innermost(b); e.Loop.Has(b) && l != e.Loop; l = l.Parent {
		// In the test, a counter goes one step further than in the body.
		if e.Span(l) == nil || b == l.Header && l.Counter.Guard == nil {
			f.Exact = false
			continue
		}
		r := Repeat{Span: e.Span(l), Step: max(l.Counter.Step, -l.Counter.Step)}
		if r.Stride, rest = rest.split(stepsOf(l)); !invariant(r.Stride) {
			return anywhere
		}
		f.Repeats = append(f.Repeats, r)
	}
	if f.Stride, f.Start = rest.split(iteration); !invariant(f.Stride) || !invariant(f.Start) {
		return anywhere
	}
	return f
}

func (e *Env) element(addr ssa.Value) *element {
	switch addr := addr.(type) {
	case *ssa.FieldAddr:
		at := e.element(addr.X)
		if at != nil && !at.inner {
			at.fields = append(at.fields, addr.Field)
		}
		return at
	case *ssa.IndexAddr:
		if !e.Inside[addr] {
			return nil
		}
		if at := e.first(addr.X); at != nil {
			at.index = plus(at.index, e.Poly(addr.Index))
			return at
		}
		if at := e.element(addr.X); at != nil {
			at.inner = true
			return at
		}
	}
	return nil
}

// first returns element 0 of a slice, or of the array that x points to.
func (e *Env) first(x ssa.Value) *element {
	if s, ok := x.(*ssa.Slice); ok && e.Inside[s] {
		at := e.first(s.X)
		if at != nil {
			at.index = plus(at.index, e.low(s))
		}
		return at
	}
	var slice string
	switch flow.Core(x.Type()).(type) {
	case *types.Slice:
		slice = e.Invariant(x)
	case *types.Pointer:
		slice = format("%s[:]", e.holder(x))
	}
	if slice == "" {
		return nil
	}
	return &element{slice: slice, index: Poly{}}
}

func plus(p, q Poly) Poly {
	if p == nil || q == nil || !p.Plus(q).Printable() {
		return nil
	}
	return p.Plus(q)
}

// A Verdict says whether different iterations share elements.
type Verdict int

// The verdicts. Unsure is left to a guard.
const (
	Unsure Verdict = iota
	Apart
	Shared
)

// Compare decides what it can about two footprints on the same slice. Only Apart
// is a proof; Shared is given where a guard would be all but sure to fail.
func Compare(a, b *Footprint) Verdict {
	if a.Anywhere || b.Anywhere {
		return Shared
	}
	if !a.Stride.Equal(b.Stride) {
		return Unsure
	}
	gap := a.Start.Minus(b.Start)
	stride, fixedStride := a.Stride.Constant()
	by, fixedGap := gap.Constant()
	if fixedStride && fixedGap && len(a.Moving())+len(b.Moving()) == 0 {
		if by == 0 && stride != 0 || by != 0 && (stride == 0 || by%stride != 0) {
			return Apart
		}
		return Shared
	}
	for m := int64(1); m <= 4; m++ {
		if gap.Equal(a.Stride.Scale(m)) || gap.Equal(a.Stride.Scale(-m)) {
			return Shared
		}
	}
	return Unsure
}
