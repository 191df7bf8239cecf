package extents

import (
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"
	"pgregory.net/rapid"

	"github.com/detpar/detpar/analysis/internal/effects"
)

const helpers = `
func partition(a []int, lo, hi int) int {
	i := lo
	for j := lo; j < hi; j++ {
		if a[j] < a[hi] { a[i], a[j] = a[j], a[i]; i++ }
	}
	a[i], a[hi] = a[hi], a[i]
	return i
}
func before[T int | string](a []T, lo, hi int) int {
	i := lo - 1
	for j := lo; j < hi; j++ {
		if a[j] <= a[hi] { i += 1; a[i], a[j] = a[j], a[i] }
	}
	a[i+1], a[hi] = a[hi], a[i+1]
	return i + 1
}
func merge(a, aux []int, lo, mid, hi, slip int) {
	copy(aux[lo:hi+1], a[lo:hi+1])
	i, j := lo, mid+1
	for k := lo; k <= hi; k++ {
		switch {
		case i > mid: a[k] = aux[j]; j++
		case j > hi: a[k] = aux[i]; i++
		case aux[j] < aux[i]: a[k] = aux[j]; j += 1 + slip
		default: a[k] = aux[i]; i++
		}
	}
}
func mergeCopies(a []int, lo, mid, hi, extra int) {
	left, right := append([]int(nil), a[lo:mid]...), make([]int, hi-mid+extra)
	copy(right, a[mid:hi])
	i, j, k := 0, 0, lo
	for i < len(left) && j < len(right) {
		if left[i] <= right[j] { a[k] = left[i]; i++ } else { a[k] = right[j]; j++ }
		k++
	}
	for ; i < len(left); i++ { a[k] = left[i]; k++ }
	for ; j < len(right); j++ { a[k] = right[j]; k++ }
}
func same(a []int) []int { return a }
var kept []int
`

func TestShapes(t *testing.T) {
	for name, c := range map[string]struct{ code, want string }{
		"indexing":             {`(a []int) { for i := range a { a[i]++ } }`, "length"},
		"halves":               {`(a []int) { if len(a) < 2 { a[0]++; return }; m := len(a)/2; f(a[:m]); f(a[m:]) }`, "length"},
		"around a pivot":       {`(a []int) { if len(a) < 2 { return }; p := partition(a, 0, len(a)-1); f(a[:p]); f(a[p+1:]) }`, "length"},
		"with scratch":         {`(a, b []int) { if len(a) < 2 { return }; m := len(a)/2; f(a[:m], b[:m]); f(a[m:], b[m:]); copy(b, a) }`, "length length if [[1 0]]"},
		"closed range":         {`(a []int, lo, hi int) { if lo >= hi { return }; p := partition(a, lo, hi); f(a, lo, p-1); f(a, p+1, hi) }`, "closed"},
		"index from before":    {`(a []int, lo, hi int) { if lo < hi { p := before(a, lo, hi); f(a, lo, p-1); f(a, p+1, hi) } }`, "closed"},
		"open range":           {`(a []int, lo, hi int) { if hi-lo < 2 { return }; m := int(uint(lo+hi) >> 1); f(a, lo, m); f(a, m, hi); a[m] = a[lo] }`, "open"},
		"ranged merge":         {`(a, b []int, lo, hi int) { if hi-lo < 2 { return }; m := lo + (hi-lo)/2; f(a, b, lo, m); f(a, b, m, hi); copy(b[lo:hi], a[lo:hi]) }`, "open open"},
		"three counters":       {`(a, b []int, lo, hi int) { if lo < hi { m := (lo+hi)/2; f(a, b, lo, m); f(a, b, m+1, hi); merge(a, b, lo, m, hi, 0) } }`, "closed closed"},
		"a counter that slips": {`(a, b []int, lo, hi int) { if lo < hi { m := (lo+hi)/2; f(a, b, lo, m); f(a, b, m+1, hi); merge(a, b, lo, m, hi, 1) } }`, "capacity capacity"},
		"merging copies":       {`(a []int, lo, hi int) { if hi-lo > 1 { m := (lo+hi)/2; f(a, lo, m); f(a, m, hi); mergeCopies(a, lo, m, hi, 0) } }`, "open"},
		"a copy too long":      {`(a []int, lo, hi int) { if hi-lo > 1 { m := (lo+hi)/2; f(a, lo, m); f(a, m, hi); mergeCopies(a, lo, m, hi, 2) } }`, "capacity"},
		"a table beside":       {`(a, b []int, lo, hi int) { for i := lo; i < hi; i++ { a[i] = b[i%7] } }`, "open length"},
		"clamped":              {`(a []int, lo, hi int) { for i := lo; i < min(hi, lo+9); i++ { a[i] = 0 } }`, "open"},
		"one past the range":   {`(a []int, lo, hi int) { for i := lo; i <= hi; i++ { a[i+1] = 0 } }`, "length"},
		"one before the range": {`(a []int, lo, hi int) { if lo >= hi { return }; p := partition(a, lo, hi); f(a, lo-1, p); f(a, p+1, hi) }`, "length"},
		"by the data":          {`(a []int, lo, hi int) { i := lo; for a[i] < a[hi] { i++ }; a[i] = 0 }`, "length"},
		"overflow":             {`(a []int, lo, hi int) { if lo < hi && lo*1000 >= 0 { if x := lo*1000 - lo*999; x < hi { a[x] = 0 } } }`, "length"},
		"past the length":      {`(a []int) { a[:len(a)+1][len(a)] = 0 }`, "capacity"},
		"cut by the data":      {`(a []int) { if len(a) > 0 { f(a[:a[0]]); a[0] = 1 } }`, "capacity"},
		"append":               {`(a []int) { _ = append(a, 1) }`, "capacity"},
		"kept":                 {`(a []int) { kept = a; kept[:9][8] = 0 }`, "capacity"},
		"handed back":          {`(a []int) { b := same(a); b[:len(b)+1][len(b)] = 0 }`, "capacity"},
		"merged, then grown":   {`(a []int) { b := a; if len(a) > 3 { b = a[1:] }; b[:9][8] = 0 }`, "capacity"},
		"in a closure":         {`(a []int) { func() { a[:9][8] = 0 }() }`, "capacity"},
	} {
		t.Run(name, func(t *testing.T) { assert.Equal(t, c.want, describe(prove(t, "func f"+c.code))) })
	}
}

