package detpar

import (
	"fmt"
	"slices"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// A tally counts outcomes, so that a model cannot pass by never getting to one.
type tally map[string]int

func (c tally) note(what string, outcome bool) bool {
	c[fmt.Sprint(what, " ", outcome)]++
	return outcome
}

func (c tally) assertBoth(t *testing.T, list ...string) {
	t.Helper()
	t.Log(c)
	for _, what := range list {
		assert.Positive(t, min(c[what+" true"], c[what+" false"]), "both outcomes of %q must come up", what)
	}
}

func TestAnIndexHoldsEveryTrueValue(t *testing.T) {
	seen := tally{}
	rapid.Check(t, func(t *rapid.T) {
		for round := range 12 {
			n := drawNest(t, round%3 == 0)
			for q, i := range n.indices {
				if seen.note("wild", i.wild) {
					require.False(t, NonNegative(i))
					continue
				}
				seen.note("empty", i.empty())
				seen.note("varies", i.varies())
				seen.note("non-negative", NonNegative(i))
				if wrong := n.contradiction(q); wrong != "" {
					t.Fatalf("q%d %s in %v", q, wrong, n)
				}
			}
		}
	})
	seen.assertBoth(t, "wild", "empty", "varies", "non-negative")
}

// contradiction returns the first true value of a quantity that its index rules out.
func (n *nest) contradiction(q int) string {
	i, checked := n.indices[q], map[[2]int]bool{}
	b, least, greatest, nonNegative := i.box(), i.least(), i.greatest(), NonNegative(i)
	for _, s := range n.states {
		k, x := s[0].n, s[q].n
		if !s[q].ran || checked[[2]int{k, x}] {
			continue
		}
		checked[[2]int{k, x}] = true
		inRuns := func(k, n int) (found bool) {
			b.runs(k, n, x, x, func(first, count int) { found = first == x && count == 1 })
			return found
		}
		lo, hi := i.during(k)
		for _, claim := range []struct {
			name  string
			holds bool
		}{
			{"empty", !i.empty()},
			{"least and greatest", least <= x && x <= greatest},
			{"during", lo <= x && x <= hi},
			{"NonNegative", !nonNegative || x >= 0},
			{"Value", len(i.terms) > 0 || i.Value() == x},
			{"the box", b.lo <= x && x <= b.hi},
			// Huge strides that are tangled take too long to walk.
			{"the runs", n.huge && len(b.repeats) > 1 || inRuns(k, 1)},
			{"the runs of many", n.huge || inRuns(0, k+1) && inRuns(k, n.loop.trips-k)},
		} {
			if !claim.holds {
				return fmt.Sprintf("is %d in iteration %d, against %s,", x, k, claim.name)
			}
		}
	}
	return ""
}

// An access is a footprint on an arena, and the way to find what it truly touches.
type access struct {
	*Footprint
	outer, inner int                 // quantities
	cell         func(i, j int) *int // nil where the program would panic
}

const arenaSize = 96

func elementOf[T any](list []T, i int) *T {
	if i < 0 || i >= cap(list) {
		return nil
	}
	return &list[:i+1][i]
}

// subscript is most often a quantity that the iteration moves, as in a real loop.
func (n *nest) subscript() int {
	if q := n.operand(); n.between(0, 2) == 0 {
		return q
	} else if stride := rapid.SampledFrom([]int{1, 8, 3, -8, -1, 13}).Draw(n.t, "stride"); stride > 0 {
		return n.plus(q, stride, 0)
	} else {
		return n.plus(n.plus(q, stride, 0), -stride, n.constant(n.loop.trips))
	}
}

// drawRows cuts rows from an arena. Some may be nil, be the same or overlap.
func (n *nest) drawRows(arena []int) [][]int {
	rows, width := make([][]int, 8), n.between(1, 8)
	for i, place := range rapid.Permutation([]int{0, 1, 2, 3, 4, 5, 6, 7}).Draw(n.t, "order") {
		rows[i] = arena[place*width:][:width:width]
	}
	for range n.between(0, 2) {
		from := n.between(0, 8*width)
		rows[n.between(0, 7)] = [][]int{rows[n.between(0, 7)], arena[from:][:1:width], nil}[n.between(0, 2)]
	}
	return rows
}

func (n *nest) drawAccess(arena []int, rows [][]int) access {
	type record struct {
		head int
		tail [3]int
	}
	a := access{outer: n.subscript()}
	if n.between(0, 3) == 3 { // a column, with gaps between an iteration's cells
		a.outer = n.plus(n.load(0), n.between(5, 9), n.counter(n.constant(0), Less, n.operand(), 1))
	}
	a.inner = a.outer
	if n.between(0, 2) == 0 {
		a.outer = 0
	}
	flat := arena[n.between(0, 5):]
	records := unsafe.Slice((*record)(unsafe.Pointer(&flat[0])), len(flat)/4)
	shape := rapid.SampledFrom([]string{"flat", "rows", "pointees", "within", "field", "columns", "all rows"}).Draw(n.t, "shape")
	if shape == "columns" || shape == "within" {
		a.outer, a.inner = a.inner, n.operand()
	}
	l, outer, inner := n.loop, n.indices[a.outer], n.indices[a.inner]
	n.text = append(n.text, fmt.Sprintf("%s at q%d, q%d", shape, a.outer, a.inner))
	inRow := func(i, j int) *int {
		if row := elementOf(rows, i); row != nil {
			return elementOf(*row, j)
		}
		return nil
	}
	switch shape {
	case "flat":
		a.Footprint, a.cell = l.At(flat, inner), func(_, j int) *int { return elementOf(flat, j) }
	case "rows", "columns":
		a.Footprint, a.cell = l.At(rows, outer).Rows(inner), inRow
	case "all rows":
		a.Footprint, a.cell = l.At(rows, outer).AllRows(), inRow
	case "pointees":
		pointers := make([]*int, len(rows))
		for i := range rows {
			pointers[i] = inRow(i, 0)
		}
		a.Footprint, a.cell = l.At(pointers, outer).Pointees(), func(i, _ int) *int { return inRow(i, 0) }
	case "within":
		a.Footprint, a.cell = l.At(records, outer).Field(1).Within(inner), func(i, j int) *int {
			if r := elementOf(records, i); r != nil {
				return elementOf(r.tail[:], j)
			}
			return nil
		}
	case "field":
		a.Footprint, a.cell = l.At(records, inner).Field(0), func(_, j int) *int { return (*int)(unsafe.Pointer(elementOf(records, j))) }
	}
	return a
}

// touches returns the iterations that touch each cell, as bits.
func (n *nest) touches(a access) (cells map[*int]uint, busy uint) {
	cells = map[*int]uint{}
	for _, s := range n.states {
		if i, j := s[a.outer], s[a.inner]; i.ran && j.ran && a.cell(i.n, j.n) != nil {
			cells[a.cell(i.n, j.n)] |= 1 << s[0].n
			busy |= 1 << s[0].n
		}
	}
	return cells, busy
}

func several(iterations uint) bool { return iterations&(iterations-1) != 0 }

// independent is Independent as Run settles it.
func independent(a, b *Footprint) bool {
	a.loop.doubts = nil
	return Independent(a, b) && a.loop.confirmed(0)
}

func TestNoOverlapIsMissed(t *testing.T) {
	seen := tally{}
	rapid.Check(t, func(t *rapid.T) {
		for round := range 10 {
			n, arena := drawNest(t, round == 0), make([]int, arenaSize)
			rows := n.drawRows(arena)
			a, b := n.drawAccess(arena, rows), n.drawAccess(arena, rows)
			for _, pair := range [][2]access{{a, a}, {a, b}, {b, a}, {b, b}} {
				f, g := pair[0].Footprint, pair[1].Footprint
				byF, busyF := n.touches(pair[0])
				byG, busyG := n.touches(pair[1])
				shared, carried := false, false
				for cell, ks := range byF {
					shared, carried = shared || byG[cell] != 0, carried || byG[cell] != 0 && several(ks|byG[cell])
				}
				if !several(busyF|busyG) && !shared {
					continue
				}
				if holds := independent(f, g); seen.note(fmt.Sprint("independent, listed ", n.loop.doubts != nil), holds) && carried {
					t.Fatalf("wrongly independent in %v", n)
				}
				if seen.note("disjoint", Disjoint(f, g)) && shared {
					t.Fatalf("wrongly disjoint in %v", n)
				}
			}
		}
	})
	seen.assertBoth(t, "independent, listed true", "independent, listed false", "disjoint")
}

func TestRestoreLeavesWhatTheEarlierIterationsStored(t *testing.T) {
	seen := tally{}
	rapid.Check(t, func(t *rapid.T) {
		for range 10 {
			n, arena := drawNest(t, false), make([]int, arenaSize)
			a := n.drawAccess(arena, n.drawRows(arena))
			cells, busy := n.touches(a)
			if !several(busy) || !seen.note("accepted", independent(a.Footprint, a.Footprint) && n.loop.Undo(a.Footprint)) {
				continue
			}
			store := func(lo, hi int) {
				for cell, ks := range cells {
					if ks>>lo&(1<<(hi-lo)-1) != 0 {
						*cell++
					}
				}
			}
			cut, kept := n.between(1, n.loop.trips-1), n.between(0, n.loop.trips)
			store(0, kept)
			want := slices.Clone(arena)
			for i := range arena {
				arena[i], want[i] = 2*i, want[i]+2*i
			}

			// Two tasks, of which the later may run before the earlier has saved.
			var early, late snapshot
			late.save(a.Footprint, cut, n.loop.trips)
			store(cut, n.loop.trips)
			early.save(a.Footprint, 0, cut)
			store(0, cut)
			seen.note("undone", !slices.Equal(want, arena))
			early.restore(kept)
			late.restore(kept)
			require.Equal(t, want, arena, "cut at %d and kept %d in %v", cut, kept, n)
		}
	})
	seen.assertBoth(t, "accepted", "undone")
}
