package guard

import (
	"cmp"
	"fmt"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"github.com/detpar/detpar/analysis/internal/symbolic"
	"github.com/detpar/detpar/internal/plan"
)

// Int returns a fixed integer as an int.
func (w *Writer) Int(e *symbolic.Expr) string {
	a := e.Args
	switch e.Op {
	case symbolic.Sum:
		return w.sum(e)
	case symbolic.Input, symbolic.Load:
		if w.Plain(e) && types.Identical(w.TypeOf(e), types.Typ[types.Int]) {
			return w.Value(e)
		} else if w.Plain(e) && !w.binary(e) {
			return "int(" + w.Value(e) + ")"
		}
	case symbolic.Len, symbolic.Cap:
		if w.Plain(a[0]) {
			return map[symbolic.Op]string{symbolic.Len: "len(", symbolic.Cap: "cap("}[e.Op] + w.Value(a[0]) + ")"
		}
	case symbolic.Binary:
		if e.Name == "<<" || e.Name == ">>" {
			return fmt.Sprintf("(int(%s) %s uint(%s))", w.Int(a[0]), e.Name, w.Int(a[1]))
		}
		return fmt.Sprintf("(%s %s %s)", w.factor(a[0]), e.Name, w.factor(a[1]))
	case symbolic.Trips:
		return w.define("trips", fmt.Sprintf("$rt.Trips(%s, $rt.%s, %s, %s)", w.Int(a[0]), plan.Tests[e.Name], w.Int(a[1]), w.Int(a[2])))
	}
	return w.derived(e) + ".Value()"
}

func (w *Writer) factor(e *symbolic.Expr) string {
	if n, constant := e.Constant(); e.Op == symbolic.Sum && !(constant && n >= 0) {
		return "(" + w.Int(e) + ")"
	}
	return w.Int(e)
}

// sum puts the terms of the highest degree first.
func (w *Writer) sum(e *symbolic.Expr) string {
	terms := slices.Clone(e.Terms)
	slices.SortStableFunc(terms, func(s, t symbolic.Term) int { return len(t.Factors) - len(s.Factors) })
	var b strings.Builder
	for i, t := range terms {
		if t.By < 0 {
			b.WriteByte('-')
		} else if i > 0 {
			b.WriteByte('+')
		}
		var factors []string
		if by := max(t.By, -t.By); by != 1 || len(t.Factors) == 0 {
			factors = append(factors, strconv.FormatInt(by, 10))
		}
		for _, f := range t.Factors {
			factors = append(factors, w.Int(f))
		}
		b.WriteString(strings.Join(factors, "*"))
	}
	return cmp.Or(b.String(), "0")
}

// index returns any integer as the runtime's Index.
func (w *Writer) index(e *symbolic.Expr) string {
	switch {
	case e.Fixed():
		return "$rt.Const(" + w.Int(e) + ")"
	case e.Op == symbolic.Iteration:
		return "$loop.Iteration()"
	case e.Op != symbolic.Sum:
		return w.derived(e)
	}
	l := linear(e)
	text := w.index(l.start)
	if !l.stride.Is(0) {
		text += ".Plus(" + w.Int(l.stride) + ", $loop.Iteration())"
	}
	for _, m := range l.others {
		product := w.index(m.of[0])
		for _, f := range m.of[1:] {
			product += ".Times(" + w.index(f) + ")"
		}
		text += ".Plus(" + w.Int(m.by) + ", " + product + ")"
	}
	return text
}

// ranges gives the values of the types that symbolic.Ranges does not, or that an int
// may not hold.
var ranges = map[string]string{
	"int": "-$rt.MaxInt, $rt.MaxInt", "uint": "0, $rt.MaxInt", "int64": "-$rt.Max64, $rt.Max64", "uint32": "0, (1<<32-1)&$rt.MaxInt",
}

// derived returns a variable of the runtime's.
func (w *Writer) derived(e *symbolic.Expr) string {
	a := e.Args
	switch e.Op {
	case symbolic.Input, symbolic.Load:
		return w.define("values", w.Cells(e)+".Values()")
	case symbolic.Len:
		return w.define("lengths", w.Cells(a[0])+".Lengths()")
	case symbolic.Cap:
		return w.define("capacities", w.Cells(a[0])+".Capacities()")
	case symbolic.Fit:
		limits := symbolic.Ranges[e.Name]
		return w.index(a[0]) + ".Fit(" + cmp.Or(ranges[e.Name], fmt.Sprint(limits[0], ", ", limits[1])) + ")"
	case symbolic.Binary:
		if n, _ := a[1].Constant(); e.Name == ">>" {
			return w.define("part", fmt.Sprintf("%s.Floor(%d)", w.index(a[0]), 1<<n))
		}
		return w.define("part", w.index(a[0])+map[string]string{"/": ".Quo(", "%": ".Rem("}[e.Name]+w.Int(a[1])+")")
	case symbolic.Min:
		return w.define("least", w.index(a[0])+".Min("+w.index(a[1])+")")
	case symbolic.Max:
		return w.define("most", w.index(a[0])+".Max("+w.index(a[1])+")")
	case symbolic.Either:
		return w.variant(e, "either", w.index(a[0])+".Or("+w.index(a[1])+")")
	case symbolic.Below:
		return w.variant(e, "below", "$rt.Below("+w.index(a[0])+")")
	}
	return w.variant(e, "inner", fmt.Sprintf("$rt.Inner(%s, $rt.%s, %s, %s)", w.index(a[0]), plan.Tests[e.Test().String()], w.index(a[1]), w.Int(a[2])))
}

// variant defines a variable that may differ from others with the same text.
func (w *Writer) variant(e *symbolic.Expr, name, value string) string {
	if w.variants[e.Key] == "" {
		if w.variants == nil {
			w.variants = map[string]string{}
		}
		w.variants[e.Key] = "$" + strconv.Itoa(len(w.Out.Definitions))
		w.Out.Definitions = append(w.Out.Definitions, plan.Definition{Name: name, Value: value})
	}
	return w.variants[e.Key]
}
