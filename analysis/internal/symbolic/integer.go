package symbolic

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// Ranges gives the values of the types that are narrower than int may be.
var Ranges = map[string][2]int64{
	"int8": {-1 << 7, 1<<7 - 1}, "int16": {-1 << 15, 1<<15 - 1}, "int32": {-1 << 31, 1<<31 - 1},
	"uint8": {0, 1<<8 - 1}, "uint16": {0, 1<<16 - 1}, "uint32": {0, 1<<32 - 1},
}

func (e *Expr) fit(kind string) *Expr {
	limits, narrow := Ranges[kind]
	switch n, constant := e.Constant(); {
	case constant && narrow && (n < limits[0] || n > limits[1]), constant && kind == "uint" && n < 0:
		return nil
	case constant, e != nil && e.Op == Fit && e.Name == kind, kind == "uint" && e != nil && e.Op == Len:
		return e
	}
	return node(Fit, kind, e)
}

func kindName(t types.Type) string { return types.Typ[flow.IntKind(types.Default(t)).Kind()].Name() }

// ordered makes a value that is congruent to an integer of type t equal to it.
func (e *Expr) ordered(t types.Type) *Expr {
	switch kindName(t) {
	case "uint32", "uint", "uintptr":
		return e.fit("uint")
	case "uint64":
		return e.fit("uint").fit("int64")
	case "int64":
		return e.fit("int64")
	}
	return e
}

// widened returns v as used in block b, congruent to it as an int whatever its type.
func (f *Frame) widened(v ssa.Value, b *ssa.BasicBlock) *Expr {
	e := f.use(v, "", b)
	if flow.IntKind(v.Type()) == nil || flow.Wide(v.Type()) {
		return e
	}
	switch v := v.(type) {
	case *ssa.BinOp, *ssa.Convert, *ssa.ChangeType, *ssa.Phi:
	case *ssa.UnOp:
		if v.Op == token.MUL {
			return e
		}
	default:
		return e // it was widened where it was stored, passed or returned
	}
	if !f.inside(v) {
		return e
	}
	return e.fit(kindName(v.Type()))
}

// ordered returns the true value of an integer.
func (f *Frame) ordered(v ssa.Value, b *ssa.BasicBlock) *Expr {
	if flow.IntKind(v.Type()) == nil {
		return nil
	}
	return f.widened(v, b).ordered(v.Type())
}

func binary(op string, x, y *Expr) *Expr {
	a, fixedX := x.Constant()
	b, fixedY := y.Constant()
	switch {
	case fixedY && (b == 0 && (op == "/" || op == "%") || op == ">>" && (b < 0 || b > 30)):
		return nil
	case !fixedX || !fixedY:
		return node(Binary, op, x, y)
	case op == "/":
		return Const(a / b)
	case op == "%":
		return Const(a % b)
	case op == ">>":
		return Const(a >> b)
	case op == "&":
		return Const(a & b)
	case op == "&^":
		return Const(a &^ b)
	}
	return nil
}

func (f *Frame) arithmetic(op *ssa.BinOp) *Expr {
	b := op.Block()
	if flow.IntKind(op.Type()) == nil {
		return nil
	}
	switch op.Op {
	case token.ADD:
		return f.use(op.X, "", b).Plus(f.use(op.Y, "", b))
	case token.SUB:
		return f.use(op.X, "", b).Minus(f.use(op.Y, "", b))
	case token.MUL:
		return f.use(op.X, "", b).Times(f.use(op.Y, "", b))
	case token.SHL:
		by := f.ordered(op.Y, b)
		if n, ok := by.Constant(); ok && n >= 0 && n < 31 {
			return f.use(op.X, "", b).Times(Const(1 << n))
		} else if !ok && by.Fixed() && kindName(op.Type()) == "int" {
			return f.use(op.X, "", b).Times(node(Binary, "<<", Const(1), by))
		}
	case token.QUO, token.SHR:
		return binary(op.Op.String(), f.ordered(op.X, b), f.ordered(op.Y, b))
	case token.REM:
		x, y := f.ordered(op.X, b), f.ordered(op.Y, b)
		if flow.Unsigned(op.Type()) && !x.Fixed() {
			return node(Below, f.Name(op), y)
		}
		return binary("%", x, y)
	case token.AND, token.AND_NOT:
		x, y := f.use(op.X, "", b), f.use(op.Y, "", b)
		if mask, ok := y.Constant(); ok && mask >= 0 && op.Op == token.AND && !x.Fixed() {
			return node(Below, f.Name(op), y.Add(1))
		} else if x.Fixed() && y.Fixed() {
			return binary(op.Op.String(), x, y)
		}
	}
	return nil
}

var tests = map[string]token.Token{"<": token.LSS, "<=": token.LEQ, ">": token.GTR, ">=": token.GEQ, "!=": token.NEQ}

func trips(start *Expr, test string, limit, step *Expr) *Expr {
	if start.Is(0) && step.Is(1) && test == "<" && limit != nil && limit.Op == Len {
		return limit
	}
	span, fixedSpan := limit.Minus(start).Constant()
	by, fixedStep := step.Constant()
	if !fixedSpan || !fixedStep || !start.Fixed() || test == "!=" {
		return node(Trips, test, start, limit, step)
	}
	if _, constant := start.Constant(); !constant {
		return node(Trips, test, start, limit, step) // the limit may have wrapped
	}
	if test[0] == '>' {
		span, by = -span, -by
	}
	if len(test) == 2 {
		span++
	}
	if by <= 0 {
		return nil
	}
	return Const((max(span, 0) + by - 1) / by)
}

// Test returns the comparison that keeps the loop of a Counter or Trips going.
func (e *Expr) Test() token.Token {
	if e.Op == Counter {
		return token.Token(e.N)
	}
	return tests[e.Name]
}

// tally returns the Trips of a Counter.
func (e *Expr) tally() *Expr { return trips(e.Args[0], e.Test().String(), e.Args[1], e.Args[2]) }
