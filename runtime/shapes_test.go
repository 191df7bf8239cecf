package detpar

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// upTo returns j in "for j := start; j < limit; j++".
func upTo(start, limit Index) Index { return start.Plus(1, Inner(start, Less, limit, 1)) }

// cutRows returns rows of one allocation, each a stride after the last.
func cutRows(count, stride, length, capacity int) [][]int {
	all, rows := make([]int, count*stride+capacity), make([][]int, count)
	for i := range rows {
		rows[i] = all[i*stride:][:length:capacity]
	}
	return rows
}

// Each shape is accepted if miss is 0, and has iterations that collide if it is 1.
func TestTheUsualShapesAreIndependent(t *testing.T) {
	const n, tile = 40, 16
	flat, below := make([]int, 2*n*n*n), func(n int) Index { return Below(Const(n)) }
	shuffled := func(miss int) []int32 {
		order := make([]int32, n)
		for i := range order {
			order[i] = int32(i * 7 % (n - miss*5))
		}
		return order
	}
	sparse := func(l *Loop, k Index, most, miss int) Index {
		starts := make([]int, n+1)
		for i := range n {
			starts[i+1] = starts[i] + i%(most+1)
		}
		starts[n/2] -= miss * 2 * most
		return upTo(l.At(starts, k).Values(), l.At(starts, k.add(1)).Values())
	}
	ragged := func(number Index, over, limit int) Index {
		start := number.scale(tile)
		return upTo(start, start.add(tile+over).Min(Const(limit)))
	}
	for name, describe := range map[string]func(l *Loop, k Index, miss int) *Footprint{
		"rows":           func(l *Loop, k Index, miss int) *Footprint { return l.At(flat, below(n+miss).Plus(n, k)) },
		"rows backwards": func(l *Loop, k Index, miss int) *Footprint { return l.At(flat, below(n+miss).add(n*n).Plus(-n, k)) },
		"columns":        func(l *Loop, k Index, miss int) *Footprint { return l.At(flat, k.Plus(n-miss, below(n))) },
		"ragged tiles":   func(l *Loop, k Index, miss int) *Footprint { return l.At(flat, ragged(k, miss, n*tile-3)) },
		"ragged tiles of a matrix": func(l *Loop, k Index, miss int) *Footprint {
			return l.At(flat, ragged(below(3), 0, n+miss).Plus(n, ragged(k, 0, n*tile-3)))
		},
		"ragged bands of columns": func(l *Loop, k Index, miss int) *Footprint {
			return l.At(flat, ragged(k, 0, n*tile-3+miss).Plus(n*tile-3, below(5)))
		},
		"ragged tiles in one loop": func(l *Loop, k Index, miss int) *Footprint {
			const width = 8*tile - 3
			return l.At(flat, ragged(k.Rem(8), 0, width+miss).Plus(width, ragged(k.Quo(8), 0, 5*tile-3)))
		},
		"permuted columns": func(l *Loop, k Index, miss int) *Footprint {
			return l.At(flat, l.At(shuffled(miss), k).Values().Plus(n, below(n)))
		},
		"lower triangle": func(l *Loop, k Index, miss int) *Footprint { return l.At(flat, Below(k.add(1)).Plus(n-2*miss, k)) },
		"upper triangle": func(l *Loop, k Index, miss int) *Footprint { return l.At(flat, upTo(k, Const(n+2*miss)).Plus(n, k)) },
		"upper triangle by columns": func(l *Loop, k Index, miss int) *Footprint {
			return l.At(flat, k.Plus(n-(n-1)*miss, upTo(k, Const(n))))
		},
		"packed triangle": func(l *Loop, k Index, miss int) *Footprint {
			return l.At(flat, k.Times(k.add(1)).Quo(2).Plus(1, Below(k.add(1+miss))))
		},
		"down to 0 within a record": func(l *Loop, k Index, miss int) *Footprint {
			i := below(n)
			return l.At(flat, i.Plus(-1, Inner(i, GreaterEqual, Const(-miss), -1)).Plus(n, k))
		},
		"a ring within a record": func(l *Loop, k Index, miss int) *Footprint {
			return l.At(flat, below(n).Plus(1, k).Rem(n+miss).Plus(n, k))
		},
		"a grid by quotient and remainder": func(l *Loop, k Index, miss int) *Footprint {
			return l.At(flat, k.Rem(8).Plus(8-miss, k.Quo(8)))
		},
		"either of a pair": func(l *Loop, k Index, miss int) *Footprint { return l.At(flat, k.scale(2).Or(k.scale(2).add(1+miss))) },
		"or what never runs": func(l *Loop, k Index, miss int) *Footprint {
			return l.At(flat, k.Or(below(miss)))
		},
		"permutation": func(l *Loop, k Index, miss int) *Footprint { return l.At(flat, l.At(shuffled(miss), k).Values()) },
		"permuted rows": func(l *Loop, k Index, miss int) *Footprint {
			return l.At(flat, below(n).Plus(n, l.At(shuffled(miss), k).Values()))
		},
		"sparse rows":            func(l *Loop, k Index, miss int) *Footprint { return l.At(flat, sparse(l, k, 3, miss)) },
		"sparse rows of up to 1": func(l *Loop, k Index, miss int) *Footprint { return l.At(flat, sparse(l, k, 1, miss)) },
		"rows of one allocation": func(l *Loop, k Index, miss int) *Footprint {
			return l.At(cutRows(n, 8, 8, 99), k).Rows(below(8 + miss))
		},
		"rows up to their lengths": func(l *Loop, k Index, miss int) *Footprint {
			rows := cutRows(n, 8, 5, 99)
			rows[3] = rows[3][:8+miss]
			return l.At(rows, k).Rows(Below(l.At(rows, k).Lengths()))
		},
		"rows up to their capacities": func(l *Loop, k Index, miss int) *Footprint { return l.At(cutRows(n, 8, 2, 8+miss), k).AllRows() },
		"columns of rows": func(l *Loop, k Index, miss int) *Footprint {
			return l.At(cutRows(5, n-miss, n, n), below(5)).Rows(k)
		},
		"columns of a row that is there twice": func(l *Loop, k Index, miss int) *Footprint {
			return l.At([][]int{flat, flat[miss:]}, below(2)).Rows(k)
		},
		"pairs of columns of rows that iterations share": func(l *Loop, k Index, miss int) *Footprint {
			return l.At(cutRows(2, 9*n, 9*n, 9*n), k.Rem(2)).Rows(k.Plus(n-2*miss, below(2)))
		},
		"arrays": func(l *Loop, k Index, miss int) *Footprint {
			return l.At(make([][4]int, n), k.Quo(1+miss)).Within(below(4))
		},
		"pointees": func(l *Loop, k Index, miss int) *Footprint {
			pointers := make([]*int, n)
			for i, at := range shuffled(miss) {
				pointers[i] = &flat[at]
			}
			pointers[10], pointers[11] = nil, nil
			return l.At(pointers, k).Pointees()
		},
	} {
		for miss := range 2 {
			l := &Loop{trips: n}
			f := describe(l, l.Iteration(), miss)
			assert.Equal(t, miss == 0, independent(f, f), "%s, miss %d", name, miss)
		}
	}
}

