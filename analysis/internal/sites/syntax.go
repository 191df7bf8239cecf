package sites

import (
	"go/ast"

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
