// Package affine describes the elements that a loop's iterations touch as linear
// functions of the loop counters, with symbolic coefficients.
//
// In iteration k of the outer loop of
//
//	for i := 0; i < n; i++ { for j := 0; j < n; j++ { c[i*n+j] = 0 } }
//
// the store's [Footprint] is c[0 + k*n], repeated with stride 1 over a span of n.
//
// Integers wrap, so a polynomial is only congruent to the index it describes. That
// is enough: the runtime checks that the described indices do not overflow, and
// two valid indices that are congruent are equal.
package affine

import (
	"fmt"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// An Env is what is known about one loop.
type Env struct {
	Pkg    *types.Package
	Nest   *flow.Nest
	Loop   *flow.Loop
	Inside map[ssa.Instruction]bool

	Values map[ssa.Value]string // values from outside, by the variables that hold them
	Cells  map[ssa.Value]string // addresses of variables, by their names
	Stable func(*ssa.UnOp) bool // whether the loop leaves what a load reads alone
	Varies func(int64) bool     // whether a constant may differ on other machines

	invariants map[ssa.Value]string
	polys      map[ssa.Value]Poly
}

// Counters are atoms that no Go expression can be mistaken for.
const (
	counterMark = "\x01"
	iteration   = counterMark + "k"
)

func stepsOf(l *flow.Loop) string { return fmt.Sprint(counterMark, l.Header.Index) }

func invariant(p Poly) bool {
	return !slices.ContainsFunc(p.Atoms(), func(a string) bool { return strings.HasPrefix(a, counterMark) })
}

// Init makes the environment ready for use.
func (e *Env) Init() { e.invariants, e.polys = map[ssa.Value]string{}, map[ssa.Value]Poly{} }

// Count says that v is first + k*step in iteration k.
func (e *Env) Count(v ssa.Value, first, step Poly) {
	e.polys[v] = first.Plus(step.Times(Atom(iteration)))
}

// Poly returns an integer value in terms of counters and invariants, or nil.
func (e *Env) Poly(v ssa.Value) Poly {
	p, ok := e.polys[v]
	if !ok {
		e.polys[v] = nil
		if p = e.poly(v); p == nil || !p.Printable() {
			p = e.atom(v)
		}
		e.polys[v] = p
	}
	return p
}

func (e *Env) atom(v ssa.Value) Poly {
	switch text := e.Invariant(v); {
	case text == "" || flow.IntKind(v.Type()) == nil:
		return nil
	case types.Identical(v.Type(), types.Typ[types.Int]):
		return Atom(text)
	default:
		return Atom("int(" + text + ")")
	}
}

func (e *Env) poly(v ssa.Value) Poly {
	if n, ok := e.constant(v); ok {
		return Const(n)
	}
	if instr, ok := v.(ssa.Instruction); !ok || !e.Inside[instr] {
		return nil
	}
	if phi, ok := v.(*ssa.Phi); ok {
		l := e.Nest.Innermost(phi.Block())
		if l == nil || l == e.Loop || e.Span(l) == nil || l.Counter.Phi != phi {
			return nil
		}
		return e.Poly(l.Counter.Start).Plus(Atom(stepsOf(l)).Scale(l.Counter.Step))
	}
	if !flow.Wide(v.Type()) {
		return nil // it may wrap long before an int does
	}
	switch v := v.(type) {
	case *ssa.Convert:
		if flow.IntKind(v.X.Type()) != nil {
			return e.Poly(v.X)
		}
	case *ssa.ChangeType:
		return e.Poly(v.X)
	case *ssa.UnOp:
		if v.Op == token.SUB && e.Poly(v.X) != nil {
			return e.Poly(v.X).Scale(-1)
		}
	case *ssa.BinOp:
		return e.arithmetic(v)
	case *ssa.Call:
		if flow.Builtin(v) == "len" {
			return e.length(v.Call.Args[0])
		}
	}
	return nil
}

func (e *Env) arithmetic(op *ssa.BinOp) Poly {
	x, y := e.Poly(op.X), e.Poly(op.Y)
	if x == nil || y == nil {
		return nil
	}
	switch op.Op {
	case token.ADD:
		return x.Plus(y)
	case token.SUB:
		return x.Minus(y)
	case token.MUL:
		return x.Times(y)
	case token.SHL:
		if n, ok := e.constant(op.Y); ok && n >= 0 && n < 31 {
			return x.Scale(1 << n)
		}
	}
	return nil
}

// length returns the length of a slice that the loop cuts or makes.
func (e *Env) length(v ssa.Value) Poly {
	switch v := v.(type) {
	case *ssa.MakeSlice:
		if e.Inside[v] {
			return e.Poly(v.Len)
		}
	case *ssa.Slice:
		if e.Inside[v] && v.High != nil && e.Poly(v.High) != nil && e.low(v) != nil {
			return e.Poly(v.High).Minus(e.low(v))
		}
	}
	return nil
}

func (e *Env) low(s *ssa.Slice) Poly {
	if s.Low == nil {
		return Poly{}
	}
	return e.Poly(s.Low)
}

// Span returns the distance that an inner loop's counter covers, if that is the
// same every time, or else nil.
func (e *Env) Span(l *flow.Loop) Poly {
	c := l.Counter
	if c == nil || e.Varies(c.Step) || e.Varies(-c.Step) || e.Varies(c.Offset) || e.Varies(-c.Offset) {
		return nil
	}
	start, bound := e.Poly(c.Start), e.Poly(c.Bound)
	if start == nil || bound == nil {
		return nil
	}
	from, fixedStart := start.Constant()
	_, fixedBound := bound.Constant()
	switch flow.IntKind(c.Phi.Type()).Kind() {
	case types.Int:
		// Otherwise the counter might step over a bound near the end of its range.
		if !c.Exact() && !fixedStart && !fixedBound {
			return nil
		}
	case types.Int64, types.Uint64:
		if !fixedBound { // a larger bound may be cut short as an int
			return nil
		}
		fallthrough
	default:
		if !c.Exact() || c.Step != 1 || c.Offset != 0 || !fixedStart || from < 0 {
			return nil
		}
	}
	span := bound.Minus(start).Minus(Const(c.Offset))
	if c.Step < 0 {
		span = span.Scale(-1)
	}
	if c.Inclusive {
		span = span.Plus(Const(1))
	}
	if !invariant(span) || !span.Printable() {
		return nil
	}
	return span
}
