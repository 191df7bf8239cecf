package main

import (
	"slices"
	"strconv"
	"time"
)

// kernel returns the sides that run a kernel as written and as rewritten.
func (l *lab) kernel(name string, numbers ...int) (original, rewritten side, err error) {
	if l.rewritten == nil {
		if l.original, err = l.build("go", "kernels", "original"); err == nil {
			l.rewritten, err = l.build(l.tool(), "kernels", "rewritten")
		}
	}
	args := []string{name}
	for _, n := range numbers {
		args = append(args, strconv.Itoa(n))
	}
	return side{program: l.original, args: args}, side{program: l.rewritten, args: args}, err
}

// speedUp times a kernel as written and as rewritten.
func (l *lab) speedUp(name string, numbers ...int) (before, after reading, err error) {
	original, rewritten, err := l.kernel(name, numbers...)
	if err != nil {
		return before, after, err
	}
	got, err := l.compare(original, rewritten)
	if err != nil {
		return before, after, err
	}
	return got[0], got[1], nil
}

// sized returns the first argument with which a kernel takes a given time for each of its
// repetitions, which are the second. So the tables mean the same on any machine.
func (l *lab) sized(name string, each time.Duration, rest ...int) (int, error) {
	const trial = 10 * time.Millisecond
	times := int(max(trial/each, 2))
	size := int(max(each/100, 1))
	for range 3 {
		original, _, err := l.kernel(name, append([]int{size, times}, rest...)...)
		if err != nil {
			return 0, err
		}
		var took []float64
		for round := range min(l.runs, mostLayouts) {
			_, r, err := l.once(original, round)
			if err != nil {
				return 0, err
			}
			took = append(took, r.Wall/float64(times))
		}
		size = max(int(0.5+float64(size)*float64(each)/slices.Min(took)), 1)
	}
	return size, nil
}
