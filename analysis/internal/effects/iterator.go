package effects

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/symbolic"
)

// An Iterator is what a function that is ranged over does besides calling yield. It writes
// nothing that anyone else can see, and does not write to what it has yielded.
type Iterator struct {
	Reads   []Access // of globals, or of anything that the function value leads to
	Endless *Cause   // it might go on for ever without yielding
	Heeds   bool     // once yield has returned false, it only returns
}

// IteratorOf describes the operand of a range clause, or returns nil.
func (p *Package) IteratorOf(v ssa.Value) *Iterator {
	v = unconverted(v)
	if call, ok := v.(*ssa.Call); ok && Callee(&call.Call) != nil {
		// One that is kept may be run again, from where it left off.
		if named(call) {
			return nil
		}
		return p.Summary(Callee(&call.Call)).Iterator
	}
	if fn := Callee(&ssa.CallCommon{Value: v}); fn != nil {
		return p.iterates(fn, nil)
	}
	return nil
}

// returnedIterator describes the iterator that a function makes, or returns nil.
func (p *Package) returnedIterator(fn *ssa.Function, sum *Summary) *Iterator {
	if results := fn.Signature.Results(); results.Len() != 1 || !IsSeq(results.At(0).Type()) || sum.Recursive ||
		slices.ContainsFunc(sum.Stores, func(e Edge) bool { return !e.From.Fresh() }) {
		return nil
	}
	all := &Iterator{Heeds: true}
	for _, ret := range flow.Returns(fn) {
		v := unconverted(ret.Results[0])
		one := p.IteratorOf(v)
		if closure, ok := v.(*ssa.MakeClosure); ok {
			one = p.iterates(closure.Fn.(*ssa.Function), closure.Bindings)
		}
		if one == nil {
			return nil
		}
		if all.Reads, all.Heeds = append(all.Reads, one.Reads...), all.Heeds && one.Heeds; one.Endless != nil {
			all.Endless = one.Endless
		}
	}
	return all
}

// IsSeq reports whether a type is that of an iterator.
func IsSeq(t types.Type) bool {
	seq, ok := flow.Core(t).(*types.Signature)
	return ok && seq.Params().Len() == 1 && seq.Results().Len() == 0 && kindOf(seq.Params().At(0).Type()) == "func"
}

// iterates describes a function whose last parameter is yield. It may write to those of
// its bindings that are variables of its maker.
func (p *Package) iterates(fn *ssa.Function, bindings []ssa.Value) *Iterator {
	sum, yield := p.Summary(fn), fn.Signature.Params().Len()-1
	if sum.Fence != nil || sum.Assumes != nil || sum.Sentinels != nil || tableEntry(fn) != nil {
		return nil
	}
	var state []Loc
	it := &Iterator{Heeds: fn.Blocks != nil && p.heeds(fn.Params[yield])}
	for _, a := range sum.Accesses {
		n := a.Loc.Root.Index - yield - 1
		own := a.Loc.Root.Kind == rootInput && n >= 0 && n < len(bindings) && !a.Loc.Deep() && strings.Count(a.Loc.Path, stepDeref) == 1
		if own {
			_, own = bindings[n].(*ssa.Alloc)
		}
		switch {
		case own && a.Write:
			state = append(state, a.Loc)
		case a.Write || a.Loc.Output():
			return nil
		case !own:
			it.Reads = append(it.Reads, Access{Loc: a.Loc, Cell: a.Cell})
		}
	}
	for _, o := range sum.Opens {
		if o.Kind != AnyKnown || o.Subject.Op != symbolic.Input || o.Subject.N != yield || slices.ContainsFunc(o.Args, func(arg Argument) bool {
			return arg.Refs.meets(state) || slices.ContainsFunc(arg.Refs, func(r Ref) bool { return r.To.Fresh() })
		}) {
			return nil
		}
	}
	if slices.ContainsFunc(sum.Stores, func(e Edge) bool { return e.To.Fresh() }) {
		return nil // it could yield that by way of its state
	}
	if !p.keepsYielding(fn, yield) {
		it.Endless = sum.Endless
	}
	return it
}

// keepsYielding reports whether all that might not end in fn is loops that always yield.
func (p *Package) keepsYielding(fn *ssa.Function, yield int) bool {
	if fn.Blocks == nil || FirstGoto(fn.Syntax()).IsValid() {
		return false
	}
	bounds, yields := p.Trusting(), map[*ssa.BasicBlock]bool{}
	for _, instr := range flow.Instructions(fn.Blocks) {
		if call, ok := instr.(ssa.CallInstruction); ok && call.Common().Value == fn.Params[yield] {
			yields[instr.Block()] = true
		} else if ok && bounds.Call(call) != nil {
			return false
		}
	}
	return !slices.ContainsFunc(p.Nest(fn).Loops, func(l *flow.Loop) bool { return !bounds.Loop(l) && !l.PassesAny(yields) })
}

// heeds reports whether every use of yield is a call after whose false the function returns.
func (p *Package) heeds(yield *ssa.Parameter) bool {
	return !slices.ContainsFunc(*yield.Referrers(), func(user ssa.Instruction) bool {
		call, ok := user.(*ssa.Call)
		if !ok || call.Call.Value != yield {
			return !flow.IsDebugRef(user)
		}
		b := call.Block()
		rest := b.Instrs[slices.Index(b.Instrs, user)+1:]
		for range maxSteps {
			if slices.ContainsFunc(rest, p.MayPanic) {
				break
			}
			switch last := rest[len(rest)-1].(type) {
			case *ssa.Return:
				return false
			case *ssa.If:
				if last.Cond != call {
					return true
				}
			}
			b = b.Succs[len(b.Succs)-1]
			rest = b.Instrs
		}
		return true
	})
}
