package effects

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// An error is plain if formatting it reads nothing that another iteration could
// write, and has no effect. Unless a sentinel is involved, unwrapping it runs no
// code of the user's either.

// A Sentinel is a package-level error variable that other code may assign to, so
// that only a guard can tell whether it is plain.
type Sentinel struct {
	Path, Package, Name string
	Cause               *Cause // where it is formatted
}

// Access returns the read of the variable.
func (s Sentinel) Access() Access {
	return Access{Loc: Loc{Root: Root{Kind: rootGlobal, Name: s.Path + "." + s.Name}}, Cell: Cell{slotVariable, "interface"}}
}

func addSentinels(list *[]Sentinel, more ...Sentinel) {
	for _, s := range more {
		if !slices.ContainsFunc(*list, func(t Sentinel) bool { return t.Path == s.Path && t.Name == s.Name }) {
			*list = append(*list, s)
		}
	}
}

// An errorTrace follows errors back to where they are made.
type errorTrace struct {
	*Package
	seen      map[ssa.Value]bool
	sentinels []Sentinel // the errors are plain if these are
	found     bool       // some function returns an error
	returned  bool       // they leave the function, and so the reach of any guard
}

func (p *Package) traceErrors() *errorTrace {
	return &errorTrace{Package: p, seen: map[ssa.Value]bool{}}
}

func (t *errorTrace) plain(v ssa.Value) bool {
	if c, ok := v.(*ssa.Const); ok || t.seen[v] {
		return t.seen[v] || c.IsNil()
	}
	t.seen[v] = true
	if !flow.IsError(v.Type()) {
		return false
	}
	switch v := v.(type) {
	case *ssa.Phi:
		return !slices.ContainsFunc(v.Edges, func(edge ssa.Value) bool { return !t.plain(edge) })
	case *ssa.MakeInterface:
		return t.selfContained(v.X)
	case *ssa.UnOp:
		if local, ok := v.X.(*ssa.Alloc); ok { // as a result is where there is a deferred call
			return !local.Heap && !slices.ContainsFunc(storesThrough(local), func(store *ssa.Store) bool { return !t.plain(store.Val) })
		}
		global, ok := v.X.(*ssa.Global)
		return ok && t.plainGlobal(global)
	case *ssa.Parameter:
		return fromWalk(v)
	case *ssa.Extract:
		return t.plainResults(v.Tuple, v)
	}
	return t.plainResults(v, v)
}

// underGuard reports whether an error is used only by loops that also hold its making, so
// that their guards on a stream vouch for it.
func (t *errorTrace) underGuard(err ssa.Value) bool {
	made := err.(ssa.Instruction)
	return !t.returned && t.vouched(made) == "" && !slices.ContainsFunc(*err.Referrers(), func(user ssa.Instruction) bool {
		l := t.Nest(made.Parent()).Innermost(user.Block())
		_, merges := user.(*ssa.Phi)
		_, kept := user.(*ssa.Store)
		return merges || kept && l != nil || l != nil && !l.Has(made.Block())
	})
}

func (t *errorTrace) plainResults(v, err ssa.Value) bool {
	call, ok := v.(*ssa.Call)
	if ok && call.Call.IsInvoke() {
		return standardEntry(call.Call.Value)
	} else if !ok || Callee(&call.Call) == nil {
		return false
	}
	if e := entryOf(&call.Call); e != nil {
		return t.plainFromTable(e, call.Call.Args, t.underGuard(err))
	}
	callee := Callee(&call.Call)
	sum := t.Summary(callee)
	if st := t.states[callee]; st != nil && !st.complete && sum.Fence == nil {
		// In a recursion, errors are plain if all that its members make themselves are.
		if t.seen[callee] {
			return true
		}
		t.seen[callee] = true
		return t.plainReturns(callee)
	}
	addSentinels(&t.sentinels, sum.ReturnedSentinels...)
	return sum.PlainErrors
}

// plainFromTable looks at the errors that a function of the table may pass on. The
// call may lie before the loop, where being a fence would not count against it.
func (t *errorTrace) plainFromTable(e *entry, args []ssa.Value, guarded bool) bool {
	if e.joins || e.formats && e.failure {
		operands, ok := varargs(args[len(args)-1])
		return ok && !slices.ContainsFunc(operands, func(v ssa.Value) bool {
			if e.joins {
				return !t.plain(v)
			}
			// Errorf has done its formatting, and only keeps the operand.
			v = unboxed(v)
			return types.IsInterface(v.Type()) && !t.plain(v) || !types.IsInterface(v.Type()) && unwraps(v.Type())
		})
	}
	for i, arg := range args {
		switch r := e.role(i); {
		case r.has(writer|reader) && !standardStream(arg) && !guarded, r.has(exposed) && flow.IsError(arg.Type()):
			return false
		case r.has(encoded | decoded):
			methods, objection := t.methodsCalled(e, r, arg)
			if objection != "" || slices.ContainsFunc(methods, func(m *ssa.Function) bool { return t.Summary(m).Opaque() }) {
				return false
			}
		}
	}
	return e.unmet(t.Package, args) == ""
}

