package machine

import (
	"go/token"
	"go/types"
)

// Numbers are held in 64 bits, sign-extended if their type is signed.

func boolean(b bool) Value {
	if b {
		return Value{N: 1}
	}
	return Value{}
}

func isUnsigned(t types.Type) bool {
	b, ok := t.Underlying().(*types.Basic)
	if !ok || b.Info()&types.IsInteger == 0 {
		panic(unsupported("arithmetic on " + t.String()))
	}
	return b.Info()&types.IsUnsigned != 0
}

// wrapper returns the function that cuts a number down to an integer type.
func wrapper(t types.Type) func(uint64) Value {
	unsigned, spare := isUnsigned(t), 64-8*types.SizesFor("gc", "amd64").Sizeof(t)
	if unsigned {
		return func(n uint64) Value { return Value{N: n << spare >> spare} }
	}
	return func(n uint64) Value { return Value{N: uint64(int64(n) << spare >> spare)} }
}

func unaryOp(op token.Token, t types.Type) func(Value) Value {
	if op == token.NOT {
		return func(x Value) Value { return boolean(x.N == 0) }
	}
	switch wrap := wrapper(t); op {
	case token.SUB:
		return func(x Value) Value { return wrap(-x.N) }
	case token.XOR:
		return func(x Value) Value { return wrap(^x.N) }
	}
	panic(unsupported("the operator " + op.String()))
}

func binaryOp(op token.Token, t types.Type) func(x, y Value) Value {
	switch op {
	case token.EQL:
		return func(x, y Value) Value { return boolean(x == y) }
	case token.NEQ:
		return func(x, y Value) Value { return boolean(x != y) }
	}
	wrap, bias := wrapper(t), uint64(1)<<63 // which turns signed order into unsigned
	if isUnsigned(t) {
		bias = 0
	}
	switch op {
	case token.LSS:
		return func(x, y Value) Value { return boolean(x.N+bias < y.N+bias) }
	case token.LEQ:
		return func(x, y Value) Value { return boolean(x.N+bias <= y.N+bias) }
	case token.GTR:
		return func(x, y Value) Value { return boolean(x.N+bias > y.N+bias) }
	case token.GEQ:
		return func(x, y Value) Value { return boolean(x.N+bias >= y.N+bias) }
	case token.ADD:
		return func(x, y Value) Value { return wrap(x.N + y.N) }
	case token.SUB:
		return func(x, y Value) Value { return wrap(x.N - y.N) }
	case token.MUL:
		return func(x, y Value) Value { return wrap(x.N * y.N) }
	case token.AND:
		return func(x, y Value) Value { return wrap(x.N & y.N) }
	case token.OR:
		return func(x, y Value) Value { return wrap(x.N | y.N) }
	case token.AND_NOT:
		return func(x, y Value) Value { return wrap(x.N &^ y.N) }
	case token.SHL:
		return func(x, y Value) Value { return wrap(x.N << y.N) }
	case token.SHR:
		if bias == 0 {
			return func(x, y Value) Value { return wrap(x.N >> y.N) }
		}
	}
	panic(unsupported("the operator " + op.String() + " on " + t.String()))
}
