package effects

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/plan"
)

// Position converts a position for a plan.
func (p *Package) Position(pos token.Pos) plan.Position {
	at := p.pass.Fset.PositionFor(pos, false)
	return plan.Position{File: at.Filename, Line: at.Line, Column: at.Column}
}

func (p *Package) causeAt(fn *ssa.Function, pos token.Pos, text string) *Cause {
	if p.standard {
		return &Cause{Text: text}
	}
	c := &Cause{Pos: p.Position(pos), Who: p.nameOf(fn), Text: text}
	p.causes = append(p.causes, c)
	return c
}

// Relocate moves the positions in this package's facts.
func (p *Package) Relocate(move func(plan.Position) plan.Position) {
	for _, c := range p.causes {
		c.Pos = move(c.Pos)
	}
}

func (p *Package) cause(instr ssa.Instruction, text string, next *Cause) *Cause {
	c := p.causeAt(instr.Parent(), p.Pos(instr), text)
	c.Next = next
	return c
}

// Through returns the cause that a call has because its callee has one.
func (p *Package) Through(call ssa.Instruction, callee *ssa.Function, next *Cause) *Cause {
	switch {
	case p.standard:
		return next // users need only the end of the chain
	case next.Who == "":
		return p.cause(call, "calls "+p.nameOf(callee)+", which "+next.Text, nil)
	}
	return p.cause(call, "calls "+p.nameOf(callee), next)
}

func (p *Package) nameOf(fn *ssa.Function) string {
	obj, ok := fn.Object().(*types.Func)
	if !ok {
		return "a func literal"
	}
	name := funcName(obj)
	if obj.Pkg() != nil && obj.Pkg() != p.pass.Pkg {
		return obj.Pkg().Name() + "." + name
	}
	return name
}

// funcName returns "F" or "T.M".
func funcName(obj *types.Func) string {
	if recv := obj.Signature().Recv(); recv != nil {
		t := types.Unalias(recv.Type())
		if ptr, ok := t.(*types.Pointer); ok {
			t = types.Unalias(ptr.Elem())
		}
		if named, ok := t.(*types.Named); ok {
			return named.Obj().Name() + "." + obj.Name()
		}
	}
	return obj.Name()
}

// Describe returns the chain from an event's instruction to the access itself.
func (p *Package) Describe(e Event) *Cause {
	verb := "reads "
	if e.Write {
		verb = "writes "
	}
	what := "memory"
	if e.Vouched() && e.Cause == nil {
		return p.cause(e.Instr, "is marked //detpar:ordered here", nil)
	}
	switch in := e.Instr.(type) {
	case ssa.CallInstruction:
		call := in.Common()
		switch callee := cmp.Or(e.callee, Callee(call)); {
		case e.Cause != nil:
			return p.Through(in, callee, e.Cause)
		case callee != nil && e.Files():
			return p.Through(in, callee, &Cause{Text: verb + "files"})
		case callee != nil && e.Draws():
			return p.Through(in, callee, &Cause{Text: "advances a generator"})
		case callee != nil && e.Stream == GatedReader:
			return p.Through(in, callee, &Cause{Text: "advances a reader"})
		case callee != nil && e.Loc.Output():
			return p.Through(in, callee, &Cause{Text: "writes output"})
		case callee != nil:
			return p.Through(in, callee, &Cause{Text: verb + "what it is given"})
		case e.Files():
			what = "files"
		case e.Loc.Output():
			what = "output"
		case call.IsInvoke() && e.Cell == hashCell:
			what = "the hash " + p.text(call.Value)
		case call.IsInvoke():
			what = "what it passes to " + call.Method.Name()
		case len(call.Args) == 0:
		case e.Write:
			what = "the contents of " + p.text(call.Args[0])
		default:
			what = "what it passes to " + call.Value.Name()
		}
	case *ssa.MapUpdate:
		what = "the map " + p.text(in.Map)
	case *ssa.Lookup:
		what = "the map " + p.text(in.X)
	case *ssa.Next:
		what = "a map"
	case *ssa.Store, *ssa.UnOp:
		what = p.accessedText(in)
	}
	if p.standard {
		what = "what it is given"
	}
	return p.cause(e.Instr, verb+what, nil)
}

// text returns a value as the user wrote it, by its name if it has one.
func (p *Package) text(v ssa.Value) string {
	text := "value"
	if users := v.Referrers(); users != nil {
		for _, user := range *users {
			if ref, ok := user.(*ssa.DebugRef); ok && !ref.IsAddr {
				if text = types.ExprString(ref.Expr); ref.Object() != nil {
					break
				}
			}
		}
	}
	return text
}

// accessedText finds the expression that a load or store was made from: the
// builder follows it with a debug reference.
func (p *Package) accessedText(instr ssa.Instruction) string {
	if load, ok := instr.(*ssa.UnOp); ok && !load.Pos().IsValid() { // as by a range clause
		if at, ok := load.X.(*ssa.IndexAddr); ok {
			return "an element of " + p.text(at.X)
		}
		return "memory"
	}
	list := instr.Block().Instrs
	for _, next := range list[p.Nest(instr.Parent()).Place(instr):] {
		if ref, ok := next.(*ssa.DebugRef); ok && flow.Within(ref.Expr, p.Pos(instr)) {
			if v, ok := ref.Object().(*types.Var); ok && v.IsField() {
				return "the field " + v.Name()
			}
			if _, literal := ref.Expr.(*ast.CompositeLit); !literal {
				return types.ExprString(ref.Expr)
			}
		}
	}
	return "memory"
}
