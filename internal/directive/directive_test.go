package directive_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/detpar/detpar/internal/directive"
)

func parse(t *testing.T, text string) (*ast.File, *directive.Set) {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "p.go", text, parser.ParseComments)
	require.NoError(t, err)
	return file, directive.Parse(fset, file)
}

func TestSpelling(t *testing.T) {
	for comment, want := range map[string]string{
		"//detpar:off":                          "",
		"//detpar:off\r":                        "",
		"//detpar:off it is timed":              "",
		"//detpar:parallel":                     "",
		"//detpar:pure":                         "",
		"//go:generate detpar generate":         "",
		"// detpar: parallel code is below":     "",
		"// detpar parallel code":               "",
		"// depart: off":                        "",
		"// Use //detpar:of to see the message": "",
		"//":                                    "",

		"//detpar:paralel":   "did you mean //detpar:parallel?",
		"//detpar:Parallel":  "did you mean //detpar:parallel?",
		"//detpar:of":        "did you mean //detpar:off?",
		"// detpar:off":      "did you mean //detpar:off?",
		"//detpar: off":      "did you mean //detpar:off?",
		"//depar:off":        "did you mean //detpar:off?",
		"//deptar:off":       "did you mean //detpar:off?",
		"/*detpar:off*/":     "did you mean //detpar:off?",
		"/* detpar: off */":  "did you mean //detpar:off?",
		"//detpar:off,for":   "did you mean //detpar:off?",
		"//detpar:frobnicat": "see detpar help directives",
	} {
		_, set := parse(t, "package p\n\n"+comment+"\nfunc f() {}\n")
		if want == "" {
			assert.Empty(t, set.Mistakes, comment)
		} else if assert.Len(t, set.Mistakes, 1, comment) {
			assert.Contains(t, set.Mistakes[0].Text, want)
		}
	}
}

func TestPlacement(t *testing.T) {
	for text, misplaced := range map[string]bool{
		"//detpar:off\n\npackage p":                                     false,
		"package p\n// f is.\n//detpar:parallel\n// More.\nfunc f() {}": false,
		"package p\nfunc f() {\nfor { //detpar:off\n}\n}":               false,
		"package p\nfunc f() {\n//detpar:independent\nl:\nfor {}\n}":    false,
		"package p\ntype i interface {\n//detpar:pure\nm()\n}":          false,

		"//detpar:parallel\npackage p":                            true,
		"package p\n//detpar:parallel\n\nfunc f() {}":             true,
		"package p\n//detpar:parallel\nfunc f()":                  true,
		"package p\nfunc f() {\n//detpar:parallel\nfor {}\n}":     true,
		"package p\n//detpar:off\nvar x int":                      true,
		"package p\nfunc f() {\nf() //detpar:off\nfor {}\n}":      true,
		"package p\nfunc f() {\nfor {\n//detpar:off\nf()\n}\n}":   true,
		"package p\nfunc f() {\n//detpar:independent\nf()\n}":     true,
		"package p\n//detpar:ordered\nfunc f() {}\nfunc g() {}\n": true,
	} {
		_, set := parse(t, text)
		assert.Equal(t, misplaced, len(set.Mistakes) == 1 && strings.Contains(set.Mistakes[0].Text, "misplaced"), text)
	}
}

func TestHas(t *testing.T) {
	file, set := parse(t, "package p\n//detpar:parallel\nfunc f() {}\nfunc g() {}")
	assert.True(t, set.Has(file.Decls[0], directive.Parallel))
	assert.False(t, set.Has(file.Decls[0], directive.Off))
	assert.False(t, set.Has(file.Decls[1], directive.Parallel))
}
