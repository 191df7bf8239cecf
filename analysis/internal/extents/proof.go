package extents

import (
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
)

// A Shape is the elements of a slice that may be touched.
type Shape int

// From the loosest.
const (
	Capacity Shape = iota
	Length
	Range // from the parameter Lo up to Hi
)

// A Proof is the shape of each slice parameter, by number, and what that depends on.
type Proof struct {
	Shapes map[int]Shape

	Lo, Hi    int  // if Ranged. They must be from 0 and from -1 up to MaxIndex
	Inclusive bool // of Hi
	Ranged    bool

	Bounded bool     // no slice may be longer than MaxIndex
	Longer  [][2]int // the first must be at least as long as the second
}

// Past these, nothing is guessed.
const (
	maxIntegers = 4
	maxSlices   = 3
)

// Of returns the tightest proof that it finds for the parameters that fn writes.
func Of(fx *effects.Package, fn *ssa.Function, written []int) *Proof {
	plain := &Proof{Shapes: map[int]Shape{}}
	var ints []int
	for i, param := range fn.Params {
		if flow.IsSlice(param.Type()) {
			if plain.Shapes[i] = Capacity; (container{fx, map[ssa.Value]bool{}}).holds(param) {
				plain.Shapes[i] = Length
			}
		} else if types.Identical(param.Type(), types.Typ[types.Int]) {
			ints = append(ints, i)
		}
	}
	if len(plain.Shapes) > maxSlices {
		return plain
	}
	for i, lo := range ints[:min(len(ints), maxIntegers)] {
		for _, hi := range ints[i+1 : min(len(ints), maxIntegers)] {
			for _, inclusive := range []bool{false, true} {
				if guess := (&Proof{Lo: lo, Hi: hi, Inclusive: inclusive, Ranged: true}); guess.settle(fx, fn, plain, Range, written) {
					return guess
				}
			}
		}
	}
	if !slices.ContainsFunc(plain.params(), func(i int) bool { return plain.Shapes[i] == Capacity }) {
		return plain
	}
	for _, longer := range orderings(plain.params()) {
		if guess := (&Proof{Longer: longer}); guess.settle(fx, fn, plain, Length, written) {
			return guess
		}
	}
	return plain
}

func (p *Proof) params() []int { return slices.Sorted(maps.Keys(p.Shapes)) }

// orderings lists what might be required of the lengths, the least first.
func orderings(params []int) (list [][][2]int) {
	list = append(list, nil)
	var equal [][2]int
	for _, shortest := range params {
		var pairs [][2]int
		for _, other := range params {
			if other != shortest {
				pairs = append(pairs, [2]int{other, shortest})
			}
		}
		if equal = append(equal, pairs...); pairs != nil {
			list = append(list, pairs)
		}
	}
	if equal != nil {
		list = append(list, equal)
	}
	return list
}

// settle gives each parameter a shape, and loosens those that fail. It reports whether the
// written ones keep theirs.
func (p *Proof) settle(fx *effects.Package, fn *ssa.Function, like *Proof, shape Shape, written []int) bool {
	p.Shapes, p.Bounded = map[int]Shape{}, true
	for i := range like.Shapes {
		p.Shapes[i] = shape
	}
	for {
		failed := check(fx, fn, p)
		if len(failed) == 0 {
			return true
		}
		for i := range failed {
			if p.Shapes[i]--; slices.Contains(written, i) {
				return false
			}
		}
	}
}
