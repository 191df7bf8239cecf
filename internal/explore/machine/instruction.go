package machine

import (
	"go/constant"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"
)

func (c *compiler) operand(v ssa.Value) operand {
	mustBeScalar(v.Type())
	if register, ok := c.registers[v]; ok {
		return operand{register: register}
	}
	k, ok := v.(*ssa.Const)
	if !ok {
		panic(unsupported(v.String()))
	}
	o := operand{register: -1}
	switch {
	case k.Value == nil:
	case k.Value.Kind() == constant.Bool:
		o.constant = boolean(constant.BoolVal(k.Value))
	case constant.Sign(k.Value) < 0:
		o.constant.N = uint64(k.Int64())
	default:
		o.constant.N = k.Uint64()
	}
	return o
}

func (c *compiler) operands(values []ssa.Value) (list []operand) {
	for _, v := range values {
		list = append(list, c.operand(v))
	}
	return list
}

func (c *compiler) instruction(in ssa.Instruction) instruction {
	where := c.where
	switch in := in.(type) {
	case *ssa.Call:
		return c.call(in)
	case *ssa.Return:
		return c.ret(in)
	case *ssa.Jump:
		return instruction{run: c.edge(in.Block(), 0)}
	case *ssa.If:
		cond, yes, no := c.operand(in.Cond), c.edge(in.Block(), 0), c.edge(in.Block(), 1)
		return instruction{run: func(s *State, g *Goroutine) {
			if g.get(cond).N != 0 {
				yes(s, g)
			} else {
				no(s, g)
			}
		}}
	case *ssa.Store:
		to, v := c.operand(in.Addr), c.operand(in.Val)
		return instruction{run: func(s *State, g *Goroutine) {
			*s.touch(g, g.get(to), true, where) = g.get(v)
			s.publish(g.get(to), g.get(v))
		}}
	case *ssa.Phi, *ssa.MakeInterface: // edges set phis; an interface can only go to a panic
		return instruction{run: func(*State, *Goroutine) {}}
	case *ssa.Panic:
		fault := Fault("panic at " + where)
		return instruction{run: func(*State, *Goroutine) { panic(fault) }}
	case ssa.Value:
		register, eval := c.registers[in], c.expression(in)
		return instruction{run: func(s *State, g *Goroutine) { g.set(register, eval(s, g)) }}
	}
	panic(unsupported(in.String()))
}

func (c *compiler) expression(v ssa.Value) func(*State, *Goroutine) Value {
	where := c.where
	switch v := v.(type) {
	case *ssa.Alloc:
		size := cells(pointee(v))
		return func(s *State, _ *Goroutine) Value { return s.allocate(size) }
	case *ssa.FieldAddr:
		p, by := c.operand(v.X), fieldOffset(pointee(v.X).Underlying().(*types.Struct), v.Field)
		return func(_ *State, g *Goroutine) Value { return offset(g.get(p), uint64(by), where) }
	case *ssa.IndexAddr:
		p, index, array := c.operand(v.X), c.operand(v.Index), pointee(v.X).Underlying().(*types.Array)
		length, size := uint64(array.Len()), uint64(cells(array.Elem()))
		return func(_ *State, g *Goroutine) Value {
			if g.get(index).N >= length {
				panic(Fault("index out of range at " + where))
			}
			return offset(g.get(p), g.get(index).N*size, where)
		}
	case *ssa.Extract:
		part := operand{register: c.registers[v.Tuple] + v.Index}
		return func(_ *State, g *Goroutine) Value { return g.get(part) }
	case *ssa.Convert:
		x, wrap := c.operand(v.X), wrapper(v.Type())
		return func(_ *State, g *Goroutine) Value { return wrap(g.get(x).N) }
	case *ssa.BinOp:
		x, y, op := c.operand(v.X), c.operand(v.Y), binaryOp(v.Op, v.X.Type())
		return func(_ *State, g *Goroutine) Value { return op(g.get(x), g.get(y)) }
	case *ssa.UnOp:
		x := c.operand(v.X)
		if v.Op == token.MUL {
			mustBeScalar(v.Type())
			return func(s *State, g *Goroutine) Value { return *s.touch(g, g.get(x), false, where) }
		}
		op := unaryOp(v.Op, v.Type())
		return func(_ *State, g *Goroutine) Value { return op(g.get(x)) }
	}
	panic(unsupported(v.String()))
}

// edge moves to one of a block's successors, and sets all its phis at once.
func (c *compiler) edge(from *ssa.BasicBlock, successor int) func(*State, *Goroutine) {
	to := from.Succs[successor]
	operands := c.operands(phiOperands(from, to))
	pc, first := c.starts[to.Index]+len(operands), 0
	if len(operands) > 0 {
		first = c.registers[to.Instrs[0].(*ssa.Phi)]
	}
	return func(_ *State, g *Goroutine) {
		copy(g.stack[g.top().base+first:], g.gather(operands))
		g.top().pc = pc
	}
}

// gather returns values that are valid until its next call.
func (g *Goroutine) gather(operands []operand) []Value {
	g.gathered = g.gathered[:0]
	for _, o := range operands {
		g.gathered = append(g.gathered, g.get(o))
	}
	return g.gathered
}

func (c *compiler) call(in *ssa.Call) instruction {
	fn := in.Call.StaticCallee()
	if fn == nil {
		panic(unsupported(in.String()))
	}
	args, result, results := c.operands(in.Call.Args), c.registers[in], slots(in.Type())
	if recv := fn.Signature.Recv(); recv != nil {
		if p, ok := recv.Type().(*types.Pointer); ok && syncType(p.Elem()) != "" {
			return c.step(syncType(p.Elem()), fn.Object().Name(), args, in)
		}
	}
	f := c.declare(fn)
	return instruction{result: result, run: func(_ *State, g *Goroutine) {
		values := g.gather(args)
		clear(g.stack[g.top().base+result:][:results]) // they count as live from here
		copy(g.push(f.entry, f.registers), values)
	}}
}

func (c *compiler) ret(in *ssa.Return) instruction {
	results := c.operands(in.Results)
	return instruction{kind: returns, run: func(s *State, g *Goroutine) {
		values := g.gather(results)
		g.stack, g.frames = g.stack[:g.top().base], g.frames[:len(g.frames)-1]
		if !g.Idle() {
			copy(g.stack[g.top().base+s.program.code[g.top().pc-1].result:], values)
		} else if len(values) > 0 {
			g.Result = values[0]
		}
	}}
}
