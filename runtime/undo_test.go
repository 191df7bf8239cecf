package detpar

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// exitAt runs a loop that has no ordered stage, and that one iteration leaves.
func exitAt(l *Loop, last int, iteration func(k int)) {
	staged(l, func(k int) bool { iteration(k); return k == last }, func(int) bool { return false }, func(int) {})
}

func TestUndoKeepsPointersAlive(t *testing.T) {
	type node struct {
		flag  bool
		name  string
		pad   [71]byte
		any   any
		pairs [2]struct {
			n int16
			p *int
		}
		last byte
	}
	build := func(n int) (x node) {
		x.flag, x.name, x.any, x.last = n%2 == 0, fmt.Sprint("node ", n), []int{n}, byte(n)
		x.pad[70], x.pairs[1].n, x.pairs[1].p = byte(n), int16(n), &n
		return x
	}
	l, nodes := &Loop{trips: 4}, []*node{new(node), new(node), new(node), new(node)}
	for k := range nodes {
		*nodes[k] = build(k)
	}
	var s snapshot
	s.save(l.At(nodes, l.Iteration()).Pointees(), 0, l.trips)
	for k := range nodes {
		*nodes[k] = build(k + 11)
	}
	runtime.GC()
	want := []node{build(11), build(12), build(2), build(3)}
	s.restore(2)
	for k := range nodes {
		assert.Equal(t, want[k], *nodes[k])
	}
}

func TestUndoFindsRowsThatTheLoopHasDropped(t *testing.T) {
	const n, last = 60, 20
	eachSchedule(t, func(t *testing.T, c config) {
		l, rows := newLoop(t, c, n), cutRows(n, 2, 2, 2)
		kept := append([][]int(nil), rows...)
		require.True(t, l.Undo(l.At(rows, l.Iteration()).AllRows()) && l.Undo(l.At(rows, l.Iteration())))
		exitAt(l, last, func(k int) { rows[k][1], rows[k] = 1, nil })
		for k := range n {
			assert.Equal(t, k <= last, kept[k][1] == 1, "row %d", k)
			assert.Equal(t, k <= last, rows[k] == nil, "header %d", k)
		}
	})
}
