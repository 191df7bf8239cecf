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

// Floats is how a function's arithmetic takes part in that.
type Floats struct {
	Fuses bool // it adds a product

	// These are set only if it can be inlined.
	Products bool // a float that it yields may be a product
	Adds     bool // a float that it is given may be added
}

// Crosses reports whether the function's arithmetic may be fused with a caller's.
func (f Floats) Crosses() bool { return f.Products || f.Adds }

func mayHoldFloat(t types.Type) bool {
	if tuple, ok := t.(*types.Tuple); ok {
		return slices.ContainsFunc(slices.Collect(tuple.Variables()), func(v *types.Var) bool { return mayHoldFloat(v.Type()) })
	}
	return slices.ContainsFunc(leavesOf(t), func(l leaf) bool { return l.kind == "" || l.kind == "float64" || l.kind == "float32" })
}

// addends returns the values that instr may add or subtract as floats.
func (p *Package) addends(instr ssa.Instruction) []ssa.Value {
	switch in := instr.(type) {
	case *ssa.BinOp:
		if (in.Op == token.ADD || in.Op == token.SUB) && mayHoldFloat(in.Type()) {
			return []ssa.Value{in.X, in.Y}
		}
	case *ssa.Call:
		if callee := Callee(&in.Call); callee != nil && p.Summary(callee).Floats.Adds {
			return inputsOf(&in.Call)
		}
	}
	return nil
}

// origins returns the products and the parameters that may reach v unrounded.
func (p *Package) origins(v ssa.Value) (found []ssa.Value) {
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
			if multiplies(v) {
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
			for _, store := range p.forwardedTo(v) {
				walk(store.Val)
			}
		case *ssa.Extract, *ssa.Field, *ssa.Index, *ssa.ChangeType, *ssa.FieldAddr:
			walk(*v.(ssa.Instruction).Operands(nil)[0])
		case *ssa.Call:
			if callee := Callee(&v.Call); callee != nil && p.Summary(callee).Floats.Products {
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

func multiplies(op *ssa.BinOp) bool {
	return op.Op == token.MUL || op.Op == token.QUO && isPowerOfTwo(op.Y)
}

// mayHaveOrigins is false for a value that origins would stop at.
func mayHaveOrigins(v ssa.Value) bool {
	_, constant := v.(*ssa.Const)
	op, computed := v.(*ssa.BinOp)
	return !constant && (!computed || multiplies(op)) && (kindOf(v.Type()) == "pointer" || mayHoldFloat(v.Type()))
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

// floatStores is a block's stores of values that may have origins, and then those of the
// blocks that dominate it.
type floatStores struct {
	list []*ssa.Store
	next *floatStores
}

func (p *Package) floatStoresUpTo(b *ssa.BasicBlock) *floatStores {
	stores, known := p.forwarded[b]
	if known || b == nil {
		return stores
	}
	var own []*ssa.Store
	for _, instr := range b.Instrs {
		if store, ok := instr.(*ssa.Store); ok && mayHaveOrigins(store.Val) {
			own = append(own, store)
		}
	}
	if stores = p.floatStoresUpTo(b.Idom()); own != nil {
		stores = &floatStores{own, stores}
	}
	p.forwarded[b] = stores
	return stores
}

// forwardedTo returns the stores of a load's type that always come before it.
func (p *Package) forwardedTo(load *ssa.UnOp) (list []*ssa.Store) {
	for stores := p.floatStoresUpTo(load.Block()); stores != nil && load.Op == token.MUL; stores = stores.next {
		for _, store := range stores.list {
			if types.Identical(store.Val.Type(), load.Type()) && p.Precedes(store, load) {
				list = append(list, store)
			}
		}
	}
	return list
}

// isProduct reports whether a result of origins is a product, not a parameter.
func isProduct(origin ssa.Value) bool {
	_, computed := origin.(ssa.Instruction)
	return computed
}

// ProductsAdded returns the products that instr may add without rounding them.
func (p *Package) ProductsAdded(instr ssa.Instruction) (list []ssa.Instruction) {
	for _, v := range p.addends(instr) {
		for _, origin := range p.origins(v) {
			if isProduct(origin) {
				list = append(list, origin.(ssa.Instruction))
			}
		}
	}
	return list
}

// MayFuse reports whether instr may turn into a fused operation, or inline one.
func (p *Package) MayFuse(instr ssa.Instruction) bool {
	if callee := CalleeOf(instr); callee != nil {
		if sum := p.Summary(callee); sum.Inline > 0 && sum.Floats.Fuses {
			return true
		}
	}
	return p.ProductsAdded(instr) != nil
}

func (p *Package) floats(fn *ssa.Function, inlinable bool) (f Floats) {
	for _, instr := range flow.Instructions(fn.Blocks) {
		fuses, repeated := p.MayFuse(instr), p.Nest(fn).Innermost(instr.Block()) != nil
		if f.Fuses = f.Fuses || fuses; !inlinable {
			continue
		}
		var yielded []ssa.Value
		if ret, ok := instr.(*ssa.Return); ok {
			yielded = ret.Results
		} else if store, ok := instr.(*ssa.Store); ok && !repeated {
			yielded = []ssa.Value{store.Val}
		}
		for _, v := range yielded {
			f.Products = f.Products || slices.ContainsFunc(p.origins(v), isProduct)
		}
		f.Adds = f.Adds || fuses && !repeated // where an argument is kept may decide
		for _, v := range p.addends(instr) {
			f.Adds = f.Adds || slices.ContainsFunc(p.origins(v), func(o ssa.Value) bool { return !isProduct(o) && mayHoldFloat(o.Type()) })
		}
	}
	return f
}
