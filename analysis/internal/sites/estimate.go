package sites

import (
	"go/ast"
	"go/token"
	"slices"

	"github.com/detpar/detpar/analysis/internal/affine"
	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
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
	cost, atoms := s.iterationCost()
	e.Cost = cost.String()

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
		if v.plan.Outer && (inHeader || slices.Contains(atoms, v)) {
			e.Vars = append(e.Vars, v.plan)
		}
	}
	return nil
}

// rankedTrips is the trip count that weight assumes where it is not a constant.
const rankedTrips = 1000

// weight guesses the work that the loop does in one call of its function.
func (s *site) weight() int64 {
	if s.cycle == nil {
		return 0
	}
	var iteration effects.Cost
	for _, instr := range flow.Instructions(s.cycle.Blocks) {
		iteration = iteration.Plus(s.effects.RepeatedCost(instr, s.cycle))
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

// iterationCost returns the cost of an iteration in terms of variables that the
// hook can read without risk, and those variables.
func (s *site) iterationCost() (affine.Poly, []*variable) {
	unknown := affine.Const(unknownOps)
	perLoop := map[*flow.Loop]int64{}
	for _, instr := range s.instrs {
		cost := s.effects.Cost(instr)
		if !s.cycle.Has(instr.Block()) || cost.Ops == 0 {
			continue
		}
		if cost.Open {
			return unknown, nil
		}
		perLoop[s.env.Nest.Innermost(instr.Block())] += int64(cost.Ops)
	}
	total := affine.Poly{}
	for l, ops := range perLoop {
		cost := affine.Const(ops)
		for ; l != s.cycle; l = l.Parent {
			if s.env.Span(l) == nil {
				return unknown, nil
			}
			if cost = cost.Times(s.env.Span(l)); !cost.Printable() {
				return unknown, nil
			}
		}
		total = total.Plus(cost)
	}

	var vars []*variable
	for _, atom := range total.Atoms() {
		i := slices.IndexFunc(s.listed, func(v *variable) bool {
			name := v.plan.Name
			return v.plan.Outer && !v.plan.Pointer && v.obj != s.header.counter && (atom == name || atom == "len("+name+")" || atom == "int("+name+")")
		})
		if i < 0 {
			return unknown, nil
		}
		vars = append(vars, s.listed[i])
	}
	if !total.Printable() {
		return unknown, nil
	}
	return total, vars
}
