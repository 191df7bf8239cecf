package symbolic

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// A Check is a condition for not panicking: an integer is not negative or, with
// NonZero set, an integer or a pointer is not zero.
type Check struct {
	Value   *Expr
	NonZero bool
}

// maxChecks keeps a guard short.
const maxChecks = 48

// Checks is a set of them. Its zero value is empty.
type Checks struct {
	List   []Check
	Failed bool // something may panic whatever they say
}

// Add adds a check, unless it is sure to hold or another implies it.
func (s *Checks) Add(c Check) {
	if c.Value == nil || s.Failed {
		*s = Checks{Failed: true}
		return
	}
	rest, n := c.Value.Offset()
	switch _, constant := c.Value.Constant(); {
	case c.NonZero && (constant && n != 0 || slices.Contains([]Op{Global, Field, Elem, Unbox}, c.Value.Op)):
		return
	case !c.NonZero && c.Value.natural(0):
		return
	case constant:
		*s = Checks{Failed: true}
		return
	}
	for i, old := range s.List {
		if oldRest, m := old.Value.Offset(); old.NonZero == c.NonZero && Same(rest, oldRest) && (n == m || !c.NonZero) {
			if n < m {
				s.List[i] = c
			}
			return
		}
	}
	if s.List = append(s.List, c); len(s.List) > maxChecks {
		*s = Checks{Failed: true}
	}
}

// natural reports whether e is plainly not negative, and cannot have wrapped around.
func (e *Expr) natural(depth int) bool {
	if e == nil || depth > 2 {
		return false
	}
	if n, constant := e.Constant(); constant {
		return n >= 0
	}
	if slices.Contains([]Op{Len, Cap, Counter, Below, Iteration}, e.Op) {
		return true
	}
	// What is left when a counter that runs from 0 is taken from its limit.
	for _, t := range e.AsTerms() {
		if t.By != -1 || len(t.Factors) != 1 {
			continue
		}
		switch v := t.Factors[0]; {
		case v.Op == Below:
			return e.Plus(v).Minus(v.Args[0]).Add(1).natural(depth + 1)
		case v.Op == Counter && v.Test() == token.LSS && v.Args[0].Is(0) && v.Args[2].Is(1):
			return e.Plus(v).Minus(v.Args[1]).Add(1).Is(0)
		}
	}
	return false
}

// Check adds what keeps an instruction other than a call from panicking.
func (f *Frame) Check(s *Checks, instr ssa.Instruction) {
	b := instr.Block()
	natural := func(e *Expr) { s.Add(Check{Value: f.closed(e, b)}) }
	notNil := func(v ssa.Value) {
		if _, pointer := flow.Core(v.Type()).(*types.Pointer); pointer && flow.MayBeNil(v) {
			s.Add(Check{f.Value(v, b), true})
		}
	}
	index := func(x, index ssa.Value) {
		length, _ := f.sizes(x, f.use(x, "", b))
		notNil(x)
		if n, fixed := length.Constant(); !fixed || n < 1<<8 || flow.IntKind(index.Type()) == nil || kindName(index.Type()) != "uint8" {
			natural(f.ordered(index, b))
			natural(length.Minus(f.ordered(index, b)).Add(-1))
		}
	}
	switch in := instr.(type) {
	case *ssa.IndexAddr:
		index(in.X, in.Index)
	case *ssa.Index:
		index(in.X, in.Index)
	case *ssa.Slice:
		notNil(in.X)
		length, capacity := f.sizes(in.X, f.use(in.X, "", b))
		last := Const(0)
		for _, bound := range []ssa.Value{in.Low, in.High, in.Max} {
			if bound != nil {
				natural(f.ordered(bound, b).Minus(last))
				last = f.ordered(bound, b)
			}
		}
		if in.High == nil {
			capacity = length
		}
		if in.Low != nil || in.High != nil {
			natural(capacity.Minus(last))
		}
	case *ssa.FieldAddr:
		notNil(in.X)
	case *ssa.Store:
		notNil(in.Addr)
	case *ssa.UnOp:
		notNil(in.X)
	case *ssa.BinOp:
		switch in.Op {
		case token.QUO, token.REM:
			s.Add(Check{f.closed(f.ordered(in.Y, b), b), true})
		case token.SHL, token.SHR:
			natural(f.ordered(in.Y, b))
		default:
			s.Add(Check{})
		}
	default:
		s.Add(Check{})
	}
}
