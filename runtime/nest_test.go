package detpar

import (
	"fmt"
	"math"
	"slices"

	"pgregory.net/rapid"
)

// A nest is a random loop body, both as indices and as what running it gives. Its
// quantities are referred to by number, and the first is the iteration.
type nest struct {
	t       *rapid.T
	loop    *Loop
	huge    bool // some constants are near overflow
	indices []Index
	text    []string
	states  [][]outcome // each is one way through the body, with an outcome for each quantity
}

// An outcome is a quantity's value, unless the code that computes it did not run.
type outcome struct {
	n   int
	ran bool
}

func drawNest(t *rapid.T, huge bool) *nest {
	n := &nest{t: t, loop: &Loop{trips: rapid.SampledFrom([]int{4, 3, 5, 2, 6, 1, 0}).Draw(t, "trips")}, huge: huge}
	n.indices, n.text = []Index{n.loop.Iteration()}, []string{fmt.Sprint("q0 = below ", n.loop.trips)}
	for k := range n.loop.trips {
		n.states = append(n.states, []outcome{{k, true}})
	}
	for range n.between(1, 7) {
		n.grow()
	}
	return n
}

func (n *nest) String() string { return fmt.Sprintf("%q", n.text) }

func (n *nest) between(lo, hi int) int { return rapid.IntRange(lo, hi).Draw(n.t, "n") }

func (n *nest) number() int {
	if n.huge && n.between(0, 3) == 0 {
		edges := []int{farthest, farthest / 2, farthest / 5, -farthest, math.MaxInt, math.MinInt, math.MaxInt / 2, math.MaxInt32}
		return rapid.SampledFrom(edges).Draw(n.t, "edge") + n.between(-2, 2)
	}
	return n.between(-4, 8)
}

// operand favours the latest quantities, so that expressions get deep.
func (n *nest) operand() int {
	if n.between(0, 4) == 4 {
		return n.constant(n.number())
	}
	last := len(n.indices) - 1
	return last - n.between(0, last)
}

// define adds a quantity. Each of its values continues a state.
func (n *nest) define(i Index, text string, values func(state []outcome) []int) int {
	const most = 150
	var states [][]outcome
	for _, s := range n.states {
		all := values(s)
		if len(all) == 0 {
			states = append(states, append(s, outcome{}))
		} else if len(n.states) > most {
			all = all[len(states)%len(all):][:1]
		}
		for _, x := range all {
			states = append(states, append(slices.Clip(s), outcome{x, true}))
		}
	}
	n.text = append(n.text, fmt.Sprintf("q%d = %s", len(n.indices), text))
	n.states, n.indices = states, append(n.indices, i)
	return len(n.indices) - 1
}

// compute adds a quantity that needs both operands.
func (n *nest) compute(i Index, text string, a, b int, values func(x, y int) []int) int {
	return n.define(i, fmt.Sprintf("%s of q%d, q%d", text, a, b), func(s []outcome) []int {
		if !s[a].ran || !s[b].ran {
			return nil
		}
		return values(s[a].n, s[b].n)
	})
}

func (n *nest) constant(c int) int {
	return n.define(Const(c), fmt.Sprint(c), func([]outcome) []int { return []int{c} })
}

func (n *nest) plus(a, by, b int) int {
	return n.compute(n.indices[a].Plus(by, n.indices[b]), fmt.Sprint("plus ", by), a, b, func(x, y int) []int { return []int{x + by*y} })
}

func (n *nest) lesser(a, b int) int {
	return n.compute(n.indices[a].Min(n.indices[b]), "min", a, b, func(x, y int) []int { return []int{min(x, y)} })
}

// counter adds the variable of an inner loop. Of a long one, only the ends are run.
func (n *nest) counter(start int, test Test, limit, step int) int {
	i := Inner(n.indices[start], test, n.indices[limit], step)
	number := n.compute(i, fmt.Sprint("inner ", test, step), start, limit, func(first, end int) (all []int) {
		for x := first; []bool{x < end, x <= end, x > end, x >= end, x != end}[test]; x += step {
			if len(all) == 6 {
				if !i.wild {
					all = append(all, Trips(first, test, end, step)-1)
				}
				break
			}
			all = append(all, len(all))
		}
		return all
	})
	return n.plus(start, step, number)
}

// load adds an element of a table, which may hold duplicates and be too short.
func (n *nest) load(at int) int {
	table := make([]int, n.between(0, 8))
	for i := range table {
		table[i] = n.number()
	}
	switch n.between(0, 2) {
	case 0:
		table = rapid.Permutation([]int{0, 1, 2, 3, 4, 5, 6}).Draw(n.t, "permutation")
	case 1:
		slices.Sort(table)
	}
	return n.lookUp(table, at)
}

func (n *nest) lookUp(table []int, at int) int {
	return n.compute(n.loop.At(table, n.indices[at]).Values(), fmt.Sprint(table), at, at, func(x, _ int) []int {
		if x < 0 || x >= len(table) {
			return nil
		}
		return table[x : x+1]
	})
}

func (n *nest) grow() {
	a, b := n.operand(), n.operand()
	i, j, by := n.indices[a], n.indices[b], max(1, n.number())
	simple := func(i Index, text string, value func(x, y int) int) {
		n.compute(i, text, a, b, func(x, y int) []int { return []int{value(x, y)} })
	}
	switch rapid.SampledFrom([]string{
		"inner", "plus", "or", "min", "load", "below", "tile", "sparse", "max", "floor", "quo", "rem", "times", "fit",
	}).Draw(n.t, "operation") {
	case "inner":
		n.counter(a, Test(n.between(0, 4)), b, rapid.SampledFrom([]int{1, -1, 2, -2, 3, 0, by}).Draw(n.t, "step"))
	case "plus":
		n.plus(a, n.number(), b)
	case "or":
		n.define(i.Or(j), fmt.Sprintf("q%d or q%d", a, b), func(s []outcome) (all []int) {
			for _, o := range []outcome{s[a], s[b]} {
				if o.ran {
					all = append(all, o.n)
				}
			}
			return all
		})
	case "min":
		n.lesser(a, b)
	case "load":
		n.load(a)
	case "below":
		n.compute(Below(i), "below", a, a, func(x, _ int) []int {
			return slices.DeleteFunc([]int{0, 1, x / 2, x - 1}, func(y int) bool { return y < 0 || y >= x })
		})
	case "tile":
		start := n.plus(n.constant(0), by, a)
		n.counter(start, Less, n.lesser(n.plus(start, 1, n.constant(by)), b), 1)
	case "sparse":
		starts := make([]int, 8)
		for r := range starts[1:] {
			starts[r+1] = starts[r] + n.between(-1, 3)
		}
		n.counter(n.lookUp(starts, a), Less, n.lookUp(starts, n.plus(a, 1, n.constant(1))), 1)
	case "max":
		simple(i.Max(j), "max", func(x, y int) int { return max(x, y) })
	case "floor":
		shift := n.between(0, 3)
		simple(i.Floor(1<<shift), fmt.Sprint(">>", shift), func(x, _ int) int { return x >> shift })
	case "quo":
		simple(i.Quo(by), fmt.Sprint("/", by), func(x, _ int) int { return x / by })
	case "rem":
		simple(i.Rem(by), fmt.Sprint("%", by), func(x, _ int) int { return x % by })
	case "times":
		simple(i.Times(j), "times", func(x, y int) int { return x * y })
	case "fit":
		simple(i.Fit(0, math.MaxUint8), "uint8", func(x, _ int) int { return int(uint8(x)) })
	}
}
