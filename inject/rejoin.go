package inject

import (
	"bytes"
	"go/ast"
	"slices"

	"github.com/detpar/detpar/internal/plan"
)

// handsOver tells a function's hook from a loop's.
func handsOver(hook *ast.IfStmt) bool { return mentions(hook, hookPrefix+"Begin") }

func (s *stripper) noteFunction(hook *ast.IfStmt, joined bool) {
	before, line := len(s.cuts), s.line(s.function.Pos())
	if joined {
		s.rejoin(s.function)
	}
	// The line that the function is then on stands for that of its first statement.
	if len(s.cuts) > before || line == s.line(hook.Pos()) {
		line = s.line(s.file.Pos(s.skip(s.offset(hook.End()), " \t\r\n")))
	}
	s.hooked = append(s.hooked, line)
}

// rejoin puts a body that gofmt has spread out back on one line, unless it has since been
// given more than gofmt allows there.
func (s *stripper) rejoin(fn *ast.FuncDecl) {
	const mostStatements, mostBytes = 5, 100
	const blanks = " \t\r\n"
	list := fn.Body.List
	if len(list) < 2 || len(list) > 1+mostStatements || s.line(fn.Body.Lbrace) == s.line(list[0].Pos()) {
		return
	}
	joins := []edit{replace(plan.Span{Start: s.offset(fn.Body.Lbrace) + 1, End: s.offset(list[0].Pos())}, " ")}
	size := int(fn.Body.Pos() - fn.Pos())
	for i, stmt := range list[1:] {
		join := edit{span: plan.Span{Start: s.offset(stmt.End()), End: s.offset(fn.Body.Rbrace)}, text: " ", closes: true}
		if i+2 < len(list) {
			join.span.End, join.text = s.offset(list[i+2].Pos()), "; "
		}
		if s.line(stmt.Pos()) != s.line(stmt.End()) {
			return
		}
		joins, size = append(joins, join), size+int(stmt.End()-stmt.Pos())
	}
	size -= len(hookPrefix+leafInfix) * bytes.Count(s.text[s.offset(list[1].Pos()):s.offset(fn.End())], []byte(hookPrefix+leafInfix))
	if size <= mostBytes && !slices.ContainsFunc(joins, func(e edit) bool { return s.skip(e.span.Start, blanks) != e.span.End }) {
		s.cuts = append(s.cuts, joins...)
	}
}
