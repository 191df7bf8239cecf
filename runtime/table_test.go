package detpar

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTables(t *testing.T) {
	l := &Loop{trips: 2}
	at := func(slice any) *Footprint { return l.At(slice, l.Iteration()) }
	rows := [][]int{make([]int, 1, 5), make([]int, 3, 4), make([]int, 9)}
	for name, tc := range map[string]struct {
		index Index
		want  []int // in each iteration, or nil if wild
	}{
		"int8":              {at([]int8{-128, 127}).Values(), []int{-128, 127}},
		"int16":             {at([]int16{-300, 300}).Values(), []int{-300, 300}},
		"int32":             {at([]int32{-70000, 1}).Values(), []int{-70000, 1}},
		"int64":             {at([]int64{-1, 1}).Values(), []int{-1, 1}},
		"uint8":             {at([]uint8{255, 0}).Values(), []int{255, 0}},
		"uint16":            {at([]uint16{65535, 0}).Values(), []int{65535, 0}},
		"uint32":            {at([]uint32{70000, 0}).Values(), []int{70000, 0}},
		"uint64":            {at([]uint64{70000, 0}).Values(), []int{70000, 0}},
		"uintptr":           {at([]uintptr{70000, 0}).Values(), []int{70000, 0}},
		"bool":              {at([]bool{true, false}).Values(), []int{1, 0}},
		"pointer":           {at([]*int{nil, new(int)}).Values(), []int{0, 1}},
		"interface":         {at([]any{(*int)(nil), nil}).Values(), []int{1, 0}},
		"field":             {at([]struct{ a, b int8 }{{1, 2}, {3, 4}}).Field(1).Values(), []int{2, 4}},
		"lengths":           {at(rows).Lengths(), []int{1, 3}},
		"strings":           {at([]string{"", "abc"}).Lengths(), []int{0, 3}},
		"capacities":        {at(rows).Capacities(), []int{5, 4}},
		"huge int64":        {at([]int64{math.MinInt64, 0}).Values(), nil},
		"huge uint":         {at([]uint{math.MaxUint, 0}).Values(), nil},
		"huge uint64":       {at([]uint64{math.MaxUint64, 0}).Values(), nil},
		"floats":            {at([]float64{2, 3}).Values(), nil},
		"lengths of maps":   {at([]map[int]int{{1: 1}, nil, nil}).Lengths(), nil},
		"capacity of array": {at([][3]int{{}, {}}).Capacities(), nil},
	} {
		if assert.Equal(t, tc.want == nil, tc.index.wild, name) {
			for k, want := range tc.want {
				lo, hi := tc.index.during(k)
				assert.Equal(t, []int{want, want}, []int{lo, hi}, name)
			}
		}
	}
}
