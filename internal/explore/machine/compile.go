package machine

import (
	"fmt"
	"go/token"
	"go/types"
	"path/filepath"

	"golang.org/x/tools/go/ssa"
)

// A Program is compiled code. It is not changed by running it.
type Program struct {
	code  []instruction
	funcs map[*ssa.Function]*Func
}

// A Func is a function of a Program.
type Func struct{ entry, registers int }

type instruction struct {
	run   func(*State, *Goroutine)
	owner *Func
	where string
	live  []int // registers that may yet be read

	kind    kind
	subject operand // the cell that it synchronises on
	result  int     // the first register that a call's results go to
}

type operand struct {
	register int // negative for a constant
	constant Value
}

// unsupported is how the compiler gives up.
type unsupported string

// Compile translates functions and all that they call.
func Compile(roots ...*ssa.Function) (p *Program, err error) {
	p = &Program{funcs: map[*ssa.Function]*Func{}}
	c := &compiler{Program: p}
	defer func() {
		switch r := recover().(type) {
		case nil:
		case unsupported:
			p, err = nil, fmt.Errorf("%s: the machine cannot run %s", c.where, string(r))
		default:
			panic(r)
		}
	}()
	for _, fn := range roots {
		c.declare(fn)
	}
	for i := 0; i < len(c.todo); i++ {
		c.function(c.todo[i])
	}
	return p, nil
}

// Func returns a function that was compiled, or nil.
func (p *Program) Func(fn *ssa.Function) *Func { return p.funcs[fn] }

type compiler struct {
	*Program
	todo []*ssa.Function

	// About the function in hand.
	registers map[ssa.Value]int
	starts    []int // of each block
	where     string
}

func (c *compiler) declare(fn *ssa.Function) *Func {
	if c.funcs[fn] == nil {
		if fn.Blocks == nil || len(fn.FreeVars) > 0 {
			panic(unsupported("a call to " + fn.String()))
		}
		c.funcs[fn] = new(Func)
		c.todo = append(c.todo, fn)
	}
	return c.funcs[fn]
}

func (c *compiler) function(fn *ssa.Function) {
	f := c.funcs[fn]
	f.entry = len(c.code)
	c.registers, c.starts = map[ssa.Value]int{}, nil
	assign := func(v ssa.Value) {
		c.registers[v] = f.registers
		f.registers += slots(v.Type())
	}
	for _, param := range fn.Params {
		assign(param)
	}
	pc := f.entry
	for _, b := range fn.Blocks {
		c.starts = append(c.starts, pc)
		pc += len(b.Instrs)
		for _, in := range b.Instrs {
			if v, ok := in.(ssa.Value); ok {
				assign(v)
			}
		}
	}

	live, pos := liveValues(fn), fn.Pos()
	for _, b := range fn.Blocks {
		for _, in := range b.Instrs {
			if in.Pos() != token.NoPos {
				pos = in.Pos()
			}
			at := fn.Prog.Fset.Position(pos)
			c.where = fmt.Sprintf("%s:%d", filepath.Base(at.Filename), at.Line)
			out := c.instruction(in)
			out.owner, out.where, out.live = f, c.where+out.where, c.registersOf(live[in])
			c.code = append(c.code, out)
		}
	}
}

// slots returns how many registers hold a value.
func slots(t types.Type) int {
	if tuple, ok := t.(*types.Tuple); ok {
		return tuple.Len()
	}
	return 1
}

// cells returns how much of the heap holds a variable.
func cells(t types.Type) int {
	if syncType(t) != "" {
		return 1
	}
	switch t := t.Underlying().(type) {
	case *types.Struct:
		return fieldOffset(t, t.NumFields())
	case *types.Array:
		return int(t.Len()) * cells(t.Elem())
	}
	mustBeScalar(t)
	return 1
}

func fieldOffset(t *types.Struct, field int) (offset int) {
	for i := range field {
		offset += cells(t.Field(i).Type())
	}
	return offset
}

func mustBeScalar(t types.Type) {
	switch u := t.Underlying().(type) {
	case *types.Pointer:
		return
	case *types.Basic:
		if u.Info()&(types.IsInteger|types.IsBoolean) != 0 {
			return
		}
	}
	panic(unsupported("a value of type " + t.String()))
}

func pointee(v ssa.Value) types.Type { return v.Type().Underlying().(*types.Pointer).Elem() }
