package effects

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// Fails reports whether a return statement is sure to return a non-nil error.
func Fails(ret *ssa.Return) bool {
	for i, v := range ret.Results {
		if flow.IsError(v.Type()) && notNil(Returned(ret, i), ret.Block()) {
			return true
		}
	}
	return false
}

// Returned returns a result, which a function that defers keeps in memory meanwhile.
func Returned(ret *ssa.Return, i int) ssa.Value {
	v := ret.Results[i]
	if load, ok := v.(*ssa.UnOp); ok {
		if local, ok := load.X.(*ssa.Alloc); ok && !local.Heap {
			for _, instr := range ret.Block().Instrs {
				if store, ok := instr.(*ssa.Store); ok && store.Addr == local {
					v = store.Val
				}
			}
		}
	}
	return v
}

func notNil(v ssa.Value, at *ssa.BasicBlock) bool {
	switch v := v.(type) {
	case *ssa.Const:
		return false
	case *ssa.MakeInterface:
		return true
	case *ssa.Call:
		if e := entryOf(&v.Call); e != nil && e.failure {
			return true
		}
	}
	for b := at; b != nil; b = b.Idom() {
		if len(b.Preds) != 1 {
			continue
		}
		from := b.Preds[0]
		if test := flow.Comparison(from); test != nil && test.X == v && isNil(test.Y) && (test.Op == token.NEQ) == (from.Succs[0] == b) {
			return true
		}
	}
	return false
}

// MakesError reports whether a function, which may be nil, never returns a nil error.
func MakesError(obj *types.Func) bool { return lookup(obj) != nil && lookup(obj).failure }
