package effects

import (
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/directive"
)

// Bounds decides whether loops, calls and allocations are bounded by constants,
// lengths and trusted values.
type Bounds struct {
	Package *Package
	Trusted func(ssa.Value) bool
}

// Trusting returns bounds that take any counted loop to end, however long.
func (p *Package) Trusting() Bounds { return Bounds{p, func(ssa.Value) bool { return true }} }

// maxBoundDepth keeps the walk over a value's operands short.
const maxBoundDepth = 8

// value reports whether the magnitude of v is bounded.
func (b Bounds) value(v ssa.Value, depth int) bool {
	if _, constant := v.(*ssa.Const); constant || b.Trusted(v) {
		return true
	}
	if depth++; depth > maxBoundDepth {
		return false
	}
	switch v := v.(type) {
	case *ssa.Call:
		name := flow.Builtin(v)
		return name == "len" || name == "cap" || (name == "min" || name == "max") &&
			!slices.ContainsFunc(v.Call.Args, func(arg ssa.Value) bool { return !b.value(arg, depth) })
	case *ssa.Convert:
		// A small negative number becomes a huge unsigned one.
		safe := !flow.Unsigned(v.Type()) || flow.Unsigned(v.X.Type()) || flow.Builtin(v.X) == "len"
		return safe && flow.IntKind(v.X.Type()) != nil && b.value(v.X, depth)
	case *ssa.BinOp:
		switch v.Op {
		case token.QUO, token.REM, token.SHR:
			return b.value(v.X, depth)
		case token.ADD, token.MUL, token.SUB:
			return (v.Op != token.SUB || !flow.Unsigned(v.Type())) && b.value(v.X, depth) && b.value(v.Y, depth)
		}
	case *ssa.Phi:
		l := b.Package.Nest(v.Parent()).Innermost(v.Block())
		return l != nil && l.Counter != nil && l.Counter.Phi == v && b.loop(l, depth)
	}
	return false
}

// Loop reports whether a loop's trip count is bounded.
func (b Bounds) Loop(l *flow.Loop) bool { return l.Iterates() || b.loop(l, 0) || walksOffASlice(l) }

// walksOffASlice reports whether every iteration indexes one slice a step further
// on, so that the loop ends within its length, if only by panicking.
func walksOffASlice(l *flow.Loop) bool {
	for _, b := range l.Blocks {
		if !l.AlwaysPasses(b) {
			continue
		}
		for _, instr := range b.Instrs {
			if at, ok := instr.(*ssa.IndexAddr); ok && flow.Wide(at.Index.Type()) && l.Steps(at.Index) && fixedIn(l, at.X, 0) {
				return true
			}
		}
	}
	return false
}

func (b Bounds) loop(l *flow.Loop, depth int) bool {
	c := l.Counter
	if c == nil || !fixedIn(l, c.Bound, 0) {
		return false
	}
	wraps := !c.Exact() && (!flow.Wide(c.Phi.Type()) || c.Step < 0 && flow.Unsigned(c.Phi.Type()))
	return !wraps && b.value(c.Start, depth) && b.value(c.Bound, depth)
}

// fixedIn reports whether v is the same in every iteration, going by registers alone.
func fixedIn(l *flow.Loop, v ssa.Value, depth int) bool {
	instr, ok := v.(ssa.Instruction)
	if !ok || !l.Has(instr.Block()) {
		return true
	}
	switch v := v.(type) {
	case *ssa.BinOp, *ssa.Convert, *ssa.Field:
	case *ssa.Call:
		if flow.Builtin(v) == "" || flow.Builtin(v) == "append" || len(v.Call.Args) == 0 || kindOf(v.Call.Args[0].Type()) == "map" {
			return false
		}
	default:
		return false
	}
	return depth < maxBoundDepth && !slices.ContainsFunc(instr.Operands(nil), func(x *ssa.Value) bool { return !fixedIn(l, *x, depth+1) })
}

// Sizes returns the arguments of an allocation that might be huge.
func (b Bounds) Sizes(instr ssa.Instruction) []ssa.Value {
	var sizes []ssa.Value
	switch in := instr.(type) {
	case *ssa.MakeSlice:
		sizes = []ssa.Value{in.Cap}
	case *ssa.MakeMap:
		sizes = []ssa.Value{in.Reserve}
	case *ssa.MakeChan:
		sizes = []ssa.Value{in.Size}
	}
	return slices.DeleteFunc(sizes, func(v ssa.Value) bool { return v == nil || b.value(v, 0) })
}

// Call returns the reason that a call might not end, or nil.
func (b Bounds) Call(instr ssa.CallInstruction) *Cause {
	p, callee := b.Package, Callee(instr.Common())
	if callee == nil || p.vouched(instr) == directive.Pure {
		return nil // a built-in function, a fence, or one that is trusted to end
	}
	sum := p.Summary(callee)
	if sum.Endless != nil {
		return p.Through(instr, callee, sum.Endless)
	}
	if e := tableEntry(callee); e != nil {
		if cause := p.endlessWithin(e, instr.Common().Args); cause != nil {
			return p.Through(instr, callee, cause)
		}
	}
	for _, i := range sum.BoundedBy {
		if !b.value(inputsOf(instr.Common())[i], 0) {
			return p.Through(instr, callee, &Cause{Text: "does as much work as an argument says"})
		}
	}
	return nil
}

func (p *Package) termination(fn *ssa.Function) (endless *Cause, boundedBy []int) {
	b := Bounds{p, func(v ssa.Value) bool {
		param, ok := v.(*ssa.Parameter)
		if i := slices.Index(fn.Params, param); ok && !slices.Contains(boundedBy, i) {
			boundedBy = append(boundedBy, i)
		}
		return ok
	}}
	if pos := FirstGoto(fn.Syntax()); pos.IsValid() {
		return p.causeAt(fn, pos, "may loop with goto"), nil
	}
	for _, l := range p.Nest(fn).Loops {
		if !b.Loop(l) {
			pos := fn.Pos()
			if l.Syntax != nil {
				pos = l.Syntax.Pos()
			}
			return p.causeAt(fn, pos, "has a loop that might not end"), nil
		}
	}
	for _, instr := range flow.Instructions(fn.Blocks) {
		if len(b.Sizes(instr)) > 0 {
			return p.cause(instr, "allocates an amount that might be huge", nil), nil
		}
		if call, ok := instr.(ssa.CallInstruction); ok {
			if cause := b.Call(call); cause != nil {
				return cause, nil
			}
		}
	}
	return nil, boundedBy
}

func takesInteger(fn *ssa.Function) bool {
	return slices.ContainsFunc(fn.Params, func(v *ssa.Parameter) bool {
		return slices.ContainsFunc(leavesOf(v.Type()), func(l leaf) bool { return l.kind == "" || flow.IntKind(l.typ) != nil })
	})
}

// FirstGoto returns the position of the first goto in node, which may be nil.
func FirstGoto(node ast.Node) token.Pos {
	if node != nil {
		for n := range ast.Preorder(node) {
			if s, ok := n.(*ast.BranchStmt); ok && s.Tok == token.GOTO {
				return s.Pos()
			}
		}
	}
	return token.NoPos
}

// Unsteady reports whether an instruction may compute something else the second time.
func (p *Package) Unsteady(instr ssa.Instruction) bool {
	switch in := instr.(type) {
	case *ssa.Next:
		return !in.IsString
	case ssa.CallInstruction:
		_, builtin := in.Common().Value.(*ssa.Builtin)
		callee := Callee(in.Common())
		return !builtin && (callee == nil || !p.Summary(callee).Steady)
	}
	return false
}