// unwraps reports whether package errors may call a method of t.
func unwraps(t types.Type) bool {
	methods := types.NewMethodSet(t)
	return slices.ContainsFunc([]string{"Is", "As", "Unwrap"}, func(name string) bool { return methods.Lookup(nil, name) != nil })
}

// plainChain needs an error that can be unwrapped without running the user's code.
// The guard on a sentinel does not look at what that wraps.
func plainChain(p *Package, v ssa.Value) string {
	if t := p.traceErrors(); !t.plain(v) || t.sentinels != nil {
		return "may call methods of an error whose type is not known"
	}
	return ""
}

// selfContained accepts a value, or a pointer to a new one, that leads nowhere else
// and whose methods read only it.
func (t *errorTrace) selfContained(x ssa.Value) bool {
	payload := x.Type()
	if literal, ok := x.(*ssa.Alloc); ok && literal.Comment == "complit" && !slices.ContainsFunc(*literal.Referrers(), keepsPointer) {
		payload = payload.Underlying().(*types.Pointer).Elem()
	}
	if HasPointers(payload) || unwraps(x.Type()) {
		return false
	}
	f := &formatted{seen: map[types.Type]bool{}}
	t.formatOperand(f, x.Type())
	return f.fence == nil && f.endless == nil && f.reads == nil
}

func keepsPointer(user ssa.Instruction) bool {
	switch user.(type) {
	case *ssa.FieldAddr, *ssa.MakeInterface, *ssa.DebugRef:
		return false
	}
	return true
}

func (t *errorTrace) plainGlobal(g *ssa.Global) bool {
	if token.IsExported(g.Name()) {
		addSentinels(&t.sentinels, Sentinel{Path: g.Pkg.Pkg.Path(), Package: g.Pkg.Pkg.Name(), Name: g.Name()})
		return true
	}
	if t.reassigned(g.Object()) || t.initialiser(g) == nil {
		return false
	}
	// What a constructor of the user's makes is shared, and might be changed. No guard can
	// see what a sentinel held at that time.
	call, ok := t.initialiser(g).Val.(*ssa.Call)
	return ok && entryOf(&call.Call) != nil && plainChain(t.Package, call) == ""
}

// initialiser returns the store that gives one of the package's variables its first value, or nil.
func (p *Package) initialiser(g *ssa.Global) *ssa.Store {
	if p.initial == nil {
		p.initial = map[*ssa.Global]*ssa.Store{}
		for _, instr := range slices.Backward(flow.Instructions(p.prog.Package(p.pass.Pkg).Func("init").Blocks)) {
			if store, ok := instr.(*ssa.Store); ok {
				if global, ok := store.Addr.(*ssa.Global); ok {
					p.initial[global] = store
				}
			}
		}
	}
	return p.initial[g]
}

// reassigned reports whether the package assigns to a variable or takes its address.
func (p *Package) reassigned(obj types.Object) bool {
	if p.assigned == nil {
		p.assigned = map[types.Object]bool{}
		mark := func(list ...ast.Expr) {
			for _, e := range list {
				if id, ok := ast.Unparen(e).(*ast.Ident); ok {
					p.assigned[p.pass.TypesInfo.Uses[id]] = true
				}
			}
		}
		for _, f := range p.pass.Files {
			for node := range ast.Preorder(f) {
				switch n := node.(type) {
				case *ast.AssignStmt:
					mark(n.Lhs...)
				case *ast.RangeStmt:
					mark(n.Key, n.Value)
				case *ast.UnaryExpr:
					mark(n.X)
				}
			}
		}
	}
	return p.assigned[obj]
}

func (p *Package) returnsPlainErrors(fn *ssa.Function) (found bool, sentinels []Sentinel) {
	t := p.traceErrors()
	if t.returned = true; !t.plainReturns(fn) {
		return false, nil
	}
	return t.found, t.sentinels
}

func (t *errorTrace) plainReturns(fn *ssa.Function) bool {
	for _, ret := range flow.Returns(fn) {
		for _, v := range ret.Results {
			// A type parameter may stand for error.
			if kindOf(v.Type()) == "" && types.IsInterface(v.Type()) || flow.IsError(v.Type()) && !t.plain(v) {
				return false
			}
			t.found = t.found || flow.IsError(v.Type())
		}
	}
	return true
}

// MaySkip reports whether an error might be fs.SkipDir, which does not end a walk.
func (p *Package) MaySkip(err ssa.Value) bool {
	if _, own := err.(*ssa.MakeInterface); own {
		return false
	} else if call, ok := err.(*ssa.Call); ok && entryOf(&call.Call) != nil && entryOf(&call.Call).failure {
		return false
	}
	t := p.traceErrors()
	return !t.plain(err) || slices.ContainsFunc(t.sentinels, func(s Sentinel) bool {
		return strings.HasPrefix(s.Name, "Skip") || !slices.Contains([]string{"io", "io/fs", "os", "path/filepath"}, s.Path)
	})
}
