package effects

import (
	"cmp"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/symbolic"
	"github.com/detpar/detpar/internal/plan"
)

// A Reset makes some memory forget what it held. Target is an address or, where the
// memory is behind a slice, a map or an interface, that value.
type Reset struct {
	Kind   plan.Reset
	Target *symbolic.Expr
	Count  *symbolic.Expr // if Filled
}

// Among reports whether a list has the reset.
func (r Reset) Among(list []Reset) bool {
	return slices.ContainsFunc(list, func(q Reset) bool {
		return q.Kind == r.Kind && symbolic.Same(q.Target, r.Target) && (r.Kind != plan.Filled || symbolic.Same(q.Count, r.Count))
	})
}

func (r Reset) bind(b symbolic.Binding) Reset {
	return Reset{r.Kind, b.Bind(r.Target), b.Bind(r.Count)}
}

// addTo appends the reset if it always acts on the same part of some variable.
func (r Reset) addTo(list []Reset) []Reset {
	if t := r.Target; t != nil && t.Op == symbolic.Window && t.Args[1].Is(0) && r.Kind == plan.Filled {
		r.Target = t.Args[0]
	}
	other := func(e *symbolic.Expr) bool { return !e.Leaf() && e.Op != symbolic.Field }
	if r.Target == nil || r.Target.Contains(other) || r.Kind == plan.Filled && !r.Count.Fixed() || r.Among(list) {
		return list
	}
	return append(list, r)
}

// A resetAt is a reset by an instruction or, if loop is set, by the loop around it.
type resetAt struct {
	Reset
	instr  ssa.Instruction
	loop   *flow.Loop
	covers refs
}

// precedes reports whether a reset is complete before an instruction runs.
func (s *solver) precedes(r resetAt, instr ssa.Instruction) bool {
	if b := instr.Block(); r.loop != nil {
		return !r.loop.Has(b) && b != r.loop.Way() && r.loop.Way().Dominates(b)
	}
	return s.pkg.Precedes(r.instr, instr)
}

func (s *solver) allResets() []resetAt {
	if s.resets != nil {
		return s.resets
	}
	s.resets = []resetAt{}
	for _, instr := range s.instrs {
		list, loop := s.resetsBy(instr)
		for _, r := range list {
			if len(s.resets) < maxResets*maxResets {
				s.resets = append(s.resets, resetAt{r, instr, loop, s.covered(r)})
			}
		}
	}
	return s.resets
}

func (s *solver) resetsBy(instr ssa.Instruction) (list []Reset, by *flow.Loop) {
	f, b := s.frame(), instr.Block()
	if store, ok := instr.(*ssa.Store); ok {
		if !slices.ContainsFunc(s.refsOf(store.Addr), func(r Ref) bool { return !r.To.Fresh() }) {
			return nil, nil
		} else if fill := f.Fill(store); fill != nil {
			return Reset{plan.Filled, fill.Of, fill.Count}.addTo(nil), fill.Loop
		}
		return s.overwrites(store), nil
	}
	call, ok := instr.(*ssa.Call)
	if !ok {
		return nil, nil
	}
	args := call.Call.Args
	switch name, callee := flow.Builtin(call), Callee(&call.Call); {
	case name == "copy":
		list = Reset{plan.Filled, f.Value(args[0], b), s.copied(call)}.addTo(nil)
	case name == "clear" && kindOf(args[0].Type()) == "slice":
		list = Reset{plan.Filled, f.Value(args[0], b), f.Length(args[0], b)}.addTo(nil)
	case name == "clear" && kindOf(args[0].Type()) == "map", name == "delete" && s.deletesAll(call) != nil:
		list, by = Reset{Kind: plan.Cleared, Target: f.Value(args[0], b)}.addTo(nil), s.deletesAll(call)
	case call.Call.IsInvoke() && call.Call.Method.Name() == "Reset" && isHash(call.Call.Value.Type()):
		list = Reset{Kind: plan.Restarted, Target: f.Value(call.Call.Value, b)}.addTo(nil)
	case callee == nil:
	case tableEntry(callee) != nil && tableEntry(callee).resets:
		list = Reset{Kind: plan.Restarted, Target: f.Value(args[0], b)}.addTo(nil)
	default:
		for _, r := range s.pkg.Summary(callee).Resets {
			list = r.bind(s.bind(call, callee, s.operands(inputsOf(&call.Call)), "").Binding).addTo(list)
		}
	}
	return list, by
}

