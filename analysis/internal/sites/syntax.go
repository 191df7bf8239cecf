package sites

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
)

// headerOf returns the part of a statement that is not in a list of its own.
func headerOf(stmt ast.Stmt) extent {
	switch n := stmt.(type) {
	case *ast.LabeledStmt:
		return headerOf(n.Stmt)
	case *ast.BlockStmt:
		return extent{}
	case *ast.IfStmt:
		return extent{n.Pos(), n.Body.Pos()}
	case *ast.ForStmt, *ast.RangeStmt:
		return extent{n.Pos(), flow.BodyOf(n).Pos()}
	}
	return extent{stmt.Pos(), stmt.End()}
}

// listsOf returns the lists directly within a statement. "else if" counts as one.
func listsOf(stmt ast.Stmt) (lists [][]ast.Stmt) {
	var clauses *ast.BlockStmt
	switch n := stmt.(type) {
	case *ast.LabeledStmt:
		return listsOf(n.Stmt)
	case *ast.BlockStmt:
		return [][]ast.Stmt{n.List}
	case *ast.IfStmt:
		if els, ok := n.Else.(*ast.BlockStmt); ok {
			return [][]ast.Stmt{n.Body.List, els.List}
		} else if n.Else != nil {
			return [][]ast.Stmt{n.Body.List, {n.Else}}
		}
		return [][]ast.Stmt{n.Body.List}
	case *ast.ForStmt, *ast.RangeStmt:
		return [][]ast.Stmt{flow.BodyOf(n).List}
	case *ast.SwitchStmt:
		clauses = n.Body
	case *ast.TypeSwitchStmt:
		clauses = n.Body
	case *ast.SelectStmt:
		clauses = n.Body
	default:
		return nil
	}
	for _, clause := range clauses.List {
		if c, ok := clause.(*ast.CaseClause); ok {
			lists = append(lists, c.Body)
		} else {
			lists = append(lists, clause.(*ast.CommClause).Body)
		}
	}
	return lists
}

func unlabelled(stmt ast.Stmt) ast.Stmt {
	if n, ok := stmt.(*ast.LabeledStmt); ok {
		return unlabelled(n.Stmt)
	}
	return stmt
}

// followsElse reports whether a statement is the second half of "else if".
func (t *text) followsElse(stmt ast.Stmt) bool {
	_, ok := stmt.(*ast.IfStmt)
	return ok && t.syntaxOf(t.decl).elses[stmt]
}

// evaluate goes through the expressions that root is sure to evaluate, and offers each to take
// before its operands. passed gets each other call after its operands, and skipped the right
// operand of each && and ||.
func evaluate(root ast.Node, take func(ast.Expr) bool, passed func(*ast.CallExpr), skipped func(ast.Expr)) {
	inspect(root, func(node ast.Node) bool {
		if e, ok := node.(ast.Expr); ok && take(e) {
			return false
		}
		switch n := node.(type) {
		case *ast.BinaryExpr:
			if n.Op == token.LAND || n.Op == token.LOR {
				evaluate(n.X, take, passed, skipped)
				skipped(n.Y)
				return false
			}
		case *ast.CallExpr:
			for _, operand := range append([]ast.Expr{n.Fun}, n.Args...) {
				evaluate(operand, take, passed, skipped)
			}
			passed(n)
			return false
		}
		return true
	})
}

// callsIn maps each call's parenthesis, which is its position in SSA, to the call.
func callsIn(root ast.Node) map[token.Pos]*ast.CallExpr {
	calls := map[token.Pos]*ast.CallExpr{}
	for node := range ast.Preorder(root) {
		if call, ok := node.(*ast.CallExpr); ok {
			calls[call.Lparen] = call
		}
	}
	return calls
}

// loopsIn returns the loops in a block, less those of func literals.
func loopsIn(block *ast.BlockStmt) (loops []ast.Stmt) {
	inspect(block, func(node ast.Node) bool {
		if flow.BodyOf(node) != nil {
			loops = append(loops, node.(ast.Stmt))
		}
		return true
	})
	return loops
}

// inspect is ast.Inspect without func literals.
func inspect(root ast.Node, visit func(ast.Node) bool) {
	ast.Inspect(root, func(node ast.Node) bool {
		_, literal := node.(*ast.FuncLit)
		return node != nil && !literal && visit(node)
	})
}

// neverReturns returns the callee of a statement such as os.Exit(1), or nil.
func (p *planner) neverReturns(stmt ast.Stmt) *types.Func {
	if e, ok := stmt.(*ast.ExprStmt); ok {
		if call, ok := ast.Unparen(e.X).(*ast.CallExpr); ok && effects.NeverReturns(typeutil.StaticCallee(p.info, call)) {
			return typeutil.StaticCallee(p.info, call)
		}
	}
	return nil
}

// closes reports whether control never gets past the end of list.
func (p *planner) closes(list []ast.Stmt) bool {
	if len(list) == 0 {
		return false
	}
	switch last := list[len(list)-1].(type) {
	case *ast.BranchStmt, *ast.ReturnStmt:
		return true
	case *ast.BlockStmt:
		return p.closes(last.List)
	case *ast.IfStmt:
		return last.Else != nil && p.closes(last.Body.List) && p.closes([]ast.Stmt{last.Else})
	case *ast.ExprStmt:
		call, ok := ast.Unparen(last.X).(*ast.CallExpr)
		return ok && (p.neverReturns(last) != nil || typeutil.Callee(p.info, call) == types.Universe.Lookup("panic"))
	}
	return false
}

// evaluatedFirst returns the part of a statement that always runs, once, first.
func evaluatedFirst(stmt ast.Stmt) ast.Node {
	either := func(init ast.Stmt, e ast.Expr) ast.Node {
		if init != nil {
			return init
		}
		return e
	}
	switch n := stmt.(type) {
	case *ast.AssignStmt, *ast.ExprStmt, *ast.IncDecStmt, *ast.SendStmt:
		return n
	case *ast.DeclStmt:
		if specs := n.Decl.(*ast.GenDecl).Specs; len(specs) > 0 {
			return specs[0]
		}
	case *ast.IfStmt:
		return either(n.Init, n.Cond)
	case *ast.SwitchStmt:
		return either(n.Init, n.Tag)
	case *ast.RangeStmt:
		return n.X
	}
	return nil
}

// varOf returns the variable that an identifier declares or means, or nil.
func (p *planner) varOf(e ast.Expr) *types.Var {
	id, ok := ast.Unparen(e).(*ast.Ident)
	if !ok || id.Name == "_" {
		return nil
	}
	v, _ := p.info.ObjectOf(id).(*types.Var)
	return v
}
