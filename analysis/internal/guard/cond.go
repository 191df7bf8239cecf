package guard

import (
	"fmt"
	"go/token"
	"go/types"
	"strings"

	"github.com/detpar/detpar/analysis/internal/symbolic"
)

// Holds returns a test of a condition.
func (w *Writer) Holds(c symbolic.Cond) string {
	if !w.Plain(c.Flag) || !w.binary(c.Flag) {
		return fmt.Sprintf("%s %s %d", w.Int(c.Flag), c.Test, c.N)
	}
	return w.spell(c, w.Value(c.Flag))
}

// LabelCond is Label for a condition.
func (s *Scope) LabelCond(c symbolic.Cond) string { return s.spell(c, s.label(c.Flag)) }

func (s *Scope) spell(c symbolic.Cond, flag string) string {
	switch basic, boolean := s.TypeOf(c.Flag).Underlying().(*types.Basic); {
	case !s.binary(c.Flag):
		return fmt.Sprintf("%s %s %d", flag, c.Test, c.N)
	case !boolean:
		return fmt.Sprintf("%s %s nil", flag, c.Test)
	case !types.Identical(basic, s.TypeOf(c.Flag)):
		flag = "bool(" + flag + ")"
	}
	if (c.Test == token.EQL) == (c.N == 0) {
		return "!" + flag
	}
	return flag
}

// Checks returns tests that together make the checks.
func (w *Writer) Checks(list []symbolic.Check) (tests []string) {
	var natural []string
	for _, c := range list {
		switch v := c.Value; {
		case c.NonZero && v.Leaf() && v.Fixed():
			tests = append(tests, w.Holds(symbolic.Cond{Flag: v, Test: token.NEQ}))
		case c.NonZero && v.Fixed():
			tests = append(tests, w.Int(v)+" != 0")
		case c.NonZero:
			natural = append(natural, w.index(v.Add(-1)))
		default:
			natural = append(natural, w.index(v))
		}
	}
	if natural != nil {
		tests = append(tests, "$rt.NonNegative(\n"+strings.Join(natural, ",\n")+",\n)")
	}
	return tests
}
