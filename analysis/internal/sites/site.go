package sites

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/guard"
	"github.com/detpar/detpar/analysis/internal/limits"
	"github.com/detpar/detpar/internal/directive"
	"github.com/detpar/detpar/internal/plan"
)

// A site is one loop, and what the steps have found out about it so far.
type site struct {
	*planner
	file   *file
	stmt   ast.Stmt
	around []ast.Node    // from the file down to the statement's parent
	host   *ssa.Function // that the statement is in
	fn     *ssa.Function // that the body is in
	cycle  *flow.Loop

	body   []ast.Stmt
	header header
	exits  exits

	instrs []ssa.Instruction // of one iteration, less its tails
	inside map[ssa.Instruction]bool
	region *effects.Region
	events []placedEvent // the region's, in source order; made on demand
	opens  []*open
	boxed  map[string]types.Type // the candidates' types, by their keys

	vars   map[*types.Var]*variable
	listed []*variable // in order of first use
	inputs map[ssa.Value]*input
	scope  *guard.Scope

	options    effects.Options
	pipe       *piping                // nil for the counted form
	slim       bool                   // a lighter body will do, since it is not to be cut
	hoistables map[*ast.CallExpr]bool // in the statement that hoists is looking at

	proof

	loop   *plan.Loop
	guards *guard.Writer
}

func (s *site) remark(topic plan.Topic, note plan.Note) {
	s.remarks = append(s.remarks, plan.Remark{Topic: topic, Note: note})
}

func (p *planner) newSite(f *file, stmt ast.Stmt, around []ast.Node) *site {
	s := &site{planner: p, file: f, stmt: stmt, around: slices.Clone(around), body: flow.BodyOf(stmt).List, loop: &plan.Loop{}}
	for _, node := range around {
		if fn := p.bySrc[node]; fn != nil {
			s.host, s.fn = fn, fn // the body of a range over a function is one too
		}
	}
	return s
}

// plan fills in s.loop, or says why not.
func (s *site) plan() *plan.Refusal {
	return firstRefusal(
		s.locate, s.readExits, s.measure, s.readHeader, s.findEffects, s.findVariables, s.bindNames,
		s.prove, s.planCuts, s.placeGuards, s.placePolls, s.checkFusing, s.estimate, s.finishVariables, s.keepRows,
	)
}

// locate finds the loop in the SSA form.
func (s *site) locate() *plan.Refusal {
	start := s.stmt.Pos()
	for _, node := range slices.Backward(s.around) {
		if label, ok := node.(*ast.LabeledStmt); ok && label.End() == s.stmt.End() {
			start = label.Pos()
		}
	}
	s.loop.Stmt = s.span(start, s.stmt.End())

	marked := append(slices.Clone(s.around), s.stmt)
	if s.walks() {
		marked = append(marked, s.pipe.walk)
	}
	for _, node := range marked {
		if s.file.directives.Has(node, directive.Off) {
			return s.refuse(plan.Off, "is marked //detpar:off", node.Pos(), "the directive applies here", "remove the directive to have it analysed")
		}
	}
	if decl := s.around[1]; s.file.usesC[decl] {
		return s.refuse(plan.Fence, "is in a function that uses cgo", decl.Pos(), "this declaration mentions C", "move the loop to a function that does not")
	}
	if s.fn == nil {
		return s.refuse(plan.Light, "never runs", s.stmt.Pos(), "nothing reaches it", "")
	}
	if outer, ok := s.fn.Syntax().(*ast.RangeStmt); ok {
		return s.unsupported(outer.Pos(), "it is in the body of a range over a function", "move the loop into a function of its own")
	}
	if excess := s.effects.Excess(s.fn); excess != nil {
		return s.pastLimit("the function", excess)
	} else if excess := limits.OfLoop(s.stmt); excess != nil {
		return s.pastLimit("the loop", excess)
	}
	if s.walks() || s.pipe != nil && s.bySrc[s.stmt] != nil {
		return s.locateCallback()
	}
	if s.cycle = s.effects.Nest(s.fn).Of(s.stmt); s.cycle == nil {
		if s.bySrc[s.stmt] != nil {
			return s.uncounted(s.stmt.Pos(), "it ranges over a function")
		}
		return s.runsOnce()
	}
	return nil
}

func (s *site) runsOnce() *plan.Refusal {
	return s.refuse(plan.Light, "does no repeated work", s.stmt.Pos(), "there is no second iteration", "")
}

func (s *site) walks() bool { return s.pipe != nil && s.pipe.walk != nil }
