package machine

import (
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"
)

type valueSet map[ssa.Value]bool

// liveValues returns the values that may be read from each instruction on. A phi
// reads its operand at the end of the block that it comes from.
func liveValues(fn *ssa.Function) map[ssa.Instruction]valueSet {
	live := map[ssa.Instruction]valueSet{}
	for changed := true; changed; {
		changed = false
		for _, b := range fn.Blocks {
			set := valueSet{}
			for _, next := range b.Succs {
				maps.Copy(set, live[next.Instrs[0]])
				for _, from := range phiOperands(b, next) {
					set[from] = true
				}
			}
			for _, in := range slices.Backward(b.Instrs) {
				if v, ok := in.(ssa.Value); ok {
					delete(set, v)
				}
				if _, ok := in.(*ssa.Phi); !ok {
					for _, o := range in.Operands(nil) {
						set[*o] = true
					}
				}
				changed = changed || len(set) != len(live[in])
				live[in] = maps.Clone(set)
			}
		}
	}
	return live
}

// phiOperands returns what the phis that start a block take along one edge.
func phiOperands(from, to *ssa.BasicBlock) (operands []ssa.Value) {
	for _, in := range to.Instrs {
		if phi, ok := in.(*ssa.Phi); ok {
			operands = append(operands, phi.Edges[slices.Index(to.Preds, from)])
		}
	}
	return operands
}

func (c *compiler) registersOf(set valueSet) (registers []int) {
	for v := range set {
		if first, ok := c.registers[v]; ok {
			for i := range slots(v.Type()) {
				registers = append(registers, first+i)
			}
		}
	}
	slices.Sort(registers)
	return registers
}
