package sites

import (
	"go/ast"
	"go/token"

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
