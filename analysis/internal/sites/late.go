package sites

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/internal/plan"
)

// A call whose operands the scout cannot work out may still be started, if they come from
// earlier calls of the run or from heavy calls of its own. That lets two chains of calls
// overlap, as in g(f(x)) + g(f(y)).

// A promise says that a variable holds one result of a future.
type promise struct {
	of     *future
	result int
}

// A taken is a use of such a variable.
type taken struct {
	id *ast.Ident
	promise
}

// promise notes the variables that a statement sets to the results of a future.
func (r *run) promise(stmt ast.Stmt) {
	var targets, values []ast.Expr
	switch n := stmt.(type) {
	case *ast.AssignStmt:
		if n.Tok == token.ASSIGN || n.Tok == token.DEFINE {
			targets, values = n.Lhs, n.Rhs
		}
	case *ast.DeclStmt:
		if specs := n.Decl.(*ast.GenDecl).Specs; len(specs) == 1 {
			if spec, ok := specs[0].(*ast.ValueSpec); ok {
				for _, name := range spec.Names {
					targets, values = append(targets, name), spec.Values
				}
			}
		}
	}
	for i, target := range targets {
		value, result := values, i
		if len(values) == len(targets) {
			value, result = values[i:i+1], 0
		}
		at := slices.IndexFunc(r.futures, func(u *future) bool { return len(value) == 1 && ast.Unparen(value[0]) == u.syntax && u.always })
		v := r.varOf(target)
		if at < 0 || v == nil || slices.ContainsFunc(targets[i+1:], func(e ast.Expr) bool { return r.holder(e) != nil && r.varOf(r.holder(e)) == v }) {
			continue
		}
		t := r.info.TypeOf(value[0])
		if results, ok := t.(*types.Tuple); ok {
			t = results.At(result).Type()
		}
		if r.localVar(r.holder(target)) != nil && !r.heaped[v.Pos()] && types.Identical(t, v.Type()) {
			r.promised[v] = promise{r.futures[at], result}
		}
	}
}

func (r *run) startableLate(u *future) bool {
	inner := slices.DeleteFunc(r.heavyIn(u.syntax), func(call *ssa.Call) bool { return call == u.call })
	for i, call := range inner {
		// Two heavy operands are better started side by side, and one is better started alone
		// than with a call that has to wait.
		beside := func(other *ssa.Call) bool { return !r.makes(call, other) && !r.makes(other, call) }
		if slices.ContainsFunc(inner[:i], beside) || r.family.recurses(r.text, u.syntax) || r.clash(u.call, u) != "" || r.body().Fences[u.call] != nil {
			return false
		}
	}
	u.late = true
	return r.computable(u.syntax, u, nil)
}

// needs reports whether a future takes another's results, directly or not.
func (u *future) needs(other *future) bool {
	return slices.ContainsFunc(u.takes, func(t taken) bool { return t.of == other || t.of.needs(other) })
}

// known returns the variables that the scout copies for a late future.
func (r *run) known(u *future) (list []*ast.Ident) {
	for node := range ast.Preorder(u.syntax) {
		id, ok := node.(*ast.Ident)
		if ok && r.localVar(id) != nil && !r.heaped[r.localVar(id).Pos()] && !slices.ContainsFunc(u.takes, func(t taken) bool { return t.id == id }) {
			list = append(list, id)
		}
	}
	return list
}

func (r *run) planOperands(u *future, out *plan.Future, planned map[*future]*plan.Future) {
	if !u.late {
		out.Operands, _ = r.operands(u.syntax)
		return
	}
	for _, id := range r.known(u) {
		out.Operands = append(out.Operands, plan.Argument{Span: r.spanOf(id)})
	}
	for _, t := range u.takes {
		out.Takes = append(out.Takes, plan.Taken{Span: r.spanOf(t.id), From: planned[t.of], Result: t.result})
	}
}
