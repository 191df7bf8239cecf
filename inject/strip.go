package inject

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"regexp"
	"slices"
	"sort"
	"strings"

	"github.com/detpar/detpar/internal/plan"
)

// Lines relates the lines of a stripped file to those of the hooked one.
type Lines []shift

// A shift says that count lines were removed, in all, before a stripped line. They are in order.
type shift struct{ line, count int }

// Hooked returns the line that a line of the stripped file is at with the hooks in.
func (l Lines) Hooked(line int) int {
	if i := sort.Search(len(l), func(i int) bool { return l[i].line > line }); i > 0 {
		return line + l[i-1].count
	}
	return line
}

var labelPattern = regexp.MustCompile(`^` + doneLabel + `\d*$`)

// Strip removes what Package added to a user's file. Text that does not parse comes
// back as it is, for the compiler to report.
func Strip(text []byte) ([]byte, Lines, error) {
	s := findHooks(text)
	for _, label := range s.labels {
		if !s.kept[label.Label.Name] {
			s.removeLabel(label)
		}
	}
	if s.checkComments(); s.err != nil {
		return nil, nil, s.err
	} else if s.cuts == nil {
		return text, nil, nil
	}

	slices.SortFunc(s.cuts, func(a, b edit) int { return cmp.Compare(a.span.Start, b.span.Start) })
	var out []byte
	var lines Lines
	at, line := 0, 1
	for _, cut := range s.cuts {
		if cut.span.End <= at && cut.span.Start < at {
			continue // it is within the last
		}
		done := len(out)
		out = append(append(out, text[at:max(at, cut.span.Start)]...), cut.text...)
		line += bytes.Count(out[done:], newline)
		moved := shift{line, bytes.Count(text[cut.span.Start:cut.span.End], newline)}
		if cut.closes {
			moved.line++ // it comes after what its line stands for
		}
		lines, at = append(lines, moved), cut.span.End
	}
	slices.SortStableFunc(lines, func(a, b shift) int { return cmp.Compare(a.line, b.line) })
	for i := 1; i < len(lines); i++ {
		lines[i].count += lines[i-1].count
	}
	out = append(out, text[at:]...)
	if _, err := parser.ParseFile(token.NewFileSet(), "", out, parser.SkipObjectResolution); err != nil {
		return nil, nil, fmt.Errorf("a hook has been moved, and without it the file would not parse: %w", err)
	}
	return keepFormatted(text, out), lines, nil
}

// Hooked returns the lines of the loops and the functions that have a hook.
func Hooked(text []byte) []int { return findHooks(text).hooked }

func findHooks(text []byte) *stripper {
	s := &stripper{text: text, markers: map[int]string{}, kept: map[string]bool{}}
	if !bytes.Contains(text, []byte("detpar")) {
		return s
	}
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "", text, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return s
	}
	s.file = fset.File(file.FileStart)
	for _, group := range file.Comments {
		for _, c := range group.List {
			if version, ok := strings.CutPrefix(c.Text, hookMarker); ok {
				s.markers[s.offset(c.Pos())] = strings.TrimSpace(version)
			} else if version, ok := strings.CutPrefix(c.Text, inlineMarker); ok {
				s.markers[s.offset(c.Pos())] = strings.TrimSuffix(version, "*/")
			} else {
				s.comments = append(s.comments, c)
			}
		}
	}
	ast.Inspect(file, s.visit)
	return s
}

var newline = []byte("\n")

type stripper struct {
	text     []byte
	file     *token.File
	markers  map[int]string // the format version, by the comment's offset
	comments []*ast.Comment // the others

	cuts      []edit
	labels    []*ast.LabeledStmt
	kept      map[string]bool // labels that the user's own code jumps to
	hooked    []int           // the line of each hook's loop or function
	function  *ast.FuncDecl   // the latest
	afterHook bool
	err       error
}

func (s *stripper) offset(pos token.Pos) int { return s.file.Offset(pos) }

func (s *stripper) line(pos token.Pos) int { return s.file.PositionFor(pos, false).Line }

func (s *stripper) remove(span plan.Span) { s.cuts = append(s.cuts, replace(span, "")) }

