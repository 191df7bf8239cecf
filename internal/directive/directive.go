// Package directive reads //detpar: comments, and finds those that are misspelt or
// misplaced.
package directive

import (
	"cmp"
	"go/ast"
	"go/token"
	"slices"
	"strings"
)

const prefix = "//detpar:"

// A Name is the word after the colon.
type Name string

// The directives.
const (
	Pure        Name = "pure"
	Ordered     Name = "ordered"
	Independent Name = "independent"
	Off         Name = "off"
	Parallel    Name = "parallel"
)

// A rule says what a directive may be attached to.
type rule struct {
	name  Name
	fits  func(ast.Node) bool
	where string
}

var rules = []rule{
	{Off, func(n ast.Node) bool {
		return isLoop(n) || is[*ast.File](n) || is[*ast.FuncDecl](n) || is[*ast.FuncLit](n) || is[*ast.LabeledStmt](n)
	}, "a loop, a function or the package clause"},
	{Parallel, func(n ast.Node) bool {
		decl, ok := n.(*ast.FuncDecl)
		return ok && decl.Body != nil
	}, "a function or method that has a body"},
	{Pure, func(n ast.Node) bool {
		return is[*ast.FuncDecl](n) || is[*ast.Field](n) || is[ast.Stmt](n)
	}, "a function, an interface method or a call"},
	{Ordered, is[ast.Stmt], "a statement"},
	{Independent, func(n ast.Node) bool { return isLoop(n) || is[*ast.FuncLit](n) }, "a loop"},
}

// ours are the comments that detpar writes itself.
var ours = []Name{"hook", "options"}

func is[T ast.Node](n ast.Node) bool {
	_, ok := n.(T)
	return ok
}

func isLoop(n ast.Node) bool {
	if label, ok := n.(*ast.LabeledStmt); ok {
		return isLoop(label.Stmt)
	}
	return is[*ast.ForStmt](n) || is[*ast.RangeStmt](n)
}

// A Mistake is a comment that was meant as a directive and has no effect.
type Mistake struct {
	Pos  token.Pos
	Text string
}

// A Set holds the directives of one file.
type Set struct {
	Mistakes []Mistake
	attached map[ast.Node][]Name
}

// Has reports whether the directive is attached to the node itself.
func (s *Set) Has(node ast.Node, name Name) bool { return slices.Contains(s.attached[node], name) }

// With returns the nodes that a directive is attached to, in source order.
func (s *Set) With(name Name) (nodes []ast.Node) {
	for node := range s.attached {
		if s.Has(node, name) {
			nodes = append(nodes, node)
		}
	}
	slices.SortFunc(nodes, func(a, b ast.Node) int { return cmp.Or(cmp.Compare(a.Pos(), b.Pos()), cmp.Compare(a.End(), b.End())) })
	return nodes
}

// Parse reads a file's directives. One applies to what starts on its own line, or
// else on the line after its block of comments.
func Parse(fset *token.FileSet, file *ast.File) *Set {
	s := &Set{attached: map[ast.Node][]Name{}}
	line := func(pos token.Pos) int { return fset.PositionFor(pos, false).Line }
	var starts map[int][]ast.Node
	for _, group := range file.Comments {
		for _, c := range group.List {
			r, mistake := read(c.Text)
			if mistake != "" {
				s.Mistakes = append(s.Mistakes, Mistake{c.Pos(), mistake})
			}
			if r == nil {
				continue
			}
			if starts == nil {
				starts = nodesByLine(file, line)
			}
			targets := starts[line(c.Pos())]
			if c.Pos() < file.Package {
				targets = []ast.Node{file}
			} else if targets == nil {
				targets = starts[line(group.End())+1]
			}
			if !s.attach(r, targets) {
				s.Mistakes = append(s.Mistakes, Mistake{c.Pos(), prefix + string(r.name) + " is misplaced; put it on the line above " + r.where})
			}
		}
	}
	return s
}

func (s *Set) attach(r *rule, targets []ast.Node) (found bool) {
	for _, node := range targets {
		if r.fits(node) {
			s.attached[node], found = append(s.attached[node], r.name), true
		}
	}
	return found
}

func nodesByLine(file *ast.File, line func(token.Pos) int) map[int][]ast.Node {
	starts := map[int][]ast.Node{}
	for node := range ast.Preorder(file) {
		switch node.(type) {
		case *ast.BlockStmt: // it opens at the end of another's line
		case *ast.File, ast.Stmt, ast.Decl, *ast.FuncLit, *ast.Field:
			starts[line(node.Pos())] = append(starts[line(node.Pos())], node)
		}
	}
	return starts
}

// read returns the rule for a well-formed directive, or what is wrong with a comment
// that looks like one, or neither.
func read(comment string) (*rule, string) {
	written, exact := strings.CutPrefix(strings.Fields(comment)[0], prefix)
	if i := slices.IndexFunc(rules, func(r rule) bool { return r.name == Name(written) }); exact && i >= 0 {
		return &rules[i], ""
	}
	if exact && slices.Contains(ours, Name(written)) {
		return nil, ""
	}
	if meant, text := resembles(comment); meant != "" {
		return nil, text + " is not a directive; did you mean " + prefix + string(meant) + "?"
	}
	if exact && written != "" {
		return nil, prefix + written + " is not a directive; see detpar help directives"
	}
	return nil, ""
}
