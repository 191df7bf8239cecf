// Package lib is known to its callers only by its summaries.
package lib

import (
	"cmp"
	"errors"
	"fmt"
)

// ErrOdd can be replaced by any package.
var ErrOdd = errors.New("odd")

var errRound = errors.New("round")

// Check wraps one error or returns another.
func Check(x int) error {
	switch {
	case x%2 == 1:
		return fmt.Errorf("%d: %w", x, ErrOdd)
	case x%10 == 0:
		return errRound
	}
	return nil
}

// Below counts the elements that are less than limit.
func Below[T cmp.Ordered](xs []T, limit T) (n int) {
	for _, x := range xs {
		if x < limit {
			n++
		}
	}
	return n
}

// Fill returns n copies of x.
func Fill[T any](x T, n int) []T {
	out := make([]T, n)
	for i := range out {
		out[i] = x
	}
	return out
}

// A Box holds a slice.
type Box struct{ Items []int }

// Wrap returns a new box around the same elements.
func Wrap(items []int) *Box { return &Box{items} }

// A Tree counts its visits.
type Tree struct {
	Left, Right *Tree
	visits      int
}

// Height only reads.
func (t *Tree) Height() int {
	if t == nil {
		return 0
	}
	return 1 + max(t.Left.Height(), t.Right.Height())
}

// Visit writes, but only in the other half of a mutual recursion.
func (t *Tree) Visit() int {
	if t == nil {
		return 0
	}
	return visitChildren(t.Left)
}

func visitChildren(t *Tree) int {
	if t == nil {
		return 0
	}
	t.visits++
	return t.visits + t.Left.Visit() + t.Right.Visit()
}

var drift int

// Noise now and then changes a variable that its callers cannot see.
func Noise(x int) int {
	for r := 0; r < 200; r++ {
		x = (x*31 + drift) % 100003
	}
	if x%5 == 0 {
		drift++
	}
	return x
}
