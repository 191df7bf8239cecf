package sites

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/symbolic"
)

// A loop that empties a slice and appends to it leaves traces of many iterations in the
// array. Tasks have their own arrays, so only the slice itself may lead to the first.

// An owner is the variable or the field that is to be the only way to some arrays.
type owner struct {
	*site
	v     *variable
	field *types.Var

	traced, followed map[ssa.Value]bool
}

func (s *site) newOwner(v *variable, field *types.Var) *owner {
	return &owner{s, v, field, map[ssa.Value]bool{}, map[ssa.Value]bool{}}
}

func (s *site) ownedByVariable(v *variable) bool {
	// Once nil, a slice stays so until it grows, which a task could not know.
	return s.newOwner(v, nil).owns(s.cycle.Entry(v.phi)) && !s.setsNil(v.phi, map[ssa.Value]bool{})
}

func (s *site) setsNil(x ssa.Value, seen map[ssa.Value]bool) bool {
	phi, ok := x.(*ssa.Phi)
	if !ok || seen[x] || !s.inside[phi] {
		_, constant := x.(*ssa.Const)
		return constant
	}
	seen[x] = true
	for i, edge := range phi.Edges {
		if s.cycle.Has(phi.Block().Preds[i]) && s.setsNil(edge, seen) {
			return true
		}
	}
	return false
}

// ownedByField looks at all that the package does with the field at an address.
func (s *site) ownedByField(addr *symbolic.Expr) bool {
	if addr.Op != symbolic.Field {
		return false
	}
	field := flow.FieldOf(s.scope.TypeOf(addr.Args[0]), s.scope.Field(addr)).Origin()
	if field.Pkg() != s.pass.Pkg || field.Exported() && s.pass.Pkg.Name() != "main" {
		return false
	}
	o := s.newOwner(nil, field)
	for _, fn := range s.usersOf(field) {
		var homes []*ssa.FieldAddr
		stores := false
		for _, instr := range flow.Instructions(fn.Blocks) {
			if !o.allows(instr) {
				return false
			} else if at := o.home(instr); at != nil {
				homes = append(homes, at)
			} else if store, ok := instr.(*ssa.Store); ok && o.isHome(store.Addr) {
				stores = true
			}
		}
		if stores && slices.ContainsFunc(homes, func(at *ssa.FieldAddr) bool { return !flow.SameAddress(at.X, homes[0].X) }) {
			return false // two structs might come to share an array
		}
	}
	return true
}

// home returns an instruction as the address of the field, or nil.
func (o *owner) home(instr ssa.Instruction) *ssa.FieldAddr {
	if at, ok := instr.(*ssa.FieldAddr); ok && flow.FieldOf(at.X.Type(), at.Field).Origin() == o.field {
		return at
	}
	return nil
}

func (o *owner) isHome(addr ssa.Value) bool {
	instr, _ := addr.(ssa.Instruction)
	return o.home(instr) != nil
}

func (o *owner) allows(instr ssa.Instruction) bool {
	if o.copies(instr) {
		return false
	}
	at := o.home(instr)
	return at == nil || !slices.ContainsFunc(*at.Referrers(), func(user ssa.Instruction) bool {
		switch user := user.(type) {
		case *ssa.DebugRef:
			return false
		case *ssa.UnOp:
			return !o.keeps(user)
		case *ssa.Store:
			_, isNil := user.Val.(*ssa.Const)
			from, computed := at.X.(ssa.Instruction)
			many := computed && o.effects.Nest(at.Parent()).Innermost(from.Block()) != nil && !o.inside[from]
			return user.Addr != at || isNil || many || !o.owns(user.Val)
		}
		return true
	})
}

// copies reports whether an instruction may leave two structs with one array.
func (o *owner) copies(instr ssa.Instruction) bool {
	if flow.IsDebugRef(instr) {
		return false
	}
	if call, ok := instr.(*ssa.Call); ok && (flow.Builtin(call) == "copy" || flow.Builtin(call) == "append") {
		list, ok := flow.Core(call.Call.Args[0].Type()).(*types.Slice)
		return ok && o.holds(list.Elem())
	}
	return slices.ContainsFunc(instr.Operands(nil), func(x *ssa.Value) bool {
		if generic, ok := (*x).(*ssa.Function); ok {
			return slices.ContainsFunc(generic.TypeArgs(), o.holds)
		}
		return *x != nil && o.holds((*x).Type()) && !moves(*x, instr)
	})
}

