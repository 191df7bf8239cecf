package sites

import (
	"go/ast"
	"go/token"
	"slices"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/guard"
	"github.com/detpar/detpar/analysis/internal/symbolic"
	"github.com/detpar/detpar/internal/plan"
)

const (
	// worthOps is the runtime's threshold for a whole loop.
	worthOps = 100_000
	// Where the hook cannot tell, it guesses enough for the runtime to time the loop.
	unknownOps   = worthOps / 2
	unknownTrips = worthOps
)

// estimate writes the hook's guess at the work.
func (s *site) estimate() *plan.Refusal {
	e := &s.loop.Estimate
	cost := s.iterationCost()
	if cost == nil {
		cost = symbolic.Const(unknownOps)
	}
	w := &guard.Writer{Scope: s.scope, Out: &plan.Guards{}}
	e.Cost = w.Int(cost)

	fixedCost, costKnown := cost.Constant()
	if trips, known := s.fixedTrips(); known {
		if trips < 2 {
			return s.runsOnce()
		}
		if !s.all && costKnown && trips*fixedCost < worthOps {
			return s.tooLight("the whole loop", trips*fixedCost, worthOps)
		}
		e.Trips = int(min(trips, 1<<30))
	} else if !s.header.cheap || s.hasLargeConstant() {
		e.Trips = unknownTrips
	}

	h := s.header
	evaluated := func(pos token.Pos) bool {
		return slices.ContainsFunc([]ast.Node{h.init, h.tested, h.limit, h.operand}, func(n ast.Node) bool { return flow.Within(n, pos) })
	}
	for _, v := range s.listed {
		inHeader := e.Trips == 0 && slices.ContainsFunc(v.idents, func(id *ast.Ident) bool { return evaluated(id.Pos()) })
		if v.plan.Outer && (inHeader || slices.ContainsFunc(w.Inputs, func(n int) bool { return s.input(n).of == v })) {
			e.Vars = append(e.Vars, v.plan)
		}
	}
	return nil
}

// rankedTrips is the trip count that weight assumes where it is not a constant.
const rankedTrips = 1000

// weight guesses the work that the loop does in one call of its function.
func (s *site) weight() int64 {
	if s == nil || s.cycle == nil {
		return 0
	}
	var iteration effects.Cost
	for _, instr := range flow.Instructions(s.cycle.Blocks) {
		iteration = iteration.Plus(s.effects.Repeated(s.effects.Cost(instr).Feared(), instr, s.cycle))
	}
	trips, known := s.fixedTrips()
	if !known {
		trips = rankedTrips
	}
	return int64(iteration.Ops) * min(trips, 1<<30)
}

func (s *site) fixedTrips() (int64, bool) {
	if c := s.cycle.Counter; c != nil {
		return c.Trips()
	}
	return 0, false
}

// hasLargeConstant reports whether the header has a constant that an int may not hold.
func (s *site) hasLargeConstant() bool {
	for _, e := range []ast.Expr{s.header.limit, s.header.operand} {
		if _, small := s.constant(e); s.info.Types[e].Value != nil && !small {
			return true
		}
	}
	return false
}

// iterationCost returns the cost of an iteration in terms that the hook can work out
// without risk, or nil.
func (s *site) iterationCost() *symbolic.Expr {
	nest, perLoop := s.effects.Nest(s.fn), map[*flow.Loop]int64{}
	for _, instr := range s.instrs {
		cost := s.costOfOne(instr)
		if !s.cycle.Has(instr.Block()) || cost.Ops == 0 {
			continue
		}
		if cost.Open {
			return nil
		}
		perLoop[nest.Innermost(instr.Block())] += int64(cost.Ops)
	}
	total := symbolic.Const(0)
	for _, l := range nest.Loops {
		if perLoop[l] == 0 {
			continue
		}
		cost := symbolic.Const(perLoop[l])
		for ; !cost.Is(0) && l != s.cycle; l = l.Parent {
			cost = cost.Times(s.region.Frame().Span(l).Replace(unfitted))
		}
		total = total.Plus(cost)
	}
	if !total.Fixed() || !s.scope.Integer(total, guard.NoTables) || total.Contains(s.risky) {
		return nil
	}
	return total
}

// unfitted drops the checks on conversions, which a guess can do without.
func unfitted(e *symbolic.Expr) (*symbolic.Expr, bool) {
	if e.Op != symbolic.Fit {
		return nil, false
	}
	return e.Args[0].Replace(unfitted), true
}

// risky reports whether a part of a value might panic, or needs more than the variables
// that are passed by value.
func (s *site) risky(e *symbolic.Expr) bool {
	switch e.Op {
	case symbolic.Input:
		v := s.input(e.N).of
		return v == nil || !v.plan.Outer || v.plan.Pointer || v.idents == nil || v.obj == s.header.counter || !s.scope.Plain(e)
	case symbolic.Load, symbolic.Field:
		from := e.Args[0]
		return !s.scope.Plain(e) || from.Op == symbolic.Load || from.Op == symbolic.Input && !s.input(from.N).name.Variable
	}
	return e.Op != symbolic.Sum && e.Op != symbolic.Len
}