// overwrites returns a reset for each field that a store sets.
func (s *solver) overwrites(store *ssa.Store) (list []Reset) {
	addr, t := s.frame().Value(store.Addr, store.Block()), store.Val.Type()
	if addr != nil && addr.Op == symbolic.Elem {
		return Reset{plan.Filled, addr.Args[0], s.prefixStored(store, addr.Args[0])}.addTo(nil)
	}
	for _, l := range leavesOf(t) {
		if typeName(l.typ) == "*strings.Builder" { // it may point to itself
			return nil
		}
		if field, _, _ := strings.Cut(l.path, stepElem); !strings.Contains("/"+field, "/_/") {
			list = Reset{Kind: plan.Overwritten, Target: addr.Fields(field)}.addTo(list)
		}
	}
	return list
}

// prefixStored returns how many leading elements a block sets one by one, if this store
// is the last of those.
func (s *solver) prefixStored(last *ssa.Store, of *symbolic.Expr) *symbolic.Expr {
	p := s.elementsStored(last.Block())[of.Key]
	if p == nil || p.last != last || len(p.set) > maxResets*maxResets || slices.Min(p.set) != 0 || slices.Max(p.set) != int64(len(p.set)-1) {
		return nil
	}
	return symbolic.Const(int64(len(p.set)))
}

// storedElements is the constant indices that a block stores to in one array.
type storedElements struct {
	set  []int64
	last *ssa.Store // that adds to them
}

// elementsStored goes by the key of the array.
func (s *solver) elementsStored(b *ssa.BasicBlock) map[string]*storedElements {
	if s.elementsIn == b {
		return s.elementsBy
	}
	s.elementsIn, s.elementsBy = b, map[string]*storedElements{}
	for _, instr := range b.Instrs {
		store, ok := instr.(*ssa.Store)
		if !ok {
			continue
		}
		if at := s.frame().Value(store.Addr, b); at != nil && at.Op == symbolic.Elem {
			p := cmp.Or(s.elementsBy[at.Args[0].Key], &storedElements{})
			if i, constant := at.Args[1].Constant(); constant && len(p.set) <= maxResets*maxResets && !slices.Contains(p.set, i) {
				p.set, p.last, s.elementsBy[at.Args[0].Key] = append(p.set, i), store, p
			}
		}
	}
	return s.elementsBy
}

// deletesAll returns the loop of "for k := range m { delete(m, k) }", or nil.
func (s *solver) deletesAll(call *ssa.Call) *flow.Loop {
	l := s.frame().Nest.Innermost(call.Block())
	key, ok := call.Call.Args[len(call.Call.Args)-1].(*ssa.Extract)
	if !ok || key.Index != 1 || l == nil || len(l.Blocks) != 2 || len(call.Block().Succs) != 1 {
		return nil
	}
	next, ok := key.Tuple.(*ssa.Next)
	if !ok || next.Block() != l.Header || !symbolic.Same(s.frame().Value(next.Iter.(*ssa.Range).X, l.Header), s.frame().Value(call.Call.Args[0], l.Header)) {
		return nil
	}
	// Nothing else may depend on the old entries, and a NaN could not be deleted.
	busy := func(instr ssa.Instruction) bool {
		switch in := instr.(type) {
		case *ssa.Next, *ssa.Extract, *ssa.If, *ssa.Jump, *ssa.DebugRef, *ssa.FieldAddr:
			return false
		case *ssa.UnOp:
			return in.Op != token.MUL
		}
		return instr != call
	}
	inexact := func(l leaf) bool {
		basic, ok := l.typ.Underlying().(*types.Basic)
		return ok && basic.Info()&(types.IsFloat|types.IsComplex) != 0 || types.IsInterface(l.typ) || l.kind == ""
	}
	if slices.ContainsFunc(flow.Instructions(l.Blocks), busy) || slices.ContainsFunc(leavesOf(key.Type()), inexact) {
		return nil
	}
	return l
}

// covered returns the memory that a reset acts on.
func (s *solver) covered(r Reset) refs {
	target := s.pointsTo(r.Target)
	switch r.Kind {
	case plan.Filled:
		return target.offset(stepElem)
	case plan.Cleared:
		return target.offset(stepMap)
	case plan.Restarted:
		target.addAll(s.deref(target.offset("buf/")).offset(stepElem))
	case plan.Overwritten, plan.Emptied:
	}
	return target
}