func prove(t *testing.T, code string) *Proof {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "p.go", "package p\n"+code+helpers, 0)
	require.NoError(t, err)
	files := []*ast.File{file}
	pkg, info, err := ssautil.BuildPackage(&types.Config{Importer: importer.Default()}, fset, types.NewPackage("p", "p"), files, ssa.GlobalDebug)
	require.NoError(t, err)
	fx := effects.NewPackage(&analysis.Pass{Fset: fset, Files: files, Pkg: pkg.Pkg, TypesInfo: info}, pkg.Prog, nil)
	var written []int
	for _, a := range fx.Summary(pkg.Func("f")).Accesses {
		if a.Write && a.Loc.Root.Name == "" {
			written = append(written, a.Loc.Root.Index)
		}
	}
	return Of(fx, pkg.Func("f"), append(written, 0))
}

func describe(p *Proof) string {
	var words []string
	for _, i := range p.params() {
		word := []string{"capacity", "length", "open"}[p.Shapes[i]]
		if word == "open" && p.Inclusive {
			word = "closed"
		}
		words = append(words, word)
	}
	if p.Longer != nil {
		words = append(words, "if", fmt.Sprint(p.Longer))
	}
	return strings.Join(words, " ")
}

func TestImpliesAgreesWithBruteForce(t *testing.T) {
	const reach = 6
	small := rapid.Int64Range(-3, 3)
	forms := rapid.Custom(func(t *rapid.T) form {
		return form{one: small.Draw(t, "c"), firstAtom: small.Draw(t, "x"), firstAtom + 1: small.Draw(t, "y")}
	})
	proved := 0
	rapid.Check(t, func(t *rapid.T) {
		facts, goal := rapid.SliceOfN(forms, 1, 7).Draw(t, "facts"), forms.Draw(t, "goal")
		if !implies(facts, goal) {
			return
		}
		proved++
		for x := int64(-reach); x <= reach; x++ {
			for y := int64(-reach); y <= reach; y++ {
				holds := func(f form) bool { return f[one]+f[firstAtom]*x+f[firstAtom+1]*y >= 0 }
				given := true
				for _, f := range facts {
					given = given && holds(f)
				}
				require.True(t, !given || holds(goal), "at %d, %d", x, y)
			}
		}
	})
	assert.Positive(t, proved)
}
