package guard

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/detpar/detpar/analysis/internal/symbolic"
)

func TestAComparerAgreesWithCompare(t *testing.T) {
	p, k := symbolic.NewInput(0), symbolic.NewIteration()
	var indices []*symbolic.Expr
	for _, stride := range []int64{0, 1, 2} {
		for offset := range int64(3) {
			indices = append(indices, k.Times(symbolic.Const(stride)).Add(offset))
		}
	}
	addrs := []*symbolic.Expr{p, p.Fields("x/")}
	for _, i := range indices {
		addrs = append(addrs, p.At(i), p.At(i).Fields("x/"), p.At(i).Fields("y/"), symbolic.NewInput(1).At(i))
		for _, j := range indices[2:6] {
			addrs = append(addrs, p.At(i).Fields("x/").At(j), p.At(i).Load().At(j))
		}
	}
	c, seen := NewComparer(), map[Verdict]bool{}
	places := c.Places(addrs)
	for i, a := range addrs {
		for j, b := range addrs {
			want := compare(a, b)
			seen[want] = true
			require.Equal(t, want, c.Compare(places[i:i+1], places[j:j+1]), "%d and %d", i, j)
		}
	}
	assert.Len(t, seen, 3, "each verdict must occur")
}
