package affine

import (
	"maps"
	"slices"
	"strconv"
	"strings"
)

// A Poly is a polynomial with integer coefficients over Go expressions of type
// int. Its keys are sorted factors joined by sep; "" is the constant term.
// No method changes its receiver.
type Poly map[string]int64

const sep = "\x00"

// Const returns a constant polynomial.
func Const(n int64) Poly { return Poly{"": 1}.Scale(n) }

// Atom returns the polynomial that is one expression.
func Atom(text string) Poly { return Poly{text: 1} }

func factors(term string) []string {
	if term == "" {
		return nil
	}
	return strings.Split(term, sep)
}

func (p Poly) addTerm(term string, c int64) {
	if p[term] += c; p[term] == 0 {
		delete(p, term)
	}
}

// Plus returns p + q.
func (p Poly) Plus(q Poly) Poly {
	sum := Poly{}
	maps.Copy(sum, p)
	for term, c := range q {
		sum.addTerm(term, c)
	}
	return sum
}

// Minus returns p - q.
func (p Poly) Minus(q Poly) Poly { return p.Plus(q.Scale(-1)) }

// Scale returns n * p.
func (p Poly) Scale(n int64) Poly { return p.Times(Poly{"": n}) }

// Times returns p * q.
func (p Poly) Times(q Poly) Poly {
	product := Poly{}
	for s, c := range p {
		for t, d := range q {
			all := append(factors(s), factors(t)...)
			slices.Sort(all)
			product.addTerm(strings.Join(all, sep), c*d)
		}
	}
	return product
}

// Equal reports whether p and q are the same polynomial.
func (p Poly) Equal(q Poly) bool { return maps.Equal(p, q) }

// Constant returns p's value if it has no atoms.
func (p Poly) Constant() (int64, bool) { return p[""], len(p) == 0 || len(p) == 1 && p[""] != 0 }

// Printable reports whether p is short, with coefficients that fit any int.
func (p Poly) Printable() bool {
	for term, c := range p {
		if c <= -1<<31 || c >= 1<<31 || strings.Count(term, sep) > 6 {
			return false
		}
	}
	return len(p) <= 32
}

// Atoms returns the expressions in p, sorted.
func (p Poly) Atoms() []string {
	var all []string
	for term := range p {
		all = append(all, factors(term)...)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// split returns a and b such that p is a*atom + b, and atom is not in b.
func (p Poly) split(atom string) (a, b Poly) {
	a, b = Poly{}, Poly{}
	for term, c := range p {
		list := factors(term)
		if i := slices.Index(list, atom); i >= 0 {
			a[strings.Join(slices.Delete(list, i, i+1), sep)] = c
		} else {
			b[term] = c
		}
	}
	return a, b
}

// String returns p as a Go expression, highest degree first.
func (p Poly) String() string {
	terms := slices.Sorted(maps.Keys(p))
	slices.SortStableFunc(terms, func(s, t string) int { return len(factors(t)) - len(factors(s)) })
	var b strings.Builder
	for i, term := range terms {
		c, list := p[term], factors(term)
		if c < 0 {
			b.WriteByte('-')
			c = -c
		} else if i > 0 {
			b.WriteByte('+')
		}
		if c != 1 || list == nil {
			list = append([]string{strconv.FormatInt(c, 10)}, list...)
		}
		b.WriteString(strings.Join(list, "*"))
	}
	if b.Len() == 0 {
		return "0"
	}
	return b.String()
}