// moves reports whether x is a new struct that goes to one place, once.
func moves(x ssa.Value, user ssa.Instruction) bool {
	switch x := x.(type) {
	case *ssa.Const:
		return true
	case *ssa.Call:
	case *ssa.UnOp:
		// A literal whose address is taken is on the heap, and outlives the load.
		if literal, ok := x.X.(*ssa.Alloc); !ok || literal.Comment != "complit" || literal.Heap {
			return false
		}
	default:
		return false
	}
	for _, other := range *x.Referrers() {
		if !flow.IsDebugRef(other) && other != user {
			return false
		}
	}
	switch user := user.(type) {
	case *ssa.Store:
	case *ssa.Return:
		if len(user.Results) > 1 {
			return false
		}
	default:
		return false
	}
	return user.Block() == x.(ssa.Instruction).Block()
}

// holds reports whether a value of type t has the field in it.
func (o *owner) holds(t types.Type) bool {
	switch t := flow.Core(t).(type) {
	case *types.Array:
		return o.holds(t.Elem())
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), func(f *types.Var) bool { return f.Origin() == o.field || o.holds(f.Type()) })
	}
	return false
}

// owns reports whether a slice is new or the owner's, and goes nowhere else.
func (o *owner) owns(x ssa.Value) bool {
	if _, isNil := x.(*ssa.Const); isNil || o.traced[x] {
		return true
	}
	o.traced[x] = true
	var from []ssa.Value
	switch x := x.(type) {
	case *ssa.MakeSlice:
	case *ssa.UnOp:
		return o.isHome(x.X) // allows follows it
	case *ssa.Phi:
		from = x.Edges
	case *ssa.Slice:
		if array, ok := x.X.(*ssa.Alloc); !ok || array.Comment != "makeslice" && array.Comment != "slicelit" {
			from = []ssa.Value{x.X}
		}
	case *ssa.Call:
		if from = o.returned(x); from == nil {
			return false
		}
	default:
		return false
	}
	return o.keeps(x) && !slices.ContainsFunc(from, func(y ssa.Value) bool { return !o.owns(y) })
}

// returned gives the arguments whose arrays a call returns, unless it makes a new one.
func (o *owner) returned(call *ssa.Call) (args []ssa.Value) {
	if flow.Builtin(call) == "append" {
		return call.Call.Args[:1]
	}
	for i, arg := range call.Call.Args {
		if _, returns := o.effects.Retains(&call.Call, i); returns {
			args = append(args, arg)
		}
	}
	return args
}

// keeps reports whether the owner stays the only way to what x points to.
func (o *owner) keeps(x ssa.Value) bool {
	if o.followed[x] {
		return true
	}
	o.followed[x] = true
	return !slices.ContainsFunc(*x.Referrers(), func(user ssa.Instruction) bool {
		if phi, ok := user.(*ssa.Phi); ok && o.v != nil && phi.Pos() == o.v.obj.Pos() {
			return false
		}
		return !o.harmless(x, user) || o.outdated(x, user)
	})
}

func (o *owner) harmless(x ssa.Value, user ssa.Instruction) bool {
	switch user := user.(type) {
	case *ssa.DebugRef, *ssa.UnOp, *ssa.BinOp:
		return true
	case *ssa.Convert:
		_, text := flow.Core(user.Type()).(*types.Basic)
		return text && flow.Core(user.Type()) != types.Typ[types.UnsafePointer]
	case *ssa.Return:
		return o.v != nil
	case *ssa.Store:
		return user.Val != x || o.isHome(user.Addr)
	case *ssa.Slice, *ssa.Phi, *ssa.IndexAddr, *ssa.FieldAddr:
		return o.keeps(user.(ssa.Value))
	case *ssa.Call:
		for i, arg := range user.Call.Args {
			if kept, _ := o.effects.Retains(&user.Call, i); arg == x && kept && flow.Builtin(user) == "" {
				return false
			}
		}
		return !slices.Contains(o.returned(user), x) || o.keeps(user)
	}
	return false
}

// outdated reports whether the loop may run between the making of x and a use of it.
func (o *owner) outdated(x ssa.Value, user ssa.Instruction) bool {
	made := x.(ssa.Instruction)
	seen := map[*ssa.BasicBlock]bool{}
	var since func(b *ssa.BasicBlock, end int) bool
	since = func(b *ssa.BasicBlock, end int) bool {
		for _, instr := range slices.Backward(b.Instrs[:end]) {
			if instr == made {
				return false
			} else if call, ok := instr.(ssa.CallInstruction); ok && o.field != nil && o.effects.MayWriteThrough(call.Common(), o.field.Name()) {
				return true
			}
		}
		return slices.ContainsFunc(b.Preds, func(p *ssa.BasicBlock) bool {
			fresh := !seen[p]
			seen[p] = true
			return b == o.cycle.Header && !o.cycle.Has(p) || fresh && since(p, len(p.Instrs))
		})
	}
	phi, ok := user.(*ssa.Phi)
	if !ok {
		return since(user.Block(), slices.Index(user.Block().Instrs, user)+1)
	}
	for i, p := range phi.Block().Preds {
		if phi.Edges[i] == x && since(p, len(p.Instrs)) {
			return true
		}
	}
	return false
}
