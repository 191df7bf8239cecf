package machine

import (
	"go/types"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// syncType returns the name of a type from sync or sync/atomic, or "". Each is one
// cell: the atomic's value, whether the mutex is held, or the wait group's count.
func syncType(t types.Type) string {
	if named, ok := types.Unalias(t).(*types.Named); ok {
		if pkg := named.Obj().Pkg(); pkg != nil && (pkg.Path() == "sync" || pkg.Path() == "sync/atomic") {
			return pkg.Name() + "." + named.Obj().Name()
		}
	}
	return ""
}

// step compiles a call to a method of a synchronising type.
func (c *compiler) step(typ, method string, args []operand, call *ssa.Call) instruction {
	name, where := typ+"."+method, c.where
	if strings.HasPrefix(typ, "atomic.") {
		name = method
	}
	in := instruction{kind: fixed, subject: args[0], where: " " + typ + "." + method}
	count := func(cell *Value, delta uint64) Value {
		if cell.N += delta; int64(cell.N) < 0 {
			panic(Fault(name + " below zero at " + where))
		}
		return *cell
	}

	var do func(cell *Value, args []Value) (result Value)
	switch name {
	case "Load":
		do = func(cell *Value, _ []Value) Value { return *cell }
	case "Store", "Swap":
		do = func(cell *Value, args []Value) (old Value) {
			old, *cell = *cell, args[1]
			return old
		}
	case "Add":
		wrap := wrapper(call.Type())
		do = func(cell *Value, args []Value) Value {
			*cell = wrap(cell.N + args[1].N)
			return *cell
		}
	case "CompareAndSwap":
		do = func(cell *Value, args []Value) Value {
			equal := *cell == args[1]
			if equal {
				*cell = args[2]
			}
			return boolean(equal)
		}
	case "sync.Mutex.Lock":
		in.kind = acquire
		do = func(cell *Value, _ []Value) Value { return count(cell, 1) }
	case "sync.Mutex.Unlock", "sync.WaitGroup.Done":
		in.kind = release
		do = func(cell *Value, _ []Value) Value { return count(cell, ^uint64(0)) }
	case "sync.WaitGroup.Add":
		do = func(cell *Value, args []Value) Value { return count(cell, args[1].N) }
	case "sync.WaitGroup.Wait":
		in.kind = acquire
		do = func(cell *Value, _ []Value) Value { return *cell }
	default:
		panic(unsupported(typ + "." + method))
	}

	register, hasResult := c.registers[call], slots(call.Type()) > 0
	addsWork := name == "sync.WaitGroup.Add"
	in.run = func(s *State, g *Goroutine) {
		values := g.gather(args)
		if addsWork && s.grain == Coarse && !s.isPrivate(values[0]) {
			panic(Fault("WaitGroup.Add after sharing at " + where + "; Coarse needs Wait to stay unblocked"))
		}
		if len(values) > 1 {
			s.publish(values[0], values[len(values)-1])
		}
		if result := do(s.cell(offset(values[0], 0, where)), values); hasResult {
			g.set(register, result)
		}
	}
	return in
}
