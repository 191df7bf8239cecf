package sites

import (
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
)

// earlyCalls returns the heavy calls of a statement that can run before its wait.
func (k *linked) earlyCalls(stmt ast.Stmt) (calls []*ssa.Call) {
	first := evaluatedFirst(stmt)
	if _, returns := stmt.(*ast.ReturnStmt); returns {
		first = stmt
	}
	// Where a run starts, its scout comes between the step and the statement.
	if _, loop := stmt.(*ast.RangeStmt); first == nil || loop || k.runAt(stmt.Pos()) != nil {
		return nil
	}
	heavy := k.of.heavyCalls(k.text, first)
	inspect(first, func(node ast.Node) bool {
		if n, ok := node.(*ast.BinaryExpr); ok && (n.Op == token.LAND || n.Op == token.LOR) {
			return false
		}
		i := slices.IndexFunc(heavy, func(call *ssa.Call) bool { return k.syntax[call.Pos()] == node })
		if i >= 0 && k.goesEarly(heavy[i], first) {
			calls = append(calls, heavy[i])
			return false
		}
		return true
	})
	return calls
}

func (k *linked) goesEarly(call *ssa.Call, stmt ast.Node) bool {
	syntax := k.syntax[call.Pos()]
	results, named := k.resultsOf(k.file, syntax)
	return named && len(results) > 0 && k.claimOfAll(k.makers(call)).needs == 0 && !k.of.recurses(k.text, syntax) &&
		!slices.ContainsFunc(k.in(extent{stmt.Pos(), syntax.End()}), func(instr ssa.Instruction) bool {
			_, calls := instr.(*ssa.Call)
			encloses := calls && k.syntax[instr.Pos()] != nil && k.syntax[instr.Pos()].End() > syntax.End()
			return calls && !encloses &&
				slices.ContainsFunc(k.body().Events[instr], func(e effects.Event) bool { return e.Write })
		})
}
