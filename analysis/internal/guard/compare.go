package guard

import (
	"slices"

	"github.com/detpar/detpar/analysis/internal/symbolic"
)

// moves reports whether the iteration shifts an index, and does not just bound it.
func moves(e *symbolic.Expr) bool {
	return e.Op == symbolic.Iteration || e.Op != symbolic.Counter && e.Op != symbolic.Below && slices.ContainsFunc(e.Parts(), moves)
}

// Moves reports whether different iterations may well have different addresses.
func Moves(addr *symbolic.Expr) bool { return addr != nil && moves(addr) }

// Scatters reports whether an address moves, but not by even steps, so that iterations
// may well meet.
func Scatters(addr *symbolic.Expr) bool {
	return !slices.ContainsFunc(spine(addr), func(e *symbolic.Expr) bool { return e.Op == symbolic.Elem && !linear(e.Args[1]).stride.Is(0) })
}

// Slice returns the one slice or array that holds all of an address's values, or nil.
func Slice(addr *symbolic.Expr) *symbolic.Expr {
	for addr.Op == symbolic.Field {
		addr = addr.Args[0]
	}
	if addr.Op != symbolic.Elem || !addr.Args[0].Fixed() {
		return nil
	}
	return addr.Args[0]
}

// IndexIn returns the index of the element of a slice or array that holds an address, or nil.
func IndexIn(addr, array *symbolic.Expr) *symbolic.Expr {
	for _, e := range spine(addr) {
		if e.Op == symbolic.Elem && e.Args[0].Equal(array) {
			return e.Args[1]
		}
	}
	return nil
}

// A line is an index as start + stride*k, plus multiples of other variables.
type line struct {
	start, stride *symbolic.Expr
	others        []multiple
}

type multiple struct {
	by *symbolic.Expr
	of []*symbolic.Expr // their product
}

func linear(e *symbolic.Expr) line {
	l := line{start: symbolic.Const(0), stride: symbolic.Const(0)}
	for _, t := range e.AsTerms() {
		var fixed, varying []*symbolic.Expr
		for _, f := range t.Factors {
			if f.Fixed() {
				fixed = append(fixed, f)
			} else {
				varying = append(varying, f)
			}
		}
		by := symbolic.SumOf(symbolic.Term{By: t.By, Factors: fixed})
		switch i := slices.IndexFunc(l.others, func(m multiple) bool { return slices.EqualFunc(m.of, varying, symbolic.Same) }); {
		case varying == nil:
			l.start = l.start.Plus(by)
		case len(varying) == 1 && varying[0].Op == symbolic.Iteration:
			l.stride = l.stride.Plus(by)
		case i >= 0:
			l.others[i].by = l.others[i].by.Plus(by)
		default:
			l.others = append(l.others, multiple{by, varying})
		}
	}
	return l
}

// A Verdict says whether different iterations share memory.
type Verdict int

// The verdicts. Unsure is left to a guard.
const (
	Unsure Verdict = iota
	Apart
	Shared
)

// compare decides what it can about two places. Only Apart is a proof; Shared is given
// where a guard would be all but sure to fail.
func compare(a, b *symbolic.Expr) Verdict {
	x, y := spine(a), spine(b)
	if !symbolic.Same(x[0], y[0]) {
		return Unsure
	}
	pointer := func(e *symbolic.Expr) bool { return e.Op == symbolic.Load || e.Op == symbolic.Unbox }
	verdict, oneArray := Shared, true
	for i := 1; i < min(len(x), len(y)); i++ {
		last := !slices.ContainsFunc(x[i:], pointer) && !slices.ContainsFunc(y[i:], pointer)
		switch {
		case x[i].Op != y[i].Op || x[i].Name != y[i].Name:
			if last && oneArray {
				return Apart
			}
			return Unsure
		case pointer(x[i]):
			oneArray = oneArray && x[i].Fixed() && symbolic.Same(x[i], y[i])
		case x[i].Op == symbolic.Elem:
			switch v := compareIndices(x[i].Args[1], y[i].Args[1]); {
			case v == Apart && last && oneArray:
				return Apart
			case v != Shared:
				verdict = Unsure
			}
		}
	}
	if rest := slices.Concat(x[min(len(x), len(y)):], y[min(len(x), len(y)):]); slices.ContainsFunc(rest, pointer) {
		return Unsure
	}
	return verdict
}

// nearby is how many iterations back a dependence is looked for.
const nearby = 4

func compareIndices(i, j *symbolic.Expr) Verdict {
	if i.Op == symbolic.Unknown || j.Op == symbolic.Unknown {
		return Shared
	}
	a, b := linear(i), linear(j)
	gap, others := a.start.Minus(b.start), slices.Concat(a.others, b.others)
	by, fixedGap := gap.Constant()
	stride, fixedStride := a.stride.Constant()
	switch {
	case gap == nil:
		return Unsure
	case !moves(i) && !moves(j) && others != nil:
		if fixedGap {
			return Shared
		}
		return Unsure
	case !moves(i) || !moves(j):
		// One runs over the slice in which the other picks an element.
		if fixedGap && (!moves(i) && a.others != nil || !moves(j) && b.others != nil) {
			return Shared
		}
	}
	if !symbolic.Same(a.stride, b.stride) || slices.ContainsFunc(others, func(m multiple) bool { return slices.ContainsFunc(m.of, moves) }) {
		return Unsure
	}
	if fixedStride && fixedGap && others == nil {
		if by == 0 && stride != 0 || by != 0 && (stride == 0 || by%stride != 0) {
			return Apart
		}
		return Shared
	}
	for m := int64(-nearby); m <= nearby; m++ {
		rest := gap.Minus(a.stride.Times(symbolic.Const(m)))
		madeUp := func(o multiple) bool { return rest.Plus(o.by).Is(0) || rest.Minus(o.by).Is(0) }
		if m != 0 && (rest.Is(0) || (!fixedStride || m*m == 1 && stride*stride == 1) && slices.ContainsFunc(others, madeUp)) {
			return Shared
		}
	}
	return Unsure
}
