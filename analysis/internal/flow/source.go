package flow

import (
	"go/token"

	"golang.org/x/tools/go/ssa"
)

// Instructions returns a new list of the instructions in the blocks.
func Instructions(blocks []*ssa.BasicBlock) (list []ssa.Instruction) {
	for _, b := range blocks {
		list = append(list, b.Instrs...)
	}
	return list
}

// Returns lists a function's return instructions.
func Returns(fn *ssa.Function) (list []*ssa.Return) {
	for _, b := range fn.Blocks {
		if ret, ok := b.Instrs[len(b.Instrs)-1].(*ssa.Return); ok {
			list = append(list, ret)
		}
	}
	return list
}

// Positions returns, for each instruction of b, a position within the statement
// that it came from, or NoPos if nothing in the block has one.
//
// Implicit loads and conversions have no position, and some instructions borrow
// an operand's. Each takes that of the next reliable instruction, since the
// builder emits operands before what uses them.
func Positions(b *ssa.BasicBlock) []token.Pos {
	list := make([]token.Pos, len(b.Instrs))
	var next token.Pos
	for i := len(list) - 1; i >= 0; i-- {
		if pos := ownPos(b.Instrs[i]); pos.IsValid() {
			next = pos
		}
		list[i] = next
	}
	for i := 1; i < len(list); i++ {
		if !list[i].IsValid() {
			list[i] = list[i-1]
		}
	}
	return list
}

func ownPos(instr ssa.Instruction) token.Pos {
	switch instr := instr.(type) {
	case *ssa.Phi, *ssa.Alloc, *ssa.Index, *ssa.IndexAddr, *ssa.MakeClosure:
		return token.NoPos
	case *ssa.Store:
		if element, ok := instr.Addr.(*ssa.IndexAddr); ok && IsVarargs(element.X) {
			return token.NoPos
		}
	}
	return instr.Pos()
}
