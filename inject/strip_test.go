package inject

import (
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/detpar/detpar/internal/plan"
)

func parse(text string) *ast.File {
	file, err := parser.ParseFile(token.NewFileSet(), "", text, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return nil
	}
	return file
}

// usersOwn lists what detpar never writes: calls of a function named user as statements,
// declarations of variables, and comments that mention the user.
func usersOwn(file *ast.File) (list []string) {
	for node := range ast.Preorder(file) {
		switch n := node.(type) {
		case *ast.ExprStmt:
			if call, ok := n.X.(*ast.CallExpr); ok {
				if id, ok := call.Fun.(*ast.Ident); ok && id.Name == "user" {
					list = append(list, "user()")
				}
			}
		case *ast.ValueSpec:
			list = append(list, "var "+n.Names[0].Name)
		}
	}
	for _, group := range file.Comments {
		for _, c := range group.List {
			list = append(list, slices.Repeat([]string{"comment"}, strings.Count(c.Text, "user"))...)
		}
	}
	return list
}

func inFunction(body string) string { return "package p\n\nfunc f(n int) {\n" + body + "\n}\n" }

const loopHook = "\tif detparWorthF(n) && detparLoopF(n) { //detpar:hook v3\n\t\tgoto detparDone\n\t}\n"

// editedHooks would lose something of the user's, or no longer parse, if they were taken out.
var editedHooks = map[string]string{
	"a statement":           strings.Replace(loopHook, "goto", "user()\ngoto", 1),
	"a comment":             strings.Replace(loopHook, "goto", "// the user's\ngoto", 1),
	"a first statement":     strings.Replace(loopHook, "if", "if user();", 1),
	"a condition":           strings.Replace(loopHook, "&&", "&& n > 9 &&", 1),
	"an else before it":     "if n > 9 {\n} else " + loopHook,
	"a walk's argument":     "detparLoopF( /*detpar:hook v3*/ func() { user() }, filepath.Walk)(root, visit)",
	"a walk's comment":      "detparLoopF( /*detpar:hook v3*/ filepath.Walk /* the user's */)(root, visit)",
	"a reserved variable":   "var detparPlain_x int",
	"a reserved parameter":  "_ = func(detparLeaf_x int) {}",
	"a bare prefix":         "detparInline_()",
	"a prefix to a keyword": "detparInline_if()",
	"two prefixes":          "detparInline_detparPlain_f()",
}

func TestStripRefusesWhatItDidNotWrite(t *testing.T) {
	for name, body := range editedHooks {
		_, _, err := Strip([]byte(inFunction(body)))
		assert.ErrorContains(t, err, "line ", name)
	}
}

func FuzzStrip(f *testing.F) {
	for _, body := range slices.Sorted(maps.Values(editedHooks)) {
		f.Add(inFunction(body))
	}
	for _, body := range []string{
		loopHook + "\tfor range n { // the user's\n\t\tuser()\n\t}\ndetparDone:\n\tuser()",
		"switch {\ncase true:\n" + loopHook + "for {}\ndetparDone:\n;\ndefault: user() }",
		loopHook + "for {}; detparDone: user(); detparDone2: for { break detparDone2 }",
		"if detparWorthF(n) { //detpar:hook v1\nif detparOut := detparLoopF(n); detparOut.ran {\nn = detparOut.n\nif detparOut.exit == 1 {\nreturn\n}\n}\n}\nfor {}",
		"\tif detparWorthF(n) { //detpar:hook v3 joined\n\t\tif detparCall := detparBeginF(n); detparCall.Begun() {\n\t\t\tdetparCallsF_f(detparCall, n)\n\t\t\treturn\n\t\t}\n\t}\n\tdetparLeaf_f(n)\n\tuser()",
		"detparLoopF( /*detpar:hook v3*/ &n, filepath.WalkDir)(root, func() { user() })",
		"detparLoopF( /*detpar:hook v3*/ detparInline_g, filepath.WalkDir)(root, x.detparPlain_m)",
		"_ = `\n" + loopHook + "`", strings.Replace(loopHook, "v3", "v5", 1), "user(",
	} {
		f.Add(inFunction(body))
		f.Add("\ufeff" + crlf(inFunction(body)))
	}
	ours := regexp.MustCompile(`detpar(:hook v|Done|Inline_|Plain_|Leaf_)`)
	f.Fuzz(func(t *testing.T, text string) {
		out, lines, err := Strip([]byte(text))
		before := parse(text)
		if before == nil || !ours.MatchString(strings.ReplaceAll(text, "\r", "")) {
			require.NoError(t, err)
			require.Equal(t, text, string(out))
			require.Empty(t, lines)
			return
		} else if err != nil {
			return
		}
		after := parse(string(out))
		require.NotNil(t, after, "it no longer parses:\n%s", out)
		assert.Equal(t, usersOwn(before), usersOwn(after), "in:\n%s", out)
		assert.Equal(t, strings.HasPrefix(text, "\ufeff"), strings.HasPrefix(string(out), "\ufeff"))
		if strings.Count(text, "\n") == strings.Count(text, "\r\n") {
			assert.Equal(t, strings.Count(string(out), "\n"), strings.Count(string(out), "\r\n"))
		}
		again, _, err := Strip(out)
		require.NoError(t, err)
		assert.Equal(t, string(out), string(again))
		assert.Empty(t, Hooked(out))
	})
}

