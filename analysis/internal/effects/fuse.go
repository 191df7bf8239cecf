package effects

import (
	"go/constant"
	"go/token"
	"go/types"
	"math"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// The compiler may fuse x*y + z into one rounding whenever it sees the product
// reach the sum: through variables, through memory and through inlined calls.

func mayHoldFloat(t types.Type) bool {
	if tuple, ok := t.(*types.Tuple); ok {
		return slices.ContainsFunc(slices.Collect(tuple.Variables()), func(v *types.Var) bool { return mayHoldFloat(v.Type()) })
	}
	return slices.ContainsFunc(leavesOf(t), func(l leaf) bool { return l.kind == "" || l.kind == "float64" || l.kind == "float32" })
}

// Addends returns the values that instr may add or subtract as floats.
func (p *Package) Addends(instr ssa.Instruction) []ssa.Value {
	switch in := instr.(type) {
	case *ssa.BinOp:
		if (in.Op == token.ADD || in.Op == token.SUB) && mayHoldFloat(in.Type()) {
			return []ssa.Value{in.X, in.Y}
		}
	case *ssa.Call:
		if callee := Callee(&in.Call); callee != nil && p.Summary(callee).Adds {
			return Args(&in.Call)
		}
	}
	return nil
}

// Origins returns the products and the parameters that may reach v unrounded.
func (p *Package) Origins(v ssa.Value) (found []ssa.Value) {
	seen := map[ssa.Value]bool{}
	var walk func(v ssa.Value)
	walk = func(v ssa.Value) {
		if seen[v] {
			return
		}
		seen[v] = true
		if _, pointer := flow.Core(v.Type()).(*types.Pointer); pointer {
			for _, store := range storesThrough(v) {
				walk(store.Val)
			}
		} else if !mayHoldFloat(v.Type()) {
			return
		}
		switch v := v.(type) {
		case *ssa.Parameter, *ssa.FreeVar:
			found = append(found, v)
		case *ssa.BinOp:
			if v.Op == token.MUL || v.Op == token.QUO && isPowerOfTwo(v.Y) {
				found = append(found, v)
			}
		case *ssa.Phi:
			// Other phis can vanish, when a branch turns out to be constant.
			for i, edge := range v.Edges {
				if !v.Block().Dominates(v.Block().Preds[i]) {
					walk(edge)
				}
			}
		case *ssa.UnOp:
			walk(v.X)
			for _, store := range forwardedTo(v) {
				walk(store.Val)
			}
		case *ssa.Extract, *ssa.Field, *ssa.Index, *ssa.ChangeType, *ssa.FieldAddr:
			walk(*v.(ssa.Instruction).Operands(nil)[0])
		case *ssa.Call:
			if callee := Callee(&v.Call); callee != nil && p.Summary(callee).Products {
				found = append(found, v)
			} else if callee != nil && tableEntry(callee) == nil && p.Summary(callee).Inline > 0 {
				for _, arg := range v.Call.Args { // it may return one as it is
					walk(arg)
				}
			}
		}
	}
	walk(v)
	return found
}

func isPowerOfTwo(v ssa.Value) bool {
	c, ok := v.(*ssa.Const)
	if !ok || c.Value == nil {
		return false
	}
	f, _ := constant.Float64Val(constant.ToFloat(c.Value))
	fraction, _ := math.Frexp(f)
	return math.Abs(fraction) == 0.5
}

// storesThrough returns the stores to what a pointer points to, or to parts of it.
func storesThrough(pointer ssa.Value) (list []*ssa.Store) {
	if pointer.Referrers() == nil {
		return nil
	}
	for _, user := range *pointer.Referrers() {
		switch user := user.(type) {
		case *ssa.Store:
			if user.Addr == pointer {
				list = append(list, user)
			}
		case *ssa.FieldAddr:
			list = append(list, storesThrough(user)...)
		case *ssa.IndexAddr:
			list = append(list, storesThrough(user)...)
		}
	}
	return list
}

// forwardedTo returns the stores of a load's type that always come before it.
func forwardedTo(load *ssa.UnOp) (list []*ssa.Store) {
	for b := load.Block(); b != nil && load.Op == token.MUL; b = b.Idom() {
		for _, instr := range b.Instrs {
			if instr == load {
				break
			}
			if store, ok := instr.(*ssa.Store); ok && types.Identical(store.Val.Type(), load.Type()) {
				list = append(list, store)
			}
		}
	}
	return list
}

// IsProduct reports whether a result of Origins is a product, not a parameter.
func IsProduct(origin ssa.Value) bool {
	_, computed := origin.(ssa.Instruction)
	return computed
}

func (p *Package) fusible(fn *ssa.Function) (products, adds bool) {
	for _, instr := range instructions(fn.Blocks) {
		var yielded []ssa.Value
		switch in := instr.(type) {
		case *ssa.Return:
			yielded = in.Results
		case *ssa.Store:
			if p.Nest(fn).Innermost(in.Block()) == nil {
				yielded = []ssa.Value{in.Val}
			}
		}
		for _, v := range yielded {
			products = products || slices.ContainsFunc(p.Origins(v), IsProduct)
		}
		for _, v := range p.Addends(instr) {
			adds = adds || slices.ContainsFunc(p.Origins(v), func(o ssa.Value) bool { return !IsProduct(o) && mayHoldFloat(o.Type()) })
		}
	}
	return products, adds
}
