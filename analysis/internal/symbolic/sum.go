package symbolic

import (
	"cmp"
	"slices"
	"strings"
)

// A Term is a multiple of a product. The constant term has no factors.
type Term struct {
	By      int64
	Factors []*Expr // in the order of their keys
}

// Sums are short, with coefficients that fit any int.
const (
	maxTerms   = 32
	maxFactors = 6
	maxBy      = 1 << 31
)

func (t Term) key() string {
	var b strings.Builder
	for _, f := range t.Factors {
		b.WriteString(f.Key + "*")
	}
	return b.String()
}

// Const returns a constant.
func Const(n int64) *Expr { return SumOf(Term{By: n}) }

// SumOf returns the sum of some terms.
func SumOf(terms ...Term) *Expr {
	terms = slices.Clone(terms)
	slices.SortStableFunc(terms, func(s, t Term) int { return cmp.Compare(s.key(), t.key()) })
	var sum []Term
	for _, t := range terms {
		if t.By <= -maxBy || t.By >= maxBy || len(t.Factors) > maxFactors {
			return nil
		}
		if n := len(sum); n > 0 && slices.EqualFunc(sum[n-1].Factors, t.Factors, Same) {
			sum[n-1].By += t.By
		} else {
			sum = append(sum, t)
		}
	}
	sum = slices.DeleteFunc(sum, func(t Term) bool { return t.By == 0 })
	switch {
	case len(sum) > maxTerms || slices.ContainsFunc(sum, func(t Term) bool { return t.By <= -maxBy || t.By >= maxBy }):
		return nil
	case len(sum) == 1 && sum[0].By == 1 && len(sum[0].Factors) == 1:
		return sum[0].Factors[0]
	}
	return build(Expr{Op: Sum, Terms: sum})
}

// AsTerms returns any integer as a sum.
func (e *Expr) AsTerms() []Term {
	if e.Op == Sum {
		return e.Terms
	}
	return []Term{{1, []*Expr{e}}}
}

// Plus returns e + f.
func (e *Expr) Plus(f *Expr) *Expr {
	if e == nil || f == nil {
		return nil
	}
	return SumOf(slices.Concat(e.AsTerms(), f.AsTerms())...)
}

// Add returns e + n.
func (e *Expr) Add(n int64) *Expr { return e.Plus(Const(n)) }

// Minus returns e - f.
func (e *Expr) Minus(f *Expr) *Expr { return e.Plus(f.Times(Const(-1))) }

// Times returns e * f.
func (e *Expr) Times(f *Expr) *Expr {
	if e == nil || f == nil {
		return nil
	}
	var terms []Term
	for _, s := range e.AsTerms() {
		for _, t := range f.AsTerms() {
			factors := slices.Concat(s.Factors, t.Factors)
			slices.SortFunc(factors, func(a, b *Expr) int { return cmp.Compare(a.Key, b.Key) })
			terms = append(terms, Term{s.By * t.By, factors})
		}
	}
	return SumOf(terms...)
}

// Constant returns the value of a constant.
func (e *Expr) Constant() (int64, bool) {
	if e == nil {
		return 0, false
	}
	rest, n := e.Offset()
	return n, rest.Op == Sum && len(rest.Terms) == 0
}

// Is reports whether e is the constant n.
func (e *Expr) Is(n int64) bool {
	value, constant := e.Constant()
	return constant && value == n
}

// Offset returns e's constant term, and the rest.
func (e *Expr) Offset() (rest *Expr, n int64) {
	if e.Op != Sum || len(e.Terms) == 0 || e.Terms[0].Factors != nil {
		return e, 0
	}
	return SumOf(e.Terms[1:]...), e.Terms[0].By
}

// split returns a and b such that e is a*x + b, and no term of b has x as a factor.
func (e *Expr) split(x *Expr) (a, b *Expr) {
	if e == nil {
		return nil, nil
	}
	var with, without []Term
	for _, t := range e.AsTerms() {
		if i := slices.IndexFunc(t.Factors, func(f *Expr) bool { return f.Key == x.Key }); i < 0 {
			without = append(without, t)
		} else if len(t.Factors) == 1 {
			with = append(with, Term{By: t.By})
		} else {
			with = append(with, Term{t.By, slices.Delete(slices.Clone(t.Factors), i, i+1)})
		}
	}
	return SumOf(with...), SumOf(without...)
}
