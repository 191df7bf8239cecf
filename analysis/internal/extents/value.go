package extents

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// maxFactor is the largest constant that is followed. None that depends on the size of a
// word is worth following, and those are left out.
const maxFactor = 1 << 10

func isInt(t types.Type) bool {
	kind := flow.IntKind(t)
	return kind != nil && (kind.Kind() == types.Int || kind.Kind() == types.Uint)
}

func (c *checker) fresh() form {
	c.atoms++
	return form{c.atoms: 1}
}

func (c *checker) constant(v ssa.Value) (int64, bool) {
	n, ok := flow.IntConst(v)
	return n, ok && max(n, -n) <= maxFactor && !c.fx.Varies(n)
}

// value returns an integer, or a slice's length. Anything else is an atom that no fact names.
func (c *checker) value(f *frame, v ssa.Value) form {
	if n, ok := c.constant(v); ok {
		return number(n)
	}
	if k, ok := v.(*ssa.Const); ok && flow.IsSlice(k.Type()) {
		return number(0)
	}
	if f.values[v] == nil {
		f.values[v] = c.fresh()
	}
	return f.values[v]
}

func (c *checker) values(f *frame, list []ssa.Value) (forms []form) {
	for _, v := range list {
		forms = append(forms, c.value(f, v))
	}
	return forms
}

// fits reports whether a type is sure to hold a value.
func (c *checker) fits(s state, x form, t types.Type) bool {
	least := form{limit: -8}
	if flow.Unsigned(t) {
		least = number(0)
	}
	return c.proves(s, x.minus(least), form{limit: 8, one: -1}.minus(x))
}

func (c *checker) convert(f *frame, in *ssa.Convert, s state) {
	if isInt(in.Type()) && isInt(in.X.Type()) && c.fits(s, c.value(f, in.X), in.Type()) {
		f.values[in] = c.value(f, in.X)
	}
}

func (c *checker) operate(f *frame, in *ssa.BinOp, s state) state {
	if !isInt(in.Type()) {
		return s
	}
	x, y := c.value(f, in.X), c.value(f, in.Y)
	m, leftConstant := c.constant(in.X)
	n, rightConstant := c.constant(in.Y)
	var exact form
	switch {
	case in.Op == token.ADD:
		exact = x.plus(1, y)
	case in.Op == token.SUB:
		exact = x.minus(y)
	case in.Op == token.MUL && rightConstant:
		exact = form{}.plus(n, x)
	case in.Op == token.MUL && leftConstant:
		exact = form{}.plus(m, y)
	case in.Op == token.QUO && rightConstant && n > 0:
		return c.divide(s, x, n, c.value(f, in))
	case in.Op == token.SHR && rightConstant && n >= 0 && n <= 10:
		return c.divide(s, x, 1<<n, c.value(f, in))
	}
	if exact != nil && c.fits(s, exact, in.Type()) {
		f.values[in] = exact
	}
	return s
}

func (c *checker) divide(s state, x form, n int64, quotient form) state {
	if !c.proves(s, x) {
		return s
	}
	rest := x.plus(-n, quotient)
	return s.given(rest, number(n-1).minus(rest))
}

// branch returns what holds on the way from one block to the next.
func (c *checker) branch(f *frame, from, to *ssa.BasicBlock) []form {
	test := flow.Comparison(from)
	if test == nil || from.Succs[0] == from.Succs[1] || !isInt(test.X.Type()) {
		return nil
	}
	op, difference := test.Op, c.value(f, test.X).minus(c.value(f, test.Y))
	if to == from.Succs[1] {
		op = flow.Negation[op]
	}
	switch op {
	case token.LSS:
		return []form{number(-1).minus(difference)}
	case token.LEQ:
		return []form{form{}.minus(difference)}
	case token.GTR:
		return []form{difference.add(-1)}
	case token.GEQ:
		return []form{difference}
	case token.EQL:
		return []form{difference, form{}.minus(difference)}
	}
	return nil
}