// hookEdits returns the hook of each loop and function, as if it were the file's only site.
func hookEdits(src *source, file *ast.File) (all [][]edit) {
	span := func(n ast.Node) plan.Span {
		return plan.Span{Start: int(n.Pos() - file.FileStart), End: int(n.End() - file.FileStart)}
	}
	loops := func(list []ast.Stmt) {
		for _, stmt := range list {
			inner := stmt
			for label, ok := inner.(*ast.LabeledStmt); ok; label, ok = inner.(*ast.LabeledStmt) {
				inner = label.Stmt
			}
			switch inner.(type) {
			case *ast.ForStmt, *ast.RangeStmt:
				for _, exits := range [][]plan.Exit{nil, {{Resume: "return"}}} {
					s := &site{Loop: &plan.Loop{Stmt: span(stmt)}, plan: &plan.Site{}, src: src, resumes: exits}
					s.worthFunc, s.loopFunc, s.label, s.outcome, s.ran, s.exit = "detparWorthF", "detparLoopF", doneLabel, "detparOut", "ran", "exit"
					all = append(all, s.hook())
				}
			}
		}
	}
	for node := range ast.Preorder(file) {
		switch n := node.(type) {
		case *ast.BlockStmt:
			loops(n.List)
		case *ast.CaseClause:
			loops(n.Body)
		case *ast.CommClause:
			loops(n.Body)
		case *ast.FuncDecl:
			if n.Body != nil && len(n.Body.List) > 0 {
				root := &plan.Linked{}
				root.Func.Name, root.Func.Decl, root.Func.Body = "f", span(n), span(n.Body)
				s := &callSite{Calls: &plan.Calls{Size: "0", Linked: []*plan.Linked{root}}, g: &generator{prefix: hookPrefix}, src: src, stem: "F"}
				all = append(all, []edit{s.hook()})
			}
		}
	}
	return all
}

// Package fails unless Strip gives back every byte, whatever the layout.
func FuzzHooksComeOutAgain(f *testing.F) {
	for _, text := range []string{
		inFunction("\tfor range n {\n\t\tg()\n\t}\n\n\t// The end."),
		inFunction("\tg() // a\nouter:\n\tfor {\n\t\tfor {\n\t\t} /* b */ // c\n\t}\n\tg()"),
		inFunction("switch { case true: for {}\ndefault: for {}; g() }\nselect { default: for {} }"),
		"package p\n\nfunc f() { g(); g() }\nfunc g() { for {} }\nfunc h() { /* a */ g() /* b\n*/ }",
	} {
		f.Add(text)
		f.Add("\ufeff" + crlf(text))
	}
	f.Fuzz(func(t *testing.T, text string) {
		file := parse(text)
		if file == nil || strings.Contains(strings.ReplaceAll(text, "\r", ""), "detpar") {
			return
		}
		src := &source{file: &plan.File{}, text: []byte(text)}
		for _, edits := range hookEdits(src, file) {
			hooked := src.render(src.whole(), edits...)
			require.NotNil(t, parse(hooked), "it no longer parses:\n%s", hooked)
			require.Len(t, Hooked([]byte(hooked)), 1, hooked)
			if !slices.ContainsFunc([][]byte{keepFormatted(src.text, []byte(hooked)), []byte(hooked)}, func(hooked []byte) bool {
				back, _, err := Strip(hooked)
				return err == nil && string(back) == text
			}) {
				back, _, err := Strip([]byte(hooked))
				require.NoError(t, err, hooked)
				require.Equal(t, text, string(back), hooked)
			}
		}
	})
}
