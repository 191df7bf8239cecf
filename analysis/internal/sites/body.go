package sites

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/guard"
	"github.com/detpar/detpar/internal/plan"
)

// heavyOps is the least fixed cost of an iteration that is worth sharing. Below
// it, memory bandwidth or the ordered stage sets the pace.
const heavyOps = 60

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

func (s *site) heavy(c effects.Cost) bool { return c.Open || c.Ops >= heavyOps || s.all && c.Ops > 0 }

func (s *site) tooLight(what string, ops, needed int64) *plan.Refusal {
	return s.refuse(plan.Light, "does too little to be worth sharing", s.stmt.Pos(),
		fmt.Sprintf("%s costs about %d, in simple operations; sharing pays from %d", what, ops, needed), "")
}

// posOf returns a position in the statement that instr came from.
func (p *planner) posOf(instr ssa.Instruction) token.Pos {
	if pos := p.effects.Pos(instr); pos.IsValid() {
		return pos
	}
	// Only the workings of a range clause and bare jumps fill a block without one.
	if l := p.effects.Nest(instr.Parent()).Innermost(instr.Block()); l != nil && l.Syntax != nil {
		return l.Syntax.Pos()
	}
	return token.NoPos
}

// measure collects an iteration's instructions and their cost. Besides the cycle
// there are paths that end in a panic or a tail.
func (s *site) measure() *plan.Refusal {
	s.inside = map[ssa.Instruction]bool{}
	blocks := slices.Clone(s.cycle.Blocks)
	seen := map[*ssa.BasicBlock]bool{}
	for i := 0; i < len(blocks); i++ {
		for _, next := range blocks[i].Succs {
			if seen[next] || s.cycle.Has(next) || !s.cycle.Header.Dominates(next) {
				continue
			}
			if pos := s.effects.Pos(next.Instrs[0]); !pos.IsValid() || flow.Within(flow.BodyOf(s.stmt), pos) {
				seen[next], blocks = true, append(blocks, next)
			}
		}
	}
	for _, b := range blocks {
		for _, instr := range b.Instrs {
			pos := s.posOf(instr)
			if s.inTail(pos) || s.cycle.Invariant(instr) || steers(instr) || !s.cycle.Has(b) && !flow.Within(flow.BodyOf(s.stmt), pos) {
				continue
			}
			s.inside[instr], s.instrs = true, append(s.instrs, instr)
		}
	}
	return s.weigh()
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

// findEffects refuses a body that holds a fence.
func (s *site) findEffects() *plan.Refusal {
	if cause := s.effects.BuildDependent(s.fn, s.stmt); cause != nil {
		return &plan.Refusal{Kind: plan.Fence, Summary: dependsOnTags, Chain: chain(cause),
			Try: "move the loop to a file with the same constraint"}
	}

	// Before Go 1.22 a range clause has one variable for all iterations. That is
	// as good as one each, unless its address is kept.
	var shared []*ssa.Alloc
	instrs := slices.Clone(s.instrs)
	for _, v := range []*types.Var{s.header.key, s.header.value} {
		if v == nil {
			continue
		}
		for _, cell := range s.indexOf(s.fn).allocs[v.Pos()] {
			if !s.inside[cell] {
				shared, instrs = append(shared, cell), append(instrs, cell)
			}
		}
	}
	s.loop.Digest = s.effects.Digest(s.around[1], func() {
		if s.options.Iterator != nil {
			s.effects.IteratorOf(s.options.Driver.Call.Value) // which consults it
		}
		if s.region = s.effects.Region(s.cycle, instrs, s.options); s.region.Fence == nil {
			s.scope = &guard.Scope{Package: s.pass.Pkg, Type: s.typeOfRoot, Name: s.nameOfRoot, Stable: s.stable}
			s.findOpens()
		}
	})
	if s.region.Fence != nil {
		return fenced(s.region.Fence)
	}
	for _, cell := range shared {
		if s.region.Outlives(cell) {
			return s.refuse(plan.Dependence, sharesVariable, cell.Pos(),
				"before Go 1.22 all iterations share "+cell.Comment+", and the body keeps its address",
				"start the body with "+cell.Comment+" := "+cell.Comment+", if each is meant to have its own")
		}
	}
	return nil
}

func fenced(cause *effects.Cause) *plan.Refusal {
	return &plan.Refusal{Kind: plan.Fence, Summary: holdsFence, Chain: chain(cause),
		Try: "do the heavy work in a loop of its own, or keep this one sequential with //detpar:off"}
}

// inHeader reports whether pos is not in the statements that the stages divide.
func (s *site) inHeader(pos token.Pos) bool { return !flow.Within(extentOf(s.body), pos) }

func (s *site) isParallel(pos token.Pos) bool { return s.inHeader(pos) || inAny(s.parallel, pos) }

func (s *site) defers() bool { return s.indexOf(s.host).defers }
