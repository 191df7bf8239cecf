package sites

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/plan"
)

// The least fixed cost of an iteration that is worth sharing. Below heavyOps, handing values to
// an ordered stage sets the pace. Below slimOps, memory bandwidth does.
const (
	heavyOps = 60
	slimOps  = 24
)

type costAt struct {
	pos  token.Pos
	cost effects.Cost

	contends bool
}

// inOrder returns the cost in an ordered stage. Its loops would make a lock or a lock-free
// structure look heavy, though one goroutine at a time gets through at once.
func (c costAt) inOrder() effects.Cost {
	if c.contends {
		return effects.Cost{Ops: 1}
	}
	return c.cost
}

func (s *site) heavy(c effects.Cost) bool {
	return c.Open || c.Ops >= heavyOps || s.slim && c.Ops >= slimOps || s.all && c.Ops > 0
}

func (s *site) tooLight(what string, ops, needed int64) *plan.Refusal {
	return s.refuse(plan.Light, "does too little to be worth sharing", s.stmt.Pos(),
		fmt.Sprintf("%s costs about %d, in simple operations; sharing pays from %d", what, ops, needed), "")
}

// weigh lists what the instructions cost, going by what is known so far.
func (s *site) weigh() *plan.Refusal {
	for _, instr := range s.instrs {
		if cost := s.effects.Repeated(s.costOfOne(instr), instr, s.cycle); cost.Ops > 0 {
			s.costs = append(s.costs, costAt{s.posOf(instr), cost, s.effects.Contends(instr, s.cycle)})
		}
	}
	slices.SortStableFunc(s.costs, func(a, b costAt) int { return cmp.Compare(a.pos, b.pos) })
	if cost := s.costOf(flow.BodyOf(s.stmt)); !s.heavy(cost) && (s.pipe == nil || s.pipe.search == nil) {
		return s.tooLight("an iteration", int64(cost.Ops), heavyOps)
	}
	return nil
}

// costOfOne returns what one execution of an instruction costs.
func (s *site) costOfOne(instr ssa.Instruction) effects.Cost {
	if s.neverRuns(instr) {
		return effects.Cost{}
	}
	cost := s.effects.Cost(instr)
	for _, o := range s.resolved {
		if o.Instr == instr && (!o.Kind.Stream() || o.Kind == effects.StandardWriter) {
			cost = cost.Plus(o.cost())
			cost.Dynamic = false
		}
	}
	return cost.Feared()
}

// costOf returns what a part of the body costs in one iteration.
func (s *site) costOf(node ast.Node) (total effects.Cost) {
	for _, c := range s.costsIn(node) {
		total = total.Plus(c.cost)
	}
	return total
}

func (s *site) costsIn(node ast.Node) []costAt {
	return within(s.costs, node, func(c costAt) token.Pos { return c.pos })
}

func (s *site) costOfAll(list []extent) (total effects.Cost) {
	for _, e := range list {
		total = total.Plus(s.costOf(e))
	}
	return total
}

func (s *site) costOfOrdered() (total effects.Cost) {
	for _, c := range s.costs {
		if !s.isParallel(c.pos) {
			total = total.Plus(c.cost)
		}
	}
	return total
}

func outweighs(a, b effects.Cost) bool {
	return a.Open && !b.Open || a.Open == b.Open && a.Ops >= b.Ops
}
