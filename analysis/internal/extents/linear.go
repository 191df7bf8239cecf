package extents

import (
	"fmt"
	"maps"
	"slices"
)

// An atom is an unknown integer. Atom 0 is the constant 1.
type atom int

const (
	one atom = iota
	// limit is the runtime's MaxIndex plus one, so an int is from -8*limit to 8*limit-1.
	limit
	firstAtom
)

// A form is a sum of multiples of atoms. As a fact or a goal, it is at least 0.
type form map[atom]int64

func number(n int64) form { return form{one: n} }

// plus returns f + k*g.
func (f form) plus(k int64, g form) form {
	sum := form{}
	maps.Copy(sum, f)
	for a, n := range g {
		if sum[a] += k * n; sum[a] == 0 {
			delete(sum, a)
		}
	}
	return sum
}

func (f form) minus(g form) form { return f.plus(-1, g) }
func (f form) add(n int64) form  { return f.plus(n, number(1)) }

// Larger systems are given up on.
const (
	maxRows        = 600
	maxCoefficient = 1 << 28
)

// A row is a fact with a column for each atom in use. Column 0 is the constant.
type row []int64

// implies reports whether some facts rule out that a goal is negative. It eliminates one
// atom at a time, in the manner of Fourier and Motzkin.
func implies(facts []form, goal form) bool {
	rows := tabulate(append(slices.Clip(facts), number(-1).minus(goal)))
	for {
		var contradiction bool
		if rows, contradiction = tidy(rows); contradiction {
			return true
		}
		if len(rows) == 0 || len(rows) > maxRows {
			return false
		}
		rows = eliminate(rows, cheapest(rows))
	}
}

func tabulate(facts []form) (rows []row) {
	atoms := []atom{one}
	for _, f := range facts {
		atoms = slices.AppendSeq(atoms, maps.Keys(f))
	}
	slices.Sort(atoms)
	atoms = slices.Compact(atoms)
	for _, f := range facts {
		r := make(row, len(atoms))
		for a, n := range f {
			i, _ := slices.BinarySearch(atoms, a)
			r[i] = n
		}
		rows = append(rows, r)
	}
	return rows
}

// tidy rounds each row to integers, and keeps the strongest of those that are alike.
func tidy(rows []row) (kept []row, contradiction bool) {
	at := map[string]int{}
	var key []byte
	for _, r := range rows {
		var divisor int64
		for _, n := range r[1:] {
			divisor = gcd(divisor, n)
		}
		if divisor == 0 && r[0] < 0 {
			return nil, true
		} else if divisor == 0 || max(slices.Max(r), -slices.Min(r)) > maxCoefficient {
			continue
		}
		key, r[0] = key[:0], r[0]-(r[0]%divisor+divisor)%divisor
		for i := range r {
			if r[i] /= divisor; i > 0 && r[i] != 0 {
				key = fmt.Append(key, i, r[i], " ")
			}
		}
		if i, seen := at[string(key)]; seen {
			kept[i][0] = min(kept[i][0], r[0])
		} else {
			at[string(key)], kept = len(kept), append(kept, r)
		}
	}
	return kept, false
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

// cheapest returns the column whose elimination adds the fewest rows.
func cheapest(rows []row) (best int) {
	least := 0
	for column := 1; column < len(rows[0]); column++ {
		up, down := 0, 0
		for _, r := range rows {
			if r[column] > 0 {
				up++
			} else if r[column] < 0 {
				down++
			}
		}
		if growth := up*down - up - down; up+down > 0 && (best == 0 || growth < least) {
			best, least = column, growth
		}
	}
	return best
}

func eliminate(rows []row, column int) (out []row) {
	for _, r := range rows {
		if r[column] == 0 {
			out = append(out, r)
		}
		for _, s := range rows {
			if r[column] <= 0 || s[column] >= 0 {
				continue
			}
			sum := make(row, len(r))
			for i := range sum {
				sum[i] = r[i]*-s[column] + s[i]*r[column]
			}
			out = append(out, sum)
		}
	}
	return out
}
