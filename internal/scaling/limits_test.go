package scaling

import (
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/detpar/detpar/internal/plan"
)

// sizeOf counts the nodes of the first function or loop in some declarations.
func sizeOf[T ast.Node](t *testing.T, decls string) int {
	file, err := parser.ParseFile(token.NewFileSet(), "", "package p\n"+decls, 0)
	require.NoError(t, err)
	for node := range ast.Preorder(file) {
		if _, ok := node.(T); ok {
			return len(slices.Collect(ast.Preorder(node)))
		}
	}
	require.FailNow(t, "there is no such node")
	return 0
}

// padded returns programs in which empty statements, in place of …, bring a function or a loop to an exact size.
func padded[T ast.Node](t *testing.T, text string) func(int) string {
	bare := sizeOf[T](t, strings.Replace(text, "…", "", 1))
	return func(n int) string { return strings.Replace(text, "…", strings.Repeat(";", n-bare), 1) }
}

// deepened is padded for the depth of a function, given that … stands in its outermost block.
func deepened(text string) func(int) string {
	return func(n int) string {
		return strings.Replace(text, "…", strings.Repeat("{", n-1)+strings.Repeat("}", n-1)+"\n", 1)
	}
}

func TestEachLimit(t *testing.T) {
	const (
		loop  = "func f(out []int) {\n…for i := range out {\nout[i] = heavy(i)\n}\n}"
		calls = "func f(x, y int) int {\n…return heavy(x) + heavy(y)\n}"
		large = "has over 100000 syntax nodes, the most that detpar analyses"
		deep  = "nests syntax over 250 deep, the most that detpar analyses"
	)
	callee := "func g0(x int) int {\n…return heavy(x)\n}\n" + calling
	for _, c := range []struct {
		name               string
		write              func(int) string
		limit              int
		summary, note, try string
	}{
		{"function", padded[*ast.FuncDecl](t, loop), 100_000, "is in a function that is too large", "the function " + large, "split the function"},
		{"function with calls", padded[*ast.FuncDecl](t, calls), 100_000, "is in a function that is too large", "the function " + large, "split the function"},
		{"callee", padded[*ast.FuncDecl](t, callee), 100_000, "nothing may move across", "g0 " + large, "//detpar:"},
		{"loop", padded[*ast.RangeStmt](t, counted("…out[i] = x")), 20_000, "is too large", "the loop has over 20000 syntax nodes", "move parts of the body"},
		{"pipe", padded[*ast.ForStmt](t, piped("…")), 20_000, "is too large", "the loop has over 20000 syntax nodes", "move parts of the body"},
		{"depth", deepened(loop), 250, "nested too deeply", "the function " + deep, "move the inner part"},
		{"depth with calls", deepened(calls), 250, "nested too deeply", "the function " + deep, "move the inner part"},
		{"depth of a callee", deepened(callee), 250, "nothing may move across", "g0 " + deep, "//detpar:"},
		{"loops in loops", grow("func f(n int) (sum int) {\nfor i := range n {\nx := i\n«for range n {»x++\n«}»sum += x\n}\nreturn sum\n}"),
			20 - 1, "nested too deeply", "the function nests loops over 20 deep", "move the inner part"},
		{"pairs", grow("func f(n int) {\nfor i := range n {\nx := heavy(i)\n«println(x)»}\n}"), 1 << 10, "is too large", "over 1048576 pairs", "split the loop"},
		{"guards", grow("«var in# []int»func f(out []int) {\nfor i := range out {\nx := heavy(i)\n«x += in#[i]»out[i] = x\n}\n}"),
			300, "needs too many guards", "over 300 pairs", "split the loop"},
	} {
		t.Run(c.name, func(t *testing.T) {
			assert.Nil(t, siteOf(t, compile(t, c.write(c.limit)).explain(t)).Refusal)
			why := siteOf(t, compile(t, c.write(c.limit+1)).explain(t)).Refusal
			require.NotNil(t, why)
			assert.Contains(t, why.Summary, c.summary)
			assert.Contains(t, why.Chain[len(why.Chain)-1].Text, c.note)
			assert.Contains(t, why.Try, c.try)
		})
	}
}

func TestPastALimitNothingIsAnalysed(t *testing.T) {
	write := deepened(strings.Replace(grow(counted("«out[i*$+#] = x»"))(100), "{\n", "{\n…", 1))
	below, _ := compile(t, write(250)).allocated(t)
	past, planned := compile(t, write(251)).allocated(t)
	require.Equal(t, "unsupported", verdict(t, planned))
	assert.Less(t, past, below/4)
}

func TestOnlySoManyLoopsOfAFunctionGetSuggestions(t *testing.T) {
	sites := compile(t, grow("func f(n int, c chan int) {\n«for i := range n {\nx := heavy(i)\nc <- x\n}»}")(101)).explain(t).Sites
	loops := slices.DeleteFunc(sites, func(s *plan.Site) bool { return s.Func != "p.f" || s.What != plan.ALoop })
	require.Len(t, loops, 101)
	assert.Contains(t, loops[99].Refusal.Try, "put //detpar:ordered")
	assert.NotContains(t, loops[100].Refusal.Try, "put //detpar:")
}

func TestALongChainKeepsBothEnds(t *testing.T) {
	chain := siteOf(t, compile(t, grow(calling+"«func g#(x int) int { return g@(x) }»var c chan int\nfunc g$(x int) int { return heavy(<-c) }")(100)).explain(t)).Refusal.Chain
	require.Len(t, chain, 41)
	assert.Equal(t, "the body calls g0", chain[0].Text)
	assert.Equal(t, "and so on, through 62 more calls", chain[20].Text)
	assert.Equal(t, "g100 receives from a channel", chain[40].Text)
}

func TestARunWithManyAccessesIsCutShort(t *testing.T) {
	write := grow("«var v# int»func g(x int) int {\n«x += v#»return heavy(x)\n}\nfunc f(x int) (sum int) {\n" + repeat(5, "sum += g(x + #)") + "return sum\n}")
	for variables, calls := range map[int]int{400: 5, 401: 4} {
		site := siteOf(t, compile(t, write(variables)).explain(t))
		require.NotNil(t, site.Calls)
		assert.Len(t, site.Calls.Linked[0].Runs[0].Futures, calls)
	}
}

// Each call may link any cell to any other, so each of them follows all that the others stored.
func TestTangledPointersAreAFence(t *testing.T) {
	write := grow("type knot struct {\n«p# *knot»}\nfunc tie(a, b *knot) {\n«a.p#, b.p# = b.p#.p0, a»}\n" +
		"func g0(x int) int {\nk := new(knot)\n«k.p# = &knot{p0: k}»«tie(k.p#, k)»return heavy(x)\n}\n" + calling)
	assert.Equal(t, parallel, verdict(t, compile(t, write(2)).explain(t)))
	refusal := siteOf(t, compile(t, write(20)).explain(t)).Refusal
	require.NotNil(t, refusal)
	assert.Contains(t, refusal.Chain[len(refusal.Chain)-1].Text, "steps to follow")
}
