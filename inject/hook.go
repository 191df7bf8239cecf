package inject

import (
	"bytes"
	"fmt"
	"go/scanner"
	"go/token"
	"regexp"
	"strings"

	"github.com/detpar/detpar/internal/plan"
)

// restOfLine matches blanks and comments up to the end of a line.
var restOfLine = regexp.MustCompile(`^(?:[ \t\r]|/\*(?:[^*]|\*+[^*/])*\*+/)*(?://.*)?\n`)

// hook returns the insertions before and after the user's loop.
func (s *site) hook() []edit {
	if s.walks() {
		return s.walkHook()
	}
	text := s.src.text
	indent, newline := layoutAt(text, s.Stmt.Start)
	jump := before(s.Stmt.Start, strings.Join(s.hookLines(), newline+indent+s.here())+newline+indent)

	if s.endless() {
		return []edit{jump}
	}
	rest := restOfLine.Find(text[s.Stmt.End:])
	if rest == nil { // more code follows
		return []edit{jump, after(s.Stmt.End, "; "+s.label+": ")}
	}
	label := strings.TrimSuffix(indent, "\t") + s.label + ":" + newline
	if startsWithCase(text[s.Stmt.End:]) {
		label += indent + ";" + newline
	}
	at := s.Stmt.End + len(rest)
	if next := bytes.TrimLeft(text[at:], " \t\r\n"); next[0] == '}' {
		at = lineStart(text, len(text)-len(next)) // gofmt allows no blank line after a last label
	}
	return []edit{jump, after(at, label)}
}

// layoutAt returns how the line that holds an offset starts and ends.
func layoutAt(text []byte, offset int) (indent, newline string) {
	line := text[lineStart(text, offset):]
	indent = string(line[:len(line)-len(bytes.TrimLeft(line, " \t"))])
	if i := bytes.IndexByte(line, '\n'); i > 0 && line[i-1] == '\r' {
		return indent, "\r\n"
	}
	return indent, "\n"
}

// startsWithCase reports whether a label before the text needs a ";" to stand on.
func startsWithCase(text []byte) bool {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(text)), text, nil, 0)
	_, tok, _ := s.Scan()
	return tok == token.CASE || tok == token.DEFAULT
}

func lineStart(text []byte, offset int) int { return bytes.LastIndexByte(text[:offset], '\n') + 1 }

func (s *site) hookLines() []string {
	worth, run := s.call(s.worthFunc, s.Estimate.Vars), s.call(s.loopFunc, s.inputs())
	marker := fmt.Sprint(hookMarker, Format)
	if s.simple() && s.endless() {
		return []string{"if " + worth + " { " + marker, "\t" + run, "}"}
	} else if s.simple() {
		return []string{"if " + worth + " && " + run + " { " + marker, "\tgoto " + s.label, "}"}
	}

	out := s.outcome
	lines := []string{"if " + worth + " { " + marker, fmt.Sprintf("\tif %s := %s; %s.%s {", out, run, out, s.ran)}
	if vars := s.outputs(); len(vars) > 0 {
		lines = append(lines, "\t\t"+join(vars, func(v *plan.Var) string { return v.Source })+" = "+
			join(vars, func(v *plan.Var) string { return out + "." + v.Name }))
	}
	for _, e := range s.resumes {
		resume := e.Resume
		if !e.Values.Empty() {
			resume += " " + join(s.results, func(field string) string { return out + "." + field })
		}
		lines = append(lines, fmt.Sprintf("\t\tif %s.%s == %d {", out, s.exit, s.code(e)), "\t\t\t"+resume, "\t\t}")
	}
	if !s.endless() {
		lines = append(lines, "\t\tgoto "+s.label)
	}
	return append(lines, "\t}", "}")
}

// endless reports whether the loop may end its function, which a label after it would undo.
func (s *site) endless() bool { return s.Pipe != nil && s.Pipe.Endless }

func (s *site) call(name string, vars []*plan.Var) string {
	if len(s.TypeParams) > 0 {
		name += "[" + join(s.TypeParams, func(t plan.TypeParam) string { return t.Name }) + "]"
	}
	return name + "(" + join(vars, func(v *plan.Var) string {
		if v.Pointer {
			return "&" + v.Source
		}
		return v.Source
	}) + ")"
}
