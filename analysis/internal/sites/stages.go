package sites

import (
	"go/ast"
	"go/token"
	"slices"
	"sort"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// inHead is the number of the header among the statements, and of the head among the stages.
const inHead = -1

// unit returns the number of the statement that some code counts as part of.
func (s *site) unit(pos token.Pos) int {
	switch {
	case s.putOff(pos):
		return len(s.body) - 1
	case s.inHeader(pos):
		return inHead
	}
	n := sort.Search(len(s.body), func(i int) bool { return pos < s.body[i].End() })
	if s.lifted(pos) {
		return n - 1
	}
	return n
}

// lifted reports whether code runs at the end of the head, though it is in the next statement.
func (s *site) lifted(pos token.Pos) bool {
	return s.pipe != nil && slices.ContainsFunc(s.pipe.lifts, func(call *ast.CallExpr) bool { return flow.Within(call, pos) })
}

// putOff reports whether code runs in the first ordered stage, though it stands before it.
func (s *site) putOff(pos token.Pos) bool {
	return slices.ContainsFunc(s.pipe.late, func(e ast.Expr) bool { return flow.Within(e, pos) }) ||
		slices.ContainsFunc(s.pipe.delayed, func(stmt ast.Stmt) bool { return flow.Within(stmt, pos) })
}

// swapped reports whether an item may reach two places in the other order than as written.
func (s *site) swapped(a, b token.Pos) bool {
	steps := func(pos token.Pos) bool {
		n, ok := s.stmt.(*ast.ForStmt)
		return ok && n.Post != nil && flow.Within(n.Post, pos) || s.pipe.step != nil && flow.Within(s.pipe.step, pos)
	}
	first, second := min(a, b), max(a, b)
	return steps(a) != steps(b) || s.putOff(first) && !s.putOff(second) || s.lifted(second) && s.unit(first) > s.unit(second)
}

func (s *site) inAside(pos token.Pos) bool {
	return slices.ContainsFunc(s.pipe.asides, func(b *ast.BlockStmt) bool { return flow.Within(b, pos) })
}

func (s *site) repeated(pos token.Pos) bool {
	return flow.Repeats(s.stmt, pos) && !s.inTail(pos) && !s.inAside(pos)
}

// stageOf returns the stage that some code runs in.
func (s *site) stageOf(pos token.Pos) int {
	if s.putOff(pos) {
		return 1
	} else if s.lifted(pos) {
		return inHead
	}
	segments := s.pipe.segments
	i := sort.Search(len(segments), func(i int) bool { return pos < extentOf(segments[i].list).to })
	if i == len(segments) || pos < segments[i].list[0].Pos() {
		return inHead
	} else if inAny(s.parallel, pos) && (s.halfAt(pos) == nil || !s.halfAt(pos).isLate(pos)) {
		return 2 * i
	}
	return 2*i + 1
}

// inParallel reports whether a stage is a parallel one. The head is not.
func inParallel(stage int) bool { return stage%2 == 0 }

// lastStage returns the stage that is sure that no earlier item stops the loop, which may
// be one beyond those that there are.
func (s *site) lastStage() int { return 2*len(s.pipe.segments) - 1 }
