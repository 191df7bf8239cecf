package guard

import (
	"go/types"
	"slices"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/symbolic"
)

// Tables says whether a guard may read integers from other cells than fixed ones. That
// takes time in proportion to their number.
type Tables bool

// With OneEach it may read one cell for each iteration, and the lengths of rows.
const (
	NoTables Tables = false
	OneEach  Tables = true
)

// maxAlternatives bounds the places that one address is split into.
const maxAlternatives = 4

// Places returns addresses that guards can describe, and that take in addr, or nil.
func (s *Scope) Places(addr *symbolic.Expr, tables Tables) (list []*symbolic.Expr) {
	for todo := []*symbolic.Expr{addr}; len(todo) > 0; todo = todo[1:] {
		if todo[0] == nil || len(list)+len(todo) > maxAlternatives {
			return nil
		}
		if choice := spine(todo[0])[0]; choice.Op == symbolic.Either {
			for _, way := range choice.Args {
				todo = append(todo, todo[0].Replace(func(e *symbolic.Expr) (*symbolic.Expr, bool) { return way, choice.Equal(e) }))
			}
			continue
		}
		e := s.address(todo[0], tables)
		if e == nil {
			return nil
		}
		// A whole array within an element is much cheaper to compare.
		for e.Op == symbolic.Elem && s.array(e.Args[0]) != nil && !s.Plain(e.Args[0]) && (Moves(e.Args[0]) || !moves(e.Args[1])) {
			e = e.Args[0]
		}
		list = append(list, e)
	}
	return list
}

// Exact reports whether guards can describe an address without making it cruder.
func (s *Scope) Exact(addr *symbolic.Expr) bool { return addr.Equal(s.address(addr, OneEach)) }

// spine returns the steps by which an address is reached, and then the address.
func spine(e *symbolic.Expr) []*symbolic.Expr {
	if slices.Contains([]symbolic.Op{symbolic.Load, symbolic.Field, symbolic.Elem, symbolic.Unbox}, e.Op) {
		return append(spine(e.Args[0]), e)
	}
	return []*symbolic.Expr{e}
}

func (s *Scope) address(e *symbolic.Expr, tables Tables) *symbolic.Expr {
	if s.Target(e) == nil {
		return nil
	}
	switch e.Op {
	case symbolic.Global:
		if s.Name(e).Text == "" {
			return nil
		}
		return e
	case symbolic.Field:
		if from := s.address(e.Args[0], tables); from != e.Args[0] {
			return from.Fields(e.Name)
		}
		return e
	case symbolic.Unbox:
		if from := s.Leaf(e.Args[0], tables); from != e.Args[0] {
			return from.Unbox(e.Name)
		}
		return e
	case symbolic.Elem:
		return s.element(e, tables)
	}
	return s.Leaf(e, tables)
}

func (s *Scope) element(e *symbolic.Expr, tables Tables) *symbolic.Expr {
	var base *symbolic.Expr
	array := s.array(e.Args[0])
	if array != nil {
		base = s.address(e.Args[0], tables)
	} else {
		base = s.Leaf(e.Args[0], tables)
	}
	for _, index := range e.Args[1:] {
		if whole := index.Op == symbolic.Below && symbolic.Same(index.Args[0], e.Args[0].Cap()); !whole && s.Integer(index, tables) {
			return base.At(index)
		}
	}
	return base.Anywhere()
}

// Leaf returns a leaf that guards can describe, and that takes in the values of e, or nil.
func (s *Scope) Leaf(e *symbolic.Expr, tables Tables) *symbolic.Expr {
	switch {
	case !e.Leaf() || s.TypeOf(e) == nil:
	case e.Op == symbolic.Input && s.Name(symbolic.NewInput(e.N)).Text != "":
		return e
	case e.Op == symbolic.Load && s.Stable(e.Args[0]):
		if from := s.address(e.Args[0], tables); from != e.Args[0] {
			return from.Load()
		}
		return e
	}
	return nil
}

// exact reports whether guards can read just the cells that a leaf stands for.
func (s *Scope) exact(e *symbolic.Expr, tables Tables, length bool) bool {
	switch {
	case !e.Leaf(), tables == NoTables && !e.Fixed():
		return false
	case e.Has(symbolic.Below, symbolic.Either, symbolic.Unknown), !length && e.Has(symbolic.Counter):
		return false
	}
	return symbolic.Same(s.Leaf(e, tables), e)
}

// Integer reports whether guards can describe an integer.
func (s *Scope) Integer(e *symbolic.Expr, tables Tables) bool {
	if e == nil {
		return false
	}
	switch e.Op {
	case symbolic.Input, symbolic.Load:
		return s.exact(e, tables, false) && flow.IntKind(s.TypeOf(e)) != nil
	case symbolic.Len, symbolic.Cap:
		if !s.exact(e.Args[0], tables, true) {
			return false
		}
		_, slice := core(s.TypeOf(e.Args[0])).(*types.Slice)
		_, text := core(s.TypeOf(e.Args[0])).(*types.Basic)
		return slice || text && e.Op == symbolic.Len
	case symbolic.Binary:
		_, constant := e.Args[1].Constant()
		if divides := e.Name == "/" || e.Name == "%" || e.Name == ">>" && constant; !e.Fixed() && !(divides && e.Args[1].Fixed()) {
			return false
		}
	case symbolic.Trips:
		if !e.Fixed() {
			return false
		}
	case symbolic.Counter:
		if !e.Args[2].Fixed() {
			return false
		}
	case symbolic.Iteration:
		return !s.Unnumbered
	case symbolic.Sum, symbolic.Fit, symbolic.Min, symbolic.Max, symbolic.Below, symbolic.Either:
	default:
		return false
	}
	return !slices.ContainsFunc(e.Parts(), func(part *symbolic.Expr) bool { return !s.Integer(part, tables) })
}

// Cond reports whether guards can test a condition.
func (s *Scope) Cond(c symbolic.Cond) bool {
	return c.Usable() && s.exact(c.Flag, NoTables, false) && (flow.IntKind(s.TypeOf(c.Flag)) != nil || s.binary(c.Flag))
}

// binary reports whether a leaf counts as 0 or 1.
func (s *Scope) binary(leaf *symbolic.Expr) bool {
	switch t := s.TypeOf(leaf).Underlying().(type) {
	case *types.Basic:
		return t.Info()&types.IsBoolean != 0
	case *types.Interface:
		return !flow.IsTypeParam(s.TypeOf(leaf))
	case *types.Struct, *types.Array:
		return false
	}
	return true
}

// Check reports whether guards can make a check.
func (s *Scope) Check(c symbolic.Check) bool {
	return s.Integer(c.Value, OneEach) || c.NonZero && s.exact(c.Value, OneEach, false) && s.binary(c.Value)
}