func TestTheUsualPairsAreApart(t *testing.T) {
	const n = 40
	l := &Loop{trips: n}
	k, j := l.Iteration(), Below(Const(8))
	rows, others := cutRows(n+1, 8, 8, 8), cutRows(n, 8, 8, 8)
	row := func(rows [][]int, i Index) *Footprint { return l.At(rows, i).Rows(j) }
	var state struct {
		sum  int
		rows [][]int
	}
	state.rows = rows
	for name, tc := range map[string]struct {
		a, b                  *Footprint
		independent, disjoint bool
	}{
		"other rows":           {row(rows, k), row(others, Below(Const(n))), true, true},
		"the same row":         {row(rows, k), row(rows, k), true, false},
		"the next row":         {row(rows, k), row(rows, k.add(1)), false, false},
		"a pivot row":          {row(rows, k.add(1)), row(rows, Const(0)), true, true},
		"a pivot among them":   {row(rows, k), row(rows, Const(0)), false, false},
		"rows that are shared": {row(rows, k.Quo(2)), row(others, k), true, true},
		"the headers":          {row(rows, k), l.Anywhere(rows), true, true},
		"other columns":        {l.At(rows, k).Rows(Const(0)), l.Anywhere(rows).Rows(Const(1)), true, true},
		"through a variable":   {l.Variable(&state).Field(1).Rows(k).Rows(j), l.Variable(&state).Field(0), true, true},
		"an element of a row":  {row(rows, k), l.Variable(&rows[7][7]), false, false},
		"a nil variable":       {l.Variable((*int)(nil)), l.Variable((*int)(nil)), true, true},
	} {
		for _, pair := range [][2]*Footprint{{tc.a, tc.b}, {tc.b, tc.a}} {
			assert.Equal(t, tc.independent, independent(pair[0], pair[1]), name)
			assert.Equal(t, tc.disjoint, Disjoint(pair[0], pair[1]), name)
		}
	}
}

func TestALightLoopDoesNotPayForAList(t *testing.T) {
	l := &Loop{trips: 100}
	f := l.At(cutRows(100, 1, 1, 1), l.Iteration()).AllRows()
	assert.True(t, Independent(f, f))
	assert.False(t, l.confirmed(100))
	assert.True(t, l.confirmed(1e6))
}

func TestAListThatIsCutShortProvesNothing(t *testing.T) {
	const n = 10
	for _, last := range []int{9, 0} {
		l, flat := &Loop{trips: n}, make([]int, n*n)
		column := func(last int) *Footprint {
			return l.At(flat, l.At([]int{0, 1, 2, 3, 4, 5, 6, 7, 8, last}, l.Iteration()).Values().Plus(n, Below(Const(n))))
		}
		assert.True(t, Independent(column(9), column(last)))
		accepted := false
		for left := 1.0; left < 1e6; left *= 1.02 {
			accepted = accepted || l.confirmed(left)
		}
		assert.Equal(t, last == 9, accepted)
	}
}

func TestALoopWhoseListFailsRunsInOrder(t *testing.T) {
	eachSchedule(t, func(t *testing.T, c config) {
		l, sums := newLoop(t, c, 4), make([]int, 3)
		to := []int{2, 0, 1, 2}
		f := l.At(sums, l.At(to, l.Iteration()).Values())
		assert.True(t, Independent(f, f))
		l.Run(func(lo, hi int) {
			for k := lo; k < hi; k++ {
				sums[to[k]] = 10*sums[to[k]] + k + 1
			}
		}, nil)
		assert.Equal(t, []int{2, 3, 14}, sums)
	})
}

func TestTheCostOfAVeryLongListDoesNotWrapAround(t *testing.T) {
	l := &Loop{trips: MaxInt/8 + 1}
	_, listed := newLister(1e6).list(l.Anywhere([][]int{{1}}).AllRows())
	assert.False(t, listed)
}
