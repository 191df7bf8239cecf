package symbolic

import (
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// A Scope is the code that a Frame evaluates.
type Scope struct {
	Nest *flow.Nest

	// Site and Inside are nil for a whole function.
	Site   *flow.Loop
	Inside func(ssa.Value) bool

	Number  func(ssa.Value) int                     // of an input
	Results func(*ssa.Call) ([]Result, []ssa.Value) // of the callee, and its arguments
	Varies  func(int64) bool                        // whether a constant may differ on other machines
}

// A Frame evaluates the values of a function or of a loop's body.
type Frame struct {
	Scope

	values     map[projection]*Expr
	names      map[ssa.Instruction]int
	phis       []*ssa.Phi
	loops      map[*flow.Loop]*count
	inductions map[*ssa.Phi]*induction
	conds      map[*ssa.BasicBlock][]Cond
	bulks      []bulk  // by block; made on demand
	weight     float64 // of all blocks
}

// A projection is a field within a value, or a result within a tuple.
type projection struct {
	v    ssa.Value
	path string
}

// NewFrame prepares to evaluate.
func NewFrame(s Scope) *Frame {
	return &Frame{
		Scope: s, values: map[projection]*Expr{}, names: map[ssa.Instruction]int{},
		loops: map[*flow.Loop]*count{}, inductions: map[*ssa.Phi]*induction{}, conds: map[*ssa.BasicBlock][]Cond{},
	}
}

// Value returns v as it is in block b.
func (f *Frame) Value(v ssa.Value, b *ssa.BasicBlock) *Expr { return f.closed(f.widened(v, b), b) }

// Part is Value for a path of fields within v.
func (f *Frame) Part(v ssa.Value, path string, b *ssa.BasicBlock) *Expr {
	return f.closed(f.part(v, path, b), b)
}

// Name returns what tells a variable that v gives rise to from all others.
func (f *Frame) Name(v ssa.Instruction) string {
	if _, ok := f.names[v]; !ok {
		f.names[v] = len(f.names)
	}
	return strconv.Itoa(f.names[v]) + "."
}

func (f *Frame) inside(v ssa.Value) bool {
	if f.Inside != nil {
		return f.Inside(v)
	}
	_, computed := v.(ssa.Instruction)
	return computed
}

// use returns a part of v, in terms of the phis of the loops around b.
func (f *Frame) use(v ssa.Value, path string, b *ssa.BasicBlock) *Expr {
	return f.leave(f.raw(v, path), b, nil)
}

func (f *Frame) part(v ssa.Value, path string, b *ssa.BasicBlock) *Expr {
	if path == "" {
		return f.widened(v, b)
	}
	return f.use(v, path, b)
}

func (f *Frame) raw(v ssa.Value, path string) *Expr {
	key := projection{v, path}
	e, ok := f.values[key]
	if !ok {
		f.values[key] = nil
		e = f.evaluate(v, path)
		f.values[key] = e
	}
	return e
}

func (f *Frame) evaluate(v ssa.Value, path string) *Expr {
	switch v := v.(type) {
	case *ssa.Const:
		return f.constant(v)
	case *ssa.Global:
		return NewGlobal(flow.GlobalName(v))
	case *ssa.Function, *ssa.Builtin:
		return nil
	}
	if !f.inside(v) {
		return build(Expr{Op: Input, N: f.Number(v), Name: path})
	}
	b := v.(ssa.Instruction).Block()
	switch v := v.(type) {
	case *ssa.Phi:
		return f.merge(v, path)
	case *ssa.Field:
		return f.use(v.X, flow.FieldOf(v.X.Type(), v.Field).Name()+"/"+path, b)
	case *ssa.Extract:
		return f.use(v.Tuple, strconv.Itoa(v.Index)+"/"+path, b)
	case *ssa.FieldAddr:
		return f.use(v.X, "", b).Fields(flow.FieldOf(v.X.Type(), v.Field).Name())
	case *ssa.IndexAddr:
		return f.index(v)
	case *ssa.Slice:
		return f.slice(v)
	case *ssa.ChangeType:
		return f.part(v.X, path, b)
	case *ssa.ChangeInterface:
		return f.use(v.X, path, b)
	case *ssa.Convert:
		if flow.IntKind(v.Type()) != nil && flow.IntKind(v.X.Type()) != nil {
			return f.widened(v.X, b)
		}
	case *ssa.BinOp:
		return f.arithmetic(v)
	case *ssa.UnOp:
		if v.Op == token.MUL {
			return f.load(v, path)
		} else if v.Op == token.SUB && flow.IntKind(v.Type()) != nil {
			return f.use(v.X, "", b).Times(Const(-1))
		}
	case *ssa.Call:
		return f.call(v, path)
	}
	return nil
}

func (f *Frame) constant(c *ssa.Const) *Expr {
	switch n, small := flow.IntConst(c); {
	case c.Value == nil:
		return Const(0) // nil, or any part of a zero value
	case c.Value.Kind() == constant.Bool && constant.BoolVal(c.Value):
		return Const(1)
	case c.Value.Kind() == constant.Bool, small && !f.Varies(n):
		return Const(n)
	}
	return nil
}

func (f *Frame) load(load *ssa.UnOp, path string) *Expr {
	at, within := load.X, path
	for field, ok := at.(*ssa.FieldAddr); ok; field, ok = at.(*ssa.FieldAddr) {
		at, within = field.X, flow.FieldOf(field.X.Type(), field.Field).Name()+"/"+within
	}
	if local, ok := at.(*ssa.Alloc); ok && f.inside(local) {
		return f.forward(local, within, load)
	}
	return f.use(load.X, "", load.Block()).Fields(path).Load()
}

// forward returns what a load finds in a part of a local variable that is stored to
// at most once. Structs whose fields are selected stay in memory in SSA form.
func (f *Frame) forward(local *ssa.Alloc, path string, load *ssa.UnOp) *Expr {
	var store *ssa.Store
	var rest string
	var visit func(addr ssa.Value, within string) bool
	visit = func(addr ssa.Value, within string) bool {
		return !slices.ContainsFunc(*addr.Referrers(), func(user ssa.Instruction) bool {
			switch user := user.(type) {
			case *ssa.DebugRef, *ssa.UnOp:
				return false
			case *ssa.FieldAddr:
				more, ours := strings.CutPrefix(within, flow.FieldOf(addr.Type(), user.Field).Name()+"/")
				return within == "" || ours && !visit(user, more)
			case *ssa.Store:
				second := store != nil
				store, rest = user, within
				return second || user.Addr != addr
			}
			return true
		})
	}
	switch {
	case !visit(local, path):
		return nil
	case store == nil:
		return Const(0)
	case !f.Nest.Precedes(store, load):
		return nil
	}
	if l := f.Nest.Innermost(store.Block()); l != nil && !l.Has(load.Block()) {
		return nil
	}
	return f.part(store.Val, rest, store.Block())
}

func (f *Frame) call(call *ssa.Call, path string) *Expr {
	args, b := call.Call.Args, call.Block()
	switch name := flow.Builtin(call); name {
	case "len":
		length, _ := f.sizes(args[0], f.use(args[0], "", b))
		return length
	case "cap":
		_, capacity := f.sizes(args[0], f.use(args[0], "", b))
		return capacity
	case "min", "max":
		e := f.ordered(args[0], b)
		for _, arg := range args[1:] {
			e = node(map[string]Op{"min": Min, "max": Max}[name], "", e, f.ordered(arg, b))
		}
		return e
	case "ssa:wrapnilchk":
		return f.use(args[0], "", b)
	}
	if _, tuple := call.Type().(*types.Tuple); !tuple {
		path = "0/" + path
	}
	results, args := f.Results(call)
	for _, r := range results {
		if r.Path == path {
			return Binding{f.Name(call), func(n int, path string) *Expr { return f.part(args[n], path, b) }}.Bind(r.Value)
		}
	}
	return nil
}

// A Result is a part of what a function returns. Path starts with the result's number.
type Result struct {
	Path  string
	Value *Expr
}

// Returned returns a part of one of the function's results.
func (f *Frame) Returned(fn *ssa.Function, result int, path string) *Expr {
	var ways []way
	for _, ret := range flow.Returns(fn) {
		ways = append(ways, way{from: ret.Block(), value: f.part(ret.Results[result], path, ret.Block())})
	}
	if fn.Recover != nil {
		return nil
	}
	t := fn.Signature.Results().At(result).Type()
	return f.choose(ways, "r"+strconv.Itoa(result)+path, path == "" && flow.IntKind(t) != nil)
}

// A Binding puts a callee's expressions in terms of the caller's.
type Binding struct {
	Tag string // keeps the callee's variables apart from others
	Arg func(n int, path string) *Expr
}

// Bind returns one of the callee's expressions in the caller's terms.
func (b Binding) Bind(e *Expr) *Expr {
	return e.rewrite(b.Tag, func(part *Expr) (*Expr, bool) {
		if part.Op == Input {
			return b.Arg(part.N, part.Name), true
		}
		return nil, false
	})
}
