package scaling

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/detpar/detpar/internal/plan"
)

// allocated returns the bytes that explaining a program takes, which unlike its time is the same
// on every run. No test here is parallel, since the count is the process's.
func (p program) allocated(t testing.TB) (float64, *plan.Package) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	planned := p.explain(t)
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc - before.TotalAlloc), planned
}

// allocatedAt also checks that the program still tests what it is meant to.
func (a axis) allocatedAt(t testing.TB, n int) float64 {
	bytes, planned := compile(t, a.write(n)).allocated(t)
	require.Equal(t, a.verdict, verdict(t, planned), "at size %d", n)
	return bytes
}

// BenchmarkGrowth covers every axis at full size. Here each mechanism has one, at the least size
// that would show its loss.
func TestTenTimesTheCodeAllocatesTenTimesTheBytes(t *testing.T) {
	sizes := map[string]int{
		"functions/recursions": 15, "graph/fenced": 30, "function/loops": 15, "function/pipes": 15,
		"counted/arithmetic": 50, "counted/nested": 30, "counted/stores": 15, "counted/exits": 30, "pipe/ifs": 30, "pipe/updates": 20, "refused/floats": 30,
		"callee/stores": 40, "callee/appends": 70, "depth/operands": 2,
	}
	for _, a := range axes() {
		if n, chosen := sizes[a.name]; chosen {
			delete(sizes, a.name)
			t.Run(a.name, func(t *testing.T) {
				small := a.allocatedAt(t, n)
				assert.Less(t, a.allocatedAt(t, 10*n)/small, 13.0)
			})
		}
	}
	assert.Empty(t, sizes, "these axes do not exist")
}
