package extents

import (
	"cmp"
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

func number(n int64) form { return form{}.plus(n, form{one: 1}) }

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

// Past these, a proof is given up.
const (
	maxPivots      = 400
	maxCoefficient = 1 << 30
)

// implies reports whether some facts rule out that a goal is negative. By Farkas's lemma they
// do if multiples of them, and of the goal's opposite, add up to -1. The first phase of the
// simplex method looks for those, in integers so that nothing is rounded.
func implies(facts []form, goal form) bool {
	rows := tabulate(append(slices.Clip(facts), number(-1).minus(goal)))
	width, basis := len(rows[0])-1, make([]int, len(rows))
	shortfall := make([]int64, width+1)
	for i, r := range rows {
		basis[i] = i - len(rows) // an artificial column, which is not stored
		for j, n := range r {
			shortfall[j] += n
		}
	}
	for range maxPivots {
		column := slices.IndexFunc(shortfall[:width], func(n int64) bool { return n > 0 })
		if shortfall[width] == 0 || column < 0 {
			return shortfall[width] == 0
		}
		pivot := tightest(rows, basis, column)
		for i, r := range append(rows, shortfall) {
			if i != pivot && (pivot < 0 || !reduce(r, rows[pivot], column)) {
				return false
			}
		}
		basis[pivot] = column
	}
	return false
}

// tabulate returns an equation for each atom, with a column for each fact and then the total.
func tabulate(facts []form) (rows [][]int64) {
	atoms := []atom{one}
	for _, f := range facts {
		atoms = slices.AppendSeq(atoms, maps.Keys(f))
	}
	slices.Sort(atoms)
	for _, a := range slices.Compact(atoms) {
		r := make([]int64, len(facts)+1)
		for i, f := range facts {
			if r[i] = f[a]; a == one {
				r[i], r[len(facts)] = -f[a], 1
			}
		}
		rows = append(rows, r)
	}
	return slices.Clip(rows)
}

// tightest returns the row that limits a column first, or -1. Ties go by Bland's rule.
func tightest(rows [][]int64, basis []int, column int) int {
	best, total := -1, len(rows[0])-1
	for i, r := range rows {
		if r[column] <= 0 {
			continue
		}
		if best < 0 || cmp.Or(cmp.Compare(r[total]*rows[best][column], rows[best][total]*r[column]), basis[i]-basis[best]) < 0 {
			best = i
		}
	}
	return best
}

// reduce clears a column of r with a pivot row, and reports whether both are of a safe size.
func reduce(r, pivot []int64, column int) bool {
	up, down, divisor := pivot[column], r[column], int64(0)
	for j := 0; down != 0 && j < len(r); j++ {
		if max(r[j], -r[j], pivot[j], -pivot[j]) > maxCoefficient {
			return false
		}
		if r[j] = r[j]*up - pivot[j]*down; divisor != 1 {
			divisor = gcd(divisor, r[j])
		}
	}
	for j := 0; divisor > 1 && j < len(r); j++ {
		r[j] /= divisor
	}
	return max(slices.Max(r), -slices.Min(r)) <= maxCoefficient
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}
