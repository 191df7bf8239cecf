package detpar

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestValue(t *testing.T) {
	l := &Loop{trips: 3}
	k := l.Iteration()
	assert.Equal(t, 7, k.add(7).Plus(-1, k).Value())
	assert.Equal(t, 4, l.At([]int{4, 4, 4, 5}, k).Values().Value())
	assert.Equal(t, 0, Below(k.Min(Const(1))).Value(), "0 whenever the inner loop runs")
	assert.NotPanics(t, func() { Below(Const(0)).Value() })
	assert.Panics(t, func() { k.Value() })
	assert.Panics(t, func() { Const(MaxInt).Value() })
}

func TestNonNegative(t *testing.T) {
	k := (&Loop{trips: 10}).Iteration()
	behind := k.Plus(-1, Below(k))
	assert.True(t, NonNegative(k, behind.add(-1), k.add(-1).Max(Const(0)), Below(Const(0)).add(-1)))
	assert.False(t, NonNegative(k, behind.add(-2)))
	assert.False(t, NonNegative(Below(Const(0)).Or(Const(-1))))
	assert.False(t, NonNegative(k.Fit(0, Max64).Fit(0, 8)))
}
