package sites

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/plan"
)

// A pruner cuts a scout down to what its calls need.
type pruner struct {
	*run
	planned map[*future]*plan.Future
	needed  map[*types.Var]bool
	hidden  map[*types.Var]bool // by a := that in the original only assigns
	named   []*types.Var        // all that what is left mentions
	nodes   []ast.Node          // what is left
}

// planScout fills in a run's scout, and returns the text that it evaluates.
func (r *run) planScout(out *plan.Run, planned map[*future]*plan.Future) []ast.Node {
	p := &pruner{run: r, planned: planned, needed: map[*types.Var]bool{}, hidden: map[*types.Var]bool{}}
	for known := -1; known < len(p.needed); {
		known, p.named, p.nodes = len(p.needed), nil, nil
		out.Scout = p.list(r.steps, r.loop != nil)
	}
	for _, v := range p.named {
		if v.Pos() < r.from && !r.heaped[v.Pos()] {
			if out.Copies = append(out.Copies, v.Name()); !p.needed[v] || p.hidden[v] {
				out.Unread = append(out.Unread, v.Name())
			}
		}
	}
	return p.nodes
}

// use notes that the scout evaluates some text.
func (p *pruner) use(node ast.Node) plan.Span {
	if node == nil {
		return plan.Span{}
	}
	blind := p.findMutations(node).blind
	for n := range ast.Preorder(node) {
		id, ok := n.(*ast.Ident)
		if !ok || p.localVar(id) == nil {
			continue
		}
		if v := p.localVar(id); !slices.Contains(p.named, v) {
			p.named = append(p.named, v)
		}
		if p.info.Defs[id] == nil && !blind[id] {
			p.needed[p.localVar(id)] = true
		}
	}
	p.nodes = append(p.nodes, node)
	return p.spanOf(node)
}

// list goes backwards. A jump matters only if followed is set, or something after it is left.
func (p *pruner) list(steps []scouted, followed bool) (out []plan.Scouted) {
	for _, s := range slices.Backward(steps) {
		if step, ok := p.step(s, followed || out != nil); ok {
			if s.jump != "" {
				out = nil
			}
			out = append(step, out...)
		}
	}
	return out
}

func (p *pruner) step(s scouted, followed bool) ([]plan.Scouted, bool) {
	var out plan.Scouted
	switch {
	case s.kept != nil:
		return p.kept(s.kept)
	case s.start != nil && s.start.late:
		for _, id := range p.known(s.start) {
			p.use(id)
		}
		out.Start, p.nodes = p.planned[s.start], append(p.nodes, s.start.syntax)
	case s.start != nil:
		p.use(s.start.syntax)
		out.Start = p.planned[s.start]
	case s.jump != "":
		return []plan.Scouted{{Jump: s.jump}}, followed
	case s.loop != nil:
		out.Loop = p.loopOf(s)
	case s.cond != nil:
		if out.Then, out.Else = p.list(s.then, followed), p.list(s.els, followed); out.Then == nil && out.Else == nil {
			return nil, false
		}
		out.Cond, out.Not = p.use(s.cond), s.not
	default:
		out.Block = p.list(s.block, followed)
		if !slices.ContainsFunc(out.Block, func(s plan.Scouted) bool { return !s.Kept.Empty() }) {
			return out.Block, out.Block != nil // it declares nothing
		}
	}
	return []plan.Scouted{out}, true
}

func (p *pruner) kept(stmt ast.Stmt) ([]plan.Scouted, bool) {
	var out plan.Scouted
	decl, _ := stmt.(*ast.DeclStmt)
	wanted := decl != nil && decl.Decl.(*ast.GenDecl).Tok == token.CONST
	for v := range p.findMutations(stmt).assigned {
		wanted = wanted || p.needed[v]
	}
	for node := range ast.Preorder(stmt) {
		id, ok := node.(*ast.Ident)
		if !ok || p.localVar(id) == nil || flow.BodyOf(stmt) != nil {
			continue
		}
		// In the scout, := also declares what the original only assigned to.
		assign, _ := stmt.(*ast.AssignStmt)
		if v := p.localVar(id); p.info.Defs[id] != nil || assign != nil && assign.Tok == token.DEFINE && id.Pos() < assign.TokPos {
			wanted, p.hidden[v] = wanted || slices.Contains(p.named, v) || p.needed[v], p.hidden[v] || p.info.Defs[id] == nil
			if !p.needed[v] || p.hidden[v] {
				out.Unread = append(out.Unread, id.Name)
			}
		}
	}
	if wanted {
		out.Kept = p.use(stmt)
	}
	return []plan.Scouted{out}, wanted
}

func (p *pruner) loopOf(s scouted) *plan.ScoutedLoop {
	out := &plan.ScoutedLoop{Body: p.list(s.block, false)}
	switch n := s.loop.(type) {
	case *ast.ForStmt:
		out.Cond, out.Post = p.use(n.Cond), p.use(n.Post)
	case *ast.RangeStmt:
		out.Operand, out.Counts = p.use(n.X), flow.IntKind(flow.Core(p.info.TypeOf(n.X))) != nil
		p.nodes = append(p.nodes, headerOf(n))
		for name, e := range map[*string]ast.Expr{&out.Key: n.Key, &out.Value: n.Value} {
			if v := p.varOf(e); v != nil && slices.Contains(p.named, v) {
				*name = v.Name()
			}
		}
	}
	return out
}
