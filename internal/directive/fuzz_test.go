package directive_test

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/detpar/detpar/internal/directive"
)

var names = []directive.Name{directive.Pure, directive.Ordered, directive.Independent, directive.Off, directive.Parallel}

// A reading is what a file's directives come to, in terms that line ends do not change.
type reading struct {
	attached map[directive.Name][]string
	mistakes []string
}

func read(text string) (r reading, ok bool) {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "p.go", text, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return r, false
	}
	set, line := directive.Parse(fset, file), func(pos token.Pos) int { return fset.PositionFor(pos, false).Line }
	r.attached = map[directive.Name][]string{}
	for _, name := range names {
		for _, node := range set.With(name) {
			r.attached[name] = append(r.attached[name], fmt.Sprintf("%T at %d", node, line(node.Pos())))
		}
		slices.Sort(r.attached[name])
	}
	for _, m := range set.Mistakes {
		r.mistakes = append(r.mistakes, fmt.Sprint(line(m.Pos), ": ", m.Text))
	}
	return r, true
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{
		"//detpar:off\n\npackage p",
		"package p //detpar:off\n//detpar:pure why\n// More.\nfunc f() {}\n",
		"package p\ntype i interface {\n//detpar:pure\nm()\n}\n//detpar:parallel\nvar x int\n",
		"package p\nfunc f() {\n//detpar:independent\nl:\nfor { //detpar:off\n//detpar:ordered\ng(func() {}); h()\n}\n}",
		"package p\n/* detpar: off\n*/\n//line a.go:9\n//detpar:of\nfunc f() { //detpar:hook v3\n}",
		"package p\nfunc f() {\n//detpar:ordered\n/* a\nb */\nf()\n//detpar:ordered\n}",
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, ok := read(text)
		if !ok {
			return
		}
		// A directive that is written has an effect or is reported, and no other has either.
		file, _ := parse(t, text)
		for _, name := range names {
			written := slices.ContainsFunc(file.Comments, func(g *ast.CommentGroup) bool {
				return slices.ContainsFunc(g.List, func(c *ast.Comment) bool { return strings.Fields(c.Text)[0] == "//detpar:"+string(name) })
			})
			reported := slices.ContainsFunc(got.mistakes, func(m string) bool { return strings.Contains(m, ": //detpar:"+string(name)+" is misplaced") })
			assert.Equal(t, written, got.attached[name] != nil || reported, name)
		}
		if !strings.ContainsAny(text, "\r\ufeff") {
			windows, ok := read("\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"))
			require.True(t, ok)
			assert.Equal(t, got, windows)
		}
	})
}

// One slip of the keyboard must never switch a directive off in silence.
func FuzzASlipIsReported(f *testing.F) {
	for name := range uint8(len(names)) {
		for at := range uint8(len("detpar:independent") + 1) {
			for slip := range uint8(4) {
				f.Add(name, at, slip, "x :-2"[(at+name)%5])
			}
		}
	}
	f.Add(uint8(2), uint8(len("detpa")), uint8(0), uint8(':'))
	f.Fuzz(func(t *testing.T, which, place, slip, key uint8) {
		name := names[int(which)%len(names)]
		right := "detpar:" + string(name)
		at, typed := int(place)%len(right), string(rune(key))
		wrong := []string{
			right[:at] + typed + right[at:],
			right[:at] + typed + right[at+1:],
			right[:at] + right[at+1:],
			right[:max(at-1, 0)] + right[at:at+1] + right[max(at-1, 0):at] + right[at+1:],
		}[slip%4]
		if key < ' ' || key > '~' || wrong == right {
			return
		}
		got, ok := read("package p\n\n//" + wrong + "\nvar x int\n")
		require.True(t, ok)
		assert.Len(t, got.mistakes, 1, "//%s", wrong)
	})
}
