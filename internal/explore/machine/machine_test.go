package machine

import (
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/ssa/ssautil"
	"pgregory.net/rapid"
)

var loadSample = sync.OnceValues(func() (*ssa.Package, error) {
	fset := token.NewFileSet()
	f, err := parser.ParseFile(fset, "sample_test.go", nil, 0)
	if err != nil {
		return nil, err
	}
	pkg, _, err := ssautil.BuildPackage(&types.Config{Importer: importer.Default()}, fset, types.NewPackage("sample", ""), []*ast.File{f}, 0)
	return pkg, err
})

// sample returns a function of sample_test.go, or a method of its counter.
func sample(t *testing.T, name string) *ssa.Function {
	pkg, err := loadSample()
	require.NoError(t, err)
	if fn := pkg.Func(name); fn != nil {
		return fn
	}
	return pkg.Prog.LookupMethod(types.NewPointer(pkg.Type("counter").Type()), pkg.Pkg, name)
}

// callAlone runs a call to its end, through the codec at every step.
func callAlone(t require.TestingT, s *State, f *Func, args ...Value) Value {
	var codec Codec
	g := &s.Goroutines[0]
	require.NoError(t, s.Start(g, f, args...))
	for !g.Idle() {
		assert.Empty(t, codec.Decode(codec.Encode(nil, s), s))
		g = &s.Goroutines[slices.IndexFunc(s.Goroutines, func(g Goroutine) bool { return !g.Idle() })]
		require.NoError(t, s.Step(g))
	}
	return g.Result
}

func TestResultsEqualTheCompilers(t *testing.T) {
	fn := sample(t, "arithmetic")
	p, err := Compile(fn)
	require.NoError(t, err)
	rapid.Check(t, func(t *rapid.T) {
		x, y := rapid.Uint64().Draw(t, "x"), rapid.Uint64().Draw(t, "y")
		assert.Equal(t, arithmetic(x, y), callAlone(t, p.NewState(1, Fine), p.Func(fn), Value{N: x}, Value{N: y}).N)
	})
}

// outcomes returns how three calls of a method can end, under every interleaving.
func outcomes(t *testing.T, method string, grain Grain) []string {
	create, call, total := sample(t, "newCounter"), sample(t, method), sample(t, "total")
	p, err := Compile(create, call, total)
	require.NoError(t, err)

	var codec Codec
	seen, ends := map[string]bool{}, map[string]bool{}
	var visit func(s *State, toStart int)
	visit = func(s *State, toStart int) {
		saved := codec.Encode(nil, s)
		key := fmt.Sprint(toStart, string(saved))
		if seen[key] {
			return
		}
		seen[key] = true
		moved := false
		for i := range s.Goroutines {
			codec.Decode(saved, s)
			var err error
			left := toStart
			if g := &s.Goroutines[i]; !g.Idle() && !s.Blocked(g) {
				err = s.Step(g)
			} else if g.Idle() && left > 0 {
				err, left = s.Start(g, p.Func(call), s.Roots[0]), left-1
			} else {
				continue
			}
			if moved = true; err != nil {
				ends[err.Error()[:len("data race")]] = true
			} else {
				visit(s, left)
			}
		}
		if !moved {
			ends[fmt.Sprint(callAlone(t, s, p.Func(total), s.Roots[0]).N)] = true
		}
	}
	s := p.NewState(3, grain)
	s.Roots = []Value{callAlone(t, s, p.Func(create))}
	visit(s, 3)
	return slices.Sorted(maps.Keys(ends))
}

func TestBothGrainsFindEveryOutcome(t *testing.T) {
	for name, tc := range map[string]struct {
		method func(*counter)
		want   []string
	}{
		"added":   {(*counter).added, []string{"3"}},
		"swapped": {(*counter).swapped, []string{"3"}},
		"locked":  {(*counter).locked, []string{"6"}},
		"lossy":   {(*counter).lossy, []string{"1", "2", "3"}},
	} {
		assert.Equal(t, tc.want, outcomes(t, name, Fine), name)
		assert.Equal(t, tc.want, outcomes(t, name, Coarse), name)
		assert.Contains(t, tc.want, threeTimes(tc.method), name)
	}
}

func threeTimes(method func(*counter)) string {
	c := newCounter()
	for range 3 {
		method(c)
	}
	return fmt.Sprint(c.total())
}

func TestARaceIsFound(t *testing.T) {
	assert.Equal(t, []string{threeTimes((*counter).racy), "data race"}, outcomes(t, "racy", Fine))
}

func TestWhatCannotBeRunIsRefused(t *testing.T) {
	_, err := Compile(sample(t, "Spawn"))
	assert.Regexp(t, `^sample_test.go:\d+: the machine cannot run go `, err)
}
