package flow

import (
	"go/token"

	"golang.org/x/tools/go/ssa"
)

// Mirror maps a comparison to the one with its operands swapped.
var Mirror = map[token.Token]token.Token{
	token.LSS: token.GTR, token.LEQ: token.GEQ, token.GTR: token.LSS, token.GEQ: token.LEQ, token.NEQ: token.NEQ,
}

// Negation maps a comparison of integers to its opposite.
var Negation = map[token.Token]token.Token{
	token.LSS: token.GEQ, token.LEQ: token.GTR, token.GTR: token.LEQ, token.GEQ: token.LSS, token.EQL: token.NEQ, token.NEQ: token.EQL,
}

// Comparison returns the one that a block ends by branching on, or nil.
func Comparison(b *ssa.BasicBlock) *ssa.BinOp {
	if b != nil {
		if branch, ok := b.Instrs[len(b.Instrs)-1].(*ssa.If); ok {
			test, _ := branch.Cond.(*ssa.BinOp)
			return test
		}
	}
	return nil
}
