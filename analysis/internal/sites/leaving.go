package sites

import (
	"go/ast"
	"go/token"
	"slices"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// speculates returns the boldest exit that a future may be started ahead of.
func (r *run) speculates() (worst exit) {
	for _, e := range r.exits {
		if !e.foreseen && e.kind > worst.kind && (r.loop != nil || e.from <= r.futures[len(r.futures)-1].syntax.Pos()) {
			worst = e
		}
	}
	return worst
}

// target returns the statement in the run that a branch acts on, or nil.
func (r *run) target(branch *ast.BranchStmt) (found ast.Node) {
	for _, stmt := range r.list {
		ast.Inspect(stmt, func(node ast.Node) bool {
			switch n := node.(type) {
			case *ast.LabeledStmt:
				if branch.Label != nil && branch.Label.Name == n.Label.Name && flow.Within(n, branch.Pos()) {
					found = unlabelled(n)
				}
			case *ast.ForStmt, *ast.RangeStmt, *ast.SwitchStmt, *ast.TypeSwitchStmt, *ast.SelectStmt:
				if branch.Label == nil && flow.Within(n, branch.Pos()) && (branch.Tok != token.CONTINUE || flow.BodyOf(n) != nil) {
					found = n
				}
			}
			return flow.Within(node, branch.Pos())
		})
	}
	return found
}

// leaves reports whether a statement leaves the run, and how.
func (r *run) leaves(stmt ast.Stmt) (leave, bool) {
	switch n := unlabelled(stmt).(type) {
	case *ast.ReturnStmt:
		if r.fails(r.fn, n) {
			return byFailure, true
		}
		return normally, true
	case *ast.BranchStmt:
		target := r.target(n)
		return normally, target == nil || target == r.loop && n.Tok == token.BREAK
	case *ast.ExprStmt:
		if callee := r.neverReturns(n); callee != nil && callee.Pkg().Path() == "runtime" {
			return normally, true
		} else if callee != nil {
			return byFailure, true
		}
		return byFailure, r.closes([]ast.Stmt{n})
	}
	return 0, false
}

// jumps reports whether a statement may go on somewhere else in the run.
func (r *run) jumps(stmt ast.Stmt) (jumps bool) {
	inspect(stmt, func(node ast.Node) bool {
		if n, ok := node.(*ast.BranchStmt); ok {
			_, leaves := r.leaves(n)
			jumps = jumps || !leaves && !flow.Within(stmt, r.target(n).Pos())
		}
		return !jumps
	})
	return jumps
}

// tail returns the statements at the end of a list that are sure to leave the run.
func (r *run) tail(list []ast.Stmt) (first, end int) {
	last := slices.IndexFunc(list, func(stmt ast.Stmt) bool {
		_, leaves := r.leaves(stmt)
		return leaves
	})
	if last < 0 {
		return len(list), len(list)
	}
	for first = last; first > 0 && !r.jumps(list[first-1]); {
		first--
	}
	return first, last + 1
}

func (r *run) addTail(list []ast.Stmt, foreseen bool) {
	e := exit{extent: extentOf(list), foreseen: foreseen}
	for _, top := range list {
		inspect(top, func(node ast.Node) bool {
			if stmt, ok := node.(ast.Stmt); ok {
				if kind, leaves := r.leaves(stmt); leaves {
					e.kind = max(e.kind, kind)
				}
			}
			return true
		})
	}
	r.exits = append(r.exits, e)
}