// resetsBefore adds to a read's resets those of the code being solved.
func (s *solver) resetsBefore(e Event) []Reset {
	list := e.After
	if load, ok := e.Instr.(*ssa.UnOp); ok && OnlyEmptied(load, func(ssa.Instruction) bool { return true }) {
		list = Reset{Kind: plan.Emptied, Target: s.frame().Value(load.X, load.Block())}.addTo(list)
	}
	for _, r := range s.allResets() {
		if !slices.ContainsFunc(r.covers, func(c Ref) bool { return c.To.Holds(e.Loc) }) || !s.precedes(r, e.Instr) && !s.partOf(r, e) {
			continue
		}
		if list = r.addTo(list); r.Kind == plan.Overwritten && e.Cell.Kind == "slice" {
			list = Reset{Kind: plan.Emptied, Target: r.Target}.addTo(list)
		}
	}
	return list
}

// partOf reports whether a read within a resetting loop sees nothing from before it.
func (s *solver) partOf(r resetAt, e Event) bool {
	if r.loop == nil || !r.loop.Has(e.Instr.Block()) {
		return false
	}
	store, fills := r.instr.(*ssa.Store)
	return !fills || s.pkg.Precedes(store, e.Instr) && len(e.Places) == 1 && symbolic.Same(e.Places[0], s.frame().Value(store.Addr, store.Block()))
}

// OnlyEmptied reports whether each use of a slice that counts is as v[:0].
func OnlyEmptied(v ssa.Value, counts func(ssa.Instruction) bool) bool {
	return kindOf(v.Type()) == "slice" && v.Referrers() != nil && !slices.ContainsFunc(*v.Referrers(), func(user ssa.Instruction) bool {
		cut, ok := user.(*ssa.Slice)
		return counts(user) && !flow.IsDebugRef(user) && !(ok && empties(cut))
	})
}

func empties(cut *ssa.Slice) bool {
	n, constant := flow.IntConst(cut.High)
	return constant && n == 0 && cut.Low == nil && cut.Max == nil
}

// MayLengthen reports whether a slice expression may go beyond its operand's length.
func MayLengthen(cut *ssa.Slice) bool {
	if cut.High == nil || empties(cut) || kindOf(cut.X.Type()) == "string" || kindOf(cut.X.Type()) == "pointer" {
		return false
	}
	high := cut.High
	if less, ok := high.(*ssa.BinOp); ok && (less.Op == token.SUB || less.Op == token.QUO) {
		if n, constant := flow.IntConst(less.Y); constant && n > 0 {
			high = less.X
		}
	}
	return flow.Builtin(high) != "len" || !sameSlice(high.(*ssa.Call).Call.Args[0], cut.X)
}

// sameSlice also recognises two loads of one field with nothing but loads between them.
func sameSlice(a, b ssa.Value) bool {
	x, loadsX := a.(*ssa.UnOp)
	y, loadsY := b.(*ssa.UnOp)
	if !loadsX || !loadsY || x.Block() != y.Block() || !flow.SameAddress(x.X, y.X) {
		return a == b
	}
	list := x.Block().Instrs
	i, j := slices.Index(list, ssa.Instruction(x)), slices.Index(list, ssa.Instruction(y))
	return !slices.ContainsFunc(list[min(i, j):max(i, j)], func(instr ssa.Instruction) bool {
		_, store := instr.(*ssa.Store)
		call, calls := instr.(*ssa.Call)
		return store || calls && flow.Builtin(call) != "len"
	})
}

// finalResets returns those that come before every return.
func (s *solver) finalResets(fn *ssa.Function) (list []Reset) {
	returns := flow.Returns(fn)
	for _, r := range s.allResets() {
		if len(list) < maxResets && !slices.ContainsFunc(returns, func(ret *ssa.Return) bool {
			return ret.Block() != fn.Recover && !s.precedes(r, ret)
		}) {
			list = r.addTo(list)
		}
	}
	return list
}

// Resets returns those of the region, and those that come before any of its reads.
func (r *Region) Resets() (list []Reset) {
	for _, reset := range r.body.allResets() {
		list = reset.addTo(list)
	}
	for _, e := range r.Events {
		for _, reset := range e.After {
			list = reset.addTo(list)
		}
	}
	return list
}

// Always reports whether every iteration that goes on to the next makes a reset.
func (r *Region) Always(reset Reset) bool {
	return slices.ContainsFunc(r.body.allResets(), func(at resetAt) bool {
		b := at.instr.Block()
		if at.loop != nil {
			b = at.loop.Way()
		}
		return at.Among([]Reset{reset}) && r.body.site.AlwaysPasses(b)
	})
}

// Covered returns the memory that a reset acts on.
func (r *Region) Covered(reset Reset) []Loc { return r.body.covered(reset).locs() }
