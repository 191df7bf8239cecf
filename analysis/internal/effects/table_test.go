package effects

import (
	"go/types"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/tools/go/packages"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// Every entry must name a real function whose signature fits what the entry says.
func TestTableAgreesWithTheStandardLibrary(t *testing.T) {
	paths := map[string]bool{}
	for name := range table {
		path, _, _ := strings.Cut(name, ".")
		paths[path] = true
	}
	pkgs, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, slices.Collect(maps.Keys(paths))...)
	require.NoError(t, err)
	scopes := map[string]*types.Package{}
	for _, pkg := range pkgs {
		scopes[pkg.PkgPath] = pkg.Types
	}

	for name, e := range table {
		parts := strings.Split(name, ".")
		obj := scopes[parts[0]].Scope().Lookup(parts[1])
		if obj != nil && len(parts) == 3 {
			obj, _, _ = types.LookupFieldOrMethod(obj.Type(), true, nil, parts[2])
		}
		fn, ok := obj.(*types.Func)
		if !assert.True(t, ok, "%s does not exist", name) || e.noReturn {
			continue
		}
		assert.Same(t, e, lookup(fn), name)

		args := slices.Collect(fn.Signature().Params().Variables())
		if recv := fn.Signature().Recv(); recv != nil {
			args = slices.Insert(args, 0, recv)
		}
		assert.LessOrEqual(t, max(len(e.roles), len(e.needs)), len(args), name)
		for i, arg := range args {
			r, kind := e.role(i), kindOf(arg.Type())
			needed := i < len(e.needs) && e.needs[i] != nil
			reflected := strings.HasPrefix(name, "encoding/binary.") // which calls no methods

			// A function or an interface could run the user's code.
			assert.Equal(t, r.has(called|iterated), kind == "func" && !needed, name)
			assert.True(t, kind != "interface" || needed || reflected || r&^(returned|size) != 0, name)
			assert.Equal(t, (e.formats || e.scans) && i == len(args)-1, arg.Type().String() == "[]any", name)

			if r.has(called) {
				for result := range flow.Core(arg.Type()).(*types.Signature).Results().Variables() {
					assert.False(t, HasPointers(result.Type()), name)
				}
			}
			if r.has(appended) || i == 0 && (e.writes || e.slices) {
				assert.Equal(t, "slice", kind, name)
			}
			if r.has(size) {
				assert.NotNil(t, flow.IntKind(arg.Type()), name)
			}
			if r.has(encoded | decoded | sorted) {
				assert.NotEmpty(t, e.methods, name)
			}
		}
	}
}

func TestNoFunctionIsInTwoRows(t *testing.T) {
	n := 0
	for _, row := range allRows() {
		n += len(strings.Fields(row.names))
	}
	assert.Len(t, table, n)
}

func TestOverlap(t *testing.T) {
	for _, tc := range []struct {
		p, q string
		want bool
	}{
		{"*/a/", "*/a/", true},
		{"*/", "*/a/[]/", true},
		{"*/a/", "*/ab/", false},
		{"*/a/", "*/a/*/[]/", false},
		{"*/a/~/", "*/a/*/[]/", true},
		{"*/a/~/", "*/b/", false},
		{"*/a/b/~/", "*/a/", true},
	} {
		assert.Equal(t, tc.want, overlap(tc.p, tc.q), "%s and %s", tc.p, tc.q)
		assert.Equal(t, tc.want, overlap(tc.q, tc.p), "%s and %s", tc.q, tc.p)
	}
}
