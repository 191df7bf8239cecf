package sites

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/limits"
	"github.com/detpar/detpar/internal/directive"
	"github.com/detpar/detpar/internal/plan"
)

// A loopAt is a loop or a walk, and where it stands.
type loopAt struct {
	*planner
	file   *file
	node   ast.Node
	around []ast.Node
}

// start returns a site that has yet to be planned. A walk gets a statement made up for it.
func (l loopAt) start(options effects.Options, pipe *piping) *site {
	stmt, _ := l.node.(ast.Stmt)
	around := l.around
	if pipe != nil {
		pipe.out, pipe.halves, pipe.tracked = &plan.Pipe{}, map[*ast.CallExpr]*half{}, map[ssa.Instruction]bool{}
		if pipe.walk = l.walkOf(l.node); pipe.walk != nil {
			root := &ast.ExprStmt{X: l.node.(*ast.CallExpr).Args[0]}
			stmt, around = &ast.ForStmt{For: l.node.Pos(), Init: root, Body: pipe.walk.Body}, append(slices.Clone(around), l.node)
		}
	}
	s := l.newSite(l.file, stmt, around)
	s.options, s.pipe = options, pipe
	return s
}

// decide plans the loop, and if that fails looks for a directive that would help.
func (l loopAt) decide() (*site, *plan.Refusal) {
	s, refusal := l.choose(effects.Options{})
	if refusal == nil || refusal.Kind != plan.Fence && refusal.Kind != plan.Dependence {
		return s, refusal
	}
	if l.marked(directive.Independent) {
		return l.choose(effects.Options{Independent: true})
	}
	if decl := l.around[1]; l.suggests && l.suggested[decl] < limits.Suggestions {
		l.suggested[decl]++
		l.suggest(s, refusal)
	}
	return s, refusal
}

func (l loopAt) marked(name directive.Name) bool {
	if callback := l.walkOf(l.node); callback != nil {
		return l.file.directives.Has(callback, name)
	}
	return l.file.directives.Has(l.node, name)
}

// choose takes the counted form, whose stores can be parallel, unless a pipe does much better.
func (l loopAt) choose(options effects.Options) (*site, *plan.Refusal) {
	var counted *site
	var first *plan.Refusal
	if _, loop := l.node.(ast.Stmt); loop && !options.Independent {
		counted = l.start(options, nil)
		first = counted.plan()
		if n, ok := l.node.(*ast.ForStmt); ok && first != nil && first.Kind == plan.Light && n.Cond != nil && counted.heavy(counted.costOf(n.Cond)) {
			s := l.start(options, &piping{search: n.Cond})
			return s, s.planPipe()
		}
		if s := l.slim(counted, first); s != nil {
			return s, nil
		}
		if first == nil && !counted.costOfOrdered().Open || first != nil && !slices.Contains([]plan.Kind{plan.Uncounted, plan.Fence, plan.Dependence}, first.Kind) {
			return counted, first
		}
	}

	// Calls that are started ahead can wait anywhere in a callee, so they are left what they can take.
	halving := counted == nil || first != nil && first.Kind != plan.Dependence
	s := l.start(options, &piping{counted: l.walkOf(l.node) == nil && (first == nil || first.Kind != plan.Uncounted), halving: halving})
	refusal := s.planPipe()
	if refusal != nil && s.pipe.counted && s.inputs == nil && (s.region == nil || s.region.Fence == nil) {
		s = l.start(options, &piping{halving: halving})
		refusal = s.planPipe()
	}
	switch {
	case counted == nil:
	case first == nil && (refusal != nil || len(s.pipe.segments) < 2 || 3*s.gainOf(s.parallel).Ops < 4*counted.costOfAll(counted.parallel).Ops):
		return counted, nil
	case refusal != nil && first.Kind == plan.Dependence && refusal.Kind != plan.Speculation && s.pipe.counted:
		return counted, first
	}
	if refusal == nil && options.Independent {
		s.remark(plan.OnParallel, s.note(s.stmt.Pos(), "//detpar:independent vouches for what could not be proved"))
	}
	return s, refusal
}

// slim plans a light loop again, and returns it if its tasks would have nothing to do but run it.
// A function that other packages can inline would lose more by a hook than it is likely to gain.
func (l loopAt) slim(light *site, refusal *plan.Refusal) *site {
	if refusal == nil || refusal.Kind != plan.Light || light.costs == nil {
		return nil
	}
	if ops := light.costOf(flow.BodyOf(light.stmt)).Ops; ops < slimOps || ops >= heavyOps || light.inlinedElsewhere() {
		return nil
	}
	s := l.start(light.options, nil)
	if s.slim = true; s.plan() != nil || len(s.ordered) > 0 || len(s.loop.Exits)+len(s.loop.Tails)+len(s.loop.Scratch) > 0 {
		return nil
	}
	return s
}

func (s *site) inlinedElsewhere() bool {
	return s.fn.Parent() == nil && token.IsExported(s.fn.Name()) && s.pass.Pkg.Name() != "main" && s.effects.Summary(s.fn).Inline > 0
}

// guarded keeps a bug in the analysis of one site from spreading.
func (l loopAt) guarded() (s *site, refusal *plan.Refusal, weight int64) {
	defer func() {
		if bug := recover(); bug != nil {
			note := l.note(l.node.Pos(), fmt.Sprintf("this loop could not be analysed because of a bug in detpar: %v", bug))
			l.out.Faults = append(l.out.Faults, note)
			refusal = plan.Faulted("could not be analysed", note)
		}
	}()
	if s, refusal = l.decide(); refusal == nil {
		s.loop.UsesThread = s.options.Independent || slices.ContainsFunc(s.region.Events, usesThread)
	}
	return s, refusal, s.weight()
}

// usesThread reports whether an access may depend on a thread's namespaces, credentials or C state.
func usesThread(e effects.Event) bool { return e.Files() || e.Trusted }