func (s *stripper) fail(at ast.Node, err error) {
	s.err = fmt.Errorf("line %d: %w", s.line(at.Pos()), err)
}

func (s *stripper) skip(offset int, chars string) int {
	return len(s.text) - len(bytes.TrimLeft(s.text[offset:], chars))
}

func (s *stripper) marker(n *ast.IfStmt) (version string, ok bool) {
	version, ok = s.markers[s.skip(s.offset(n.Body.Lbrace)+1, " \t")]
	return version, ok
}

func (s *stripper) visit(node ast.Node) bool {
	switch s.checkNames(node); n := node.(type) {
	case *ast.IfStmt:
		if els, ok := n.Else.(*ast.IfStmt); ok {
			if version, marked := s.marker(els); marked {
				s.checkHook(els, version, false)
			}
		}
		version, ok := s.marker(n)
		if !ok {
			return true
		}
		version, joined := strings.CutSuffix(version, joinedMarker)
		s.checkContents(n)
		s.checkHook(n, version, n.Else == nil && callsWorth(n.Cond))
		s.remove(plan.Span{Start: s.offset(n.Pos()), End: s.skip(s.offset(n.End()), " \t\r\n")})
		if s.afterHook = !handsOver(n) || s.function == nil; !s.afterHook {
			s.noteFunction(n, joined)
		}
		return false
	case *ast.CallExpr:
		s.stripWalk(n)
	case *ast.ForStmt, *ast.RangeStmt:
		if s.afterHook {
			s.hooked, s.afterHook = append(s.hooked, s.line(n.Pos())), false
		}
	case *ast.LabeledStmt:
		if labelPattern.MatchString(n.Label.Name) {
			s.labels = append(s.labels, n)
		}
	case *ast.FuncDecl:
		s.function = n
	case *ast.BranchStmt:
		if n.Label != nil {
			s.kept[n.Label.Name] = true
		}
	case *ast.Ident:
		prefix := copyPrefix(n.Name)
		if prefix == "" {
			break
		} else if name := n.Name[len(prefix):]; !token.IsIdentifier(name) || copyPrefix(name) != "" {
			s.reserved(n)
		}
		s.remove(plan.Span{Start: s.offset(n.Pos()), End: s.offset(n.Pos()) + len(prefix)})
	}
	return true
}

// copyPrefix returns what was put before a name to send a call to a copy, or "".
func copyPrefix(name string) string {
	for _, prefix := range []string{inlinePrefix, plainPrefix, hookPrefix + leafInfix} {
		if strings.HasPrefix(name, prefix) {
			return prefix
		}
	}
	return ""
}

func callsWorth(cond ast.Expr) bool {
	for node := range ast.Preorder(cond) {
		if id, ok := node.(*ast.Ident); ok {
			return strings.HasPrefix(id.Name, "detparWorth")
		}
	}
	return false
}

func (s *stripper) removeLabel(label *ast.LabeledStmt) {
	span := plan.Span{Start: s.offset(label.Pos()), End: s.offset(label.Colon) + 1}
	start, end := lineStart(s.text, span.Start), s.skip(span.End, " \t\r")
	switch {
	case s.skip(start, " \t") == span.Start && s.text[end] == '\n':
		if next := s.skip(end, " \t\r\n"); s.text[next] == ';' && s.text[s.skip(next+1, " \t\r")] == '\n' {
			end = s.skip(next+1, " \t\r")
		}
		span = plan.Span{Start: start, End: end + 1}
	case bytes.HasSuffix(s.text[:span.Start], []byte("; ")) && s.text[span.End] == ' ':
		span = plan.Span{Start: span.Start - len("; "), End: span.End + 1}
	}
	s.remove(span)
}

// checkHook fails for a marked hook of a later format, or of a shape that is not ours.
func (s *stripper) checkHook(hook ast.Node, version string, ours bool) {
	if err := checkFormat(version); err != nil {
		s.fail(hook, fmt.Errorf("a hook was %w", err))
	} else if !ours {
		s.fail(hook, errors.New("this is marked as a hook but detpar did not write it; remove the marker"))
	}
}
