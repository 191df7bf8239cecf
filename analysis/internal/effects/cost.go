package effects

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// A Cost is a static guess at work. It decides only what is worth trying.
type Cost struct {
	Ops  int  // simple operations
	Open bool // there is a loop or recursion whose length Ops only guesses

	Dynamic bool // it leaves out code that is not known, and so may be heavy
}

const (
	guessedTrips = 16
	maxOps       = 1 << 30

	callOps     = 5
	divideOps   = 8
	mapOps      = 25
	allocateOps = 25
)

// Plus returns the cost of both.
func (c Cost) Plus(d Cost) Cost {
	return Cost{min(c.Ops+d.Ops, maxOps), c.Open || d.Open, c.Dynamic || d.Dynamic}
}

// Feared returns the cost with the code that is not known taken to be heavy.
func (c Cost) Feared() Cost {
	if c.Dynamic {
		return Cost{Ops: max(c.Ops, guessedTrips*callOps), Open: true}
	}
	return c
}

func (p *Package) funcCost(fn *ssa.Function) (total Cost) {
	for _, instr := range flow.Instructions(fn.Blocks) {
		total = total.Plus(p.RepeatedCost(instr, nil))
	}
	return total
}

// RepeatedCost returns what instr costs in one iteration of outer, or in one call
// if outer is nil.
func (p *Package) RepeatedCost(instr ssa.Instruction, outer *flow.Loop) Cost {
	return p.Repeated(p.Cost(instr), instr, outer)
}

// Repeated is RepeatedCost given what one execution costs.
func (p *Package) Repeated(c Cost, instr ssa.Instruction, outer *flow.Loop) Cost {
	if outer != nil && outer.Whole {
		outer = nil
	} else if outer != nil && !outer.Has(instr.Block()) {
		return Cost{} // on the way out, so at most once
	}
	for l := p.Nest(instr.Parent()).Innermost(instr.Block()); l != outer && c.Ops > 0; l = l.Parent {
		trips, known := int64(0), false
		if l.Counter != nil {
			trips, known = l.Counter.Trips()
		}
		if !known {
			trips, c.Open = guessedTrips, true
		}
		c.Ops = int(min(int64(c.Ops)*trips, maxOps))
	}
	return c
}

// Cost returns what one execution of instr costs.
func (p *Package) Cost(instr ssa.Instruction) Cost {
	switch in := instr.(type) {
	case *ssa.BinOp:
		if _, constant := in.Y.(*ssa.Const); !constant && (in.Op == token.QUO || in.Op == token.REM) {
			return Cost{Ops: divideOps}
		}
		return Cost{Ops: 1}
	case *ssa.UnOp, *ssa.Store, *ssa.Index, *ssa.Slice, *ssa.Convert:
		return Cost{Ops: 1}
	case *ssa.Lookup, *ssa.MapUpdate, *ssa.Next:
		return Cost{Ops: mapOps}
	case *ssa.MakeSlice, *ssa.MakeMap:
		return Cost{Ops: allocateOps}
	case ssa.CallInstruction:
		if _, builtin := in.Common().Value.(*ssa.Builtin); builtin {
			return Cost{Ops: 1}
		}
		// Unknown code may be heavy, and the user will want to hear what stops it.
		if callee := Callee(in.Common()); callee != nil {
			if sum := p.Summary(callee); sum.Fence == nil || sum.Cost.Ops > 0 {
				return sum.Cost.Plus(Cost{Ops: 1})
			}
		} else if in.Common().IsInvoke() && isHash(unboxed(in.Common().Value).Type()) {
			return hashCost(in.Common().Method.Name())
		} else if in.Common().IsInvoke() && (standardEntry(in.Common().Value) || isNodeMethod(in.Common().Method)) {
			return Cost{Ops: callOps}
		}
		return Cost{Ops: callOps, Dynamic: true}
	}
	return Cost{}
}

// The compiler's limit for inlining, and what it charges for a call it keeps.
const (
	inlineBudget   = 80
	inlineCallCost = 57
)

// inlineCost follows the compiler in counting nodes, and errs on the low side.
func (p *Package) inlineCost(fn *ssa.Function) int {
	decl, ok := fn.Syntax().(*ast.FuncDecl)
	if !ok {
		return 1 // the compiler is generous to literals and wrappers
	}
	if decl.Doc != nil {
		for _, c := range decl.Doc.List {
			if c.Text == "//go:noinline" {
				return 0
			}
		}
	}
	info, cost := p.pass.TypesInfo, 1
	ast.Inspect(decl.Body, func(node ast.Node) bool {
		if e, ok := node.(ast.Expr); ok && (info.Types[e].IsType() || info.Types[e].IsBuiltin()) {
			return false
		} else if ok && info.Types[e].Value != nil {
			cost++
			return false
		}
		switch n := node.(type) {
		case nil, *ast.BlockStmt, *ast.ParenExpr, *ast.ExprStmt, *ast.SelectorExpr, *ast.DeclStmt, *ast.GenDecl, *ast.KeyValueExpr:
		case *ast.DeferStmt, *ast.GoStmt:
			cost += inlineBudget
		case *ast.FuncLit:
			return false
		case *ast.CallExpr:
			if callee := typeutil.StaticCallee(info, n); callee != nil {
				if inline := p.OfFunc(callee).Inline; inline > 0 {
					cost += inline
				} else {
					cost += inlineCallCost
				}
			}
		case *ast.Ident:
			if _, imported := info.Uses[n].(*types.PkgName); !imported {
				cost++
			}
		default:
			cost++
		}
		return cost <= inlineBudget
	})
	if cost > inlineBudget {
		return 0
	}
	return cost
}

// CostGiven returns what the callee of a call costs. That is no longer open if small constants,
// or a list of arguments, are all that can bound its loops.
func (p *Package) CostGiven(call *ssa.Call) Cost {
	sum := p.Summary(Callee(&call.Call))
	cost, args := sum.Cost, inputsOf(&call.Call)
	large := func(i int) bool {
		n, constant := flow.IntConst(args[i])
		return !constant || n > guessedTrips
	}
	hasLength := func(v ssa.Value) bool {
		_, listed := varargs(v)
		return !listed && (HasPointers(v.Type()) || kindOf(v.Type()) == "string")
	}
	beyond := func(a Access) bool { return a.Loc.Root.Kind != rootInput || a.Loc.Path != stepDeref+stepElem }
	if sum.Fence == nil && sum.Endless == nil && !InTable(Callee(&call.Call)) &&
		!slices.ContainsFunc(sum.Accesses, beyond) && !slices.ContainsFunc(sum.BoundedBy, large) && !slices.ContainsFunc(args, hasLength) &&
		(sum.BoundedBy != nil || sum.Accesses != nil) {
		cost.Open = false
	}
	return cost
}
