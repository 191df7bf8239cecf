package sites

import (
	"go/ast"
	"go/token"
	"slices"
	"strconv"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
)

// maxRepeated is the cost of the heaviest statement that a scout repeats.
const maxRepeated = 400

// computable reports whether the scout can work out the same value as the statements will.
// If u is set, its call is left out, and its operands may allocate. miss may be nil.
func (r *run) computable(node ast.Node, u *future, miss func(token.Pos, string)) bool {
	if miss == nil {
		miss = func(token.Pos, string) {}
	}
	for n := range ast.Preorder(node) {
		if _, literal := n.(*ast.FuncLit); literal {
			miss(n.Pos(), "a func literal cannot be made ahead")
			return false
		}
		id, ok := n.(*ast.Ident)
		if !ok || r.localVar(id) == nil {
			continue
		}
		v := r.localVar(id)
		if r.heaped[v.Pos()] && flow.Within(r, v.Pos()) {
			miss(id.Pos(), "the address of "+id.Name+" is taken, so it does not exist before its declaration is reached")
			return false
		} else if p, ok := r.promised[v]; ok && u != nil && u.late {
			u.takes = append(u.takes, taken{id, p})
		} else if at := r.unknown[v]; at.IsValid() && !r.heaped[v.Pos()] {
			r.missUnknown(id, at, miss)
			return false
		}
	}
	if u != nil {
		return r.harmless(r.makers(u.call), u, miss)
	}
	return r.harmless(r.in(node), nil, miss)
}

func (r *run) missUnknown(id *ast.Ident, set token.Pos, miss func(token.Pos, string)) {
	miss(id.Pos(), "this needs "+id.Name+", which is not known until line "+strconv.Itoa(r.lineOf(set))+" has run")
}

func (r *run) harmless(instrs []ssa.Instruction, u *future, miss func(token.Pos, string)) bool {
	var cost effects.Cost
	bounds := effects.Bounds{Package: r.effects, Trusted: func(ssa.Value) bool { return r.patient }}
	for _, instr := range instrs {
		if u != nil && instr == u.call {
			continue
		}
		pos, inner := r.posOf(instr), (*effects.Cause)(nil)
		if in, ok := instr.(*ssa.Call); ok {
			inner = bounds.Call(in)
		}
		cost = cost.Plus(r.effects.Cost(instr))
		repeatable := inner == nil && !r.effects.Unsteady(instr) && (r.patient || !cost.Open && cost.Ops <= maxRepeated)
		if !repeatable && (u == nil || !u.late) || len(bounds.Sizes(instr)) > 0 {
			miss(pos, "this has to be worked out first, and may be heavy")
			return false
		} else if cause := r.body().Fences[instr]; cause != nil {
			miss(pos, "this "+cause.Text+", so it cannot go ahead")
			return false
		} else if r.body().Sentinels[instr] != nil || u == nil && r.body().Allocates(instr) {
			miss(pos, "this cannot be worked out twice")
			return false
		}
		if why := r.clash(instr, u); why != "" {
			miss(pos, why)
			return false
		}
	}
	return true
}

// clash says why it matters when an instruction runs, or returns "". What the operands of u
// allocate is their own.
func (r *run) clash(instr ssa.Instruction, u *future) string {
	for _, e := range r.body().Events[instr] {
		if u != nil && r.makes(u.call, r.body().MadeBy(e.Loc)) {
			continue
		} else if e.Write {
			return "this " + r.effects.Describe(e).Text + ", so it cannot go ahead"
		}
		if i := slices.IndexFunc(r.writes, func(w effects.Event) bool { return r.body().MayAlias(w.Access, e.Access) && r.before(w.Instr, instr) }); i >= 0 {
			return "this " + r.effects.Describe(e).Text + ", which line " + strconv.Itoa(r.lineOf(r.posOf(r.writes[i].Instr))) + " may write"
		}
	}
	return ""
}

// selfContained reports whether a loop is sure to end, and only at its own end.
func (r *run) selfContained(loop ast.Stmt) bool {
	ends := r.effects.Trusting()
	for node := range ast.Preorder(loop) {
		stmt, ok := node.(ast.Stmt)
		if !ok {
			continue
		}
		_, leaves := r.leaves(stmt)
		branch, _ := stmt.(*ast.BranchStmt)
		if l := r.effects.Nest(r.fn).Of(stmt); leaves || branch != nil && branch.Label != nil || flow.BodyOf(stmt) != nil && (l == nil || !ends.Loop(l)) {
			return false
		}
	}
	return true
}
