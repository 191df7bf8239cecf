package sites

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/directive"
	"github.com/detpar/detpar/internal/plan"
)

// maxSuggested is the most statements for which a directive is suggested at once.
const maxSuggested = 3

// suggest names a directive only if the loop, planned again with it, is parallel. It tries
// first the one that asks the user to vouch for the least.
func (l loopAt) suggest(s *site, refusal *plan.Refusal) {
	if s.region == nil || effects.IsSeq(s.host.Signature) || s.onlyWaits() || slices.ContainsFunc(refusal.Chain, func(n plan.Note) bool { return effects.Timed(n.Text) }) {
		return
	}
	works := func(options effects.Options) bool {
		_, refusal := l.choose(options)
		return refusal == nil
	}
	if stmts, onlyRead := s.fencedStatements(refusal); stmts != nil {
		if works(tried(stmts, directive.Ordered)) {
			where, it := l.describeLines(unnested(stmts))
			refusal.Try = fmt.Sprintf("put //detpar:ordered above %s, to vouch that %s touches nothing that the rest of the loop uses ahead of its turn; it is then kept in order", where, it)
			return
		} else if onlyRead && works(tried(stmts, directive.Pure)) {
			where, it := l.describeLines(stmts)
			refusal.Try = fmt.Sprintf("put //detpar:pure above %s, to vouch that the calls in %s only read memory, and always return", where, it)
			return
		}
	}
	if !slices.ContainsFunc(s.instrs, s.altersShared) && works(effects.Options{Independent: true}) {
		refusal.Try = "put //detpar:independent above the loop, to vouch that no iteration uses memory or a file that another writes, " +
			"and that code which detpar cannot see prints nothing and may run ahead of a failure"
	}
}

func (l loopAt) describeLines(stmts []ast.Stmt) (where, it string) {
	var lines []string
	for _, stmt := range stmts {
		lines = append(lines, strconv.Itoa(l.lineOf(stmt.Pos())))
	}
	if len(lines) > 1 {
		return "lines " + strings.Join(lines, " and "), "each of those statements"
	}
	return "line " + lines[0], "the statement"
}

// unnested leaves out the statements that are within another.
func unnested(stmts []ast.Stmt) []ast.Stmt {
	return slices.DeleteFunc(slices.Clone(stmts), func(inner ast.Stmt) bool {
		return slices.ContainsFunc(stmts, func(outer ast.Stmt) bool { return outer != inner && flow.Within(outer, inner.Pos()) })
	})
}

// onlyWaits reports whether the loop looks heavy only for its locks, atomics and pauses.
func (s *site) onlyWaits() bool {
	var work effects.Cost
	for _, instr := range s.instrs {
		if !effects.OnlyWaits(instr) {
			work = work.Plus(s.effects.Repeated(s.costOfOne(instr), instr, s.cycle))
		}
	}
	return !s.heavy(work)
}

// altersShared reports whether a call synchronises to change something, and is given the same
// object first in every iteration. Iterations are then unlikely to be independent.
func (s *site) altersShared(instr ssa.Instruction) bool {
	call, ok := instr.(*ssa.Call)
	if !ok || len(call.Call.Args) == 0 || s.effects.SyncOf(call) != effects.Alters {
		return false
	}
	object := flow.Enclosing(call.Call.Args[0])
	made, _ := object.(ssa.Instruction)
	_, pointer := object.Type().Underlying().(*types.Pointer)
	return pointer && !s.inside[made]
}

func tried(stmts []ast.Stmt, name directive.Name) (o effects.Options) {
	for _, stmt := range stmts {
		o.Tried = append(o.Tried, effects.VouchFor(stmt, name))
	}
	return o
}

// fencedStatements returns those that directives on their lines would apply to, and whether
// they could be calls that only read.
func (s *site) fencedStatements(refusal *plan.Refusal) (list []ast.Stmt, onlyRead bool) {
	if refusal.Kind != plan.Fence {
		return nil, false
	}
	onlyRead = true
	for _, instr := range s.region.Fenced() {
		var found ast.Stmt
		inspect(flow.BodyOf(s.stmt), func(node ast.Node) bool {
			_, block := node.(*ast.BlockStmt)
			if stmt, ok := node.(ast.Stmt); ok && !block && flow.Within(node, s.posOf(instr)) && (found == nil || s.lineOf(found.Pos()) != s.lineOf(node.Pos())) {
				found = stmt
			}
			return true
		})
		if found == nil || s.lineOf(found.Pos()) == s.lineOf(s.stmt.Pos()) {
			return nil, false
		} else if !slices.Contains(list, found) {
			list = append(list, found)
		}
		if len(list) > maxSuggested {
			return nil, false
		}
		onlyRead = onlyRead && s.effects.MayOnlyRead(instr)
	}
	return list, onlyRead
}
