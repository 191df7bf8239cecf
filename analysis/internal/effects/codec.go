package effects

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// A codec finds the methods that encoding or decoding a value by reflection may call.
type codec struct {
	*Package
	names   []string
	decodes bool

	seen      map[codecPlace]bool
	methods   []*ssa.Function
	open      bool // it would decode into what an interface already holds
	objection string
}

type codecPlace struct {
	t    types.Type
	zero bool // the value is made for the purpose, as a map's elements are
}

// methodsCalled returns the methods that an encoded or decoded argument has run, or
// says why they are not known. Each is a fence, or returns only plain errors.
func (p *Package) methodsCalled(e *entry, r role, arg ssa.Value) (methods []*ssa.Function, objection string) {
	c := &codec{Package: p, names: e.methods, decodes: r.has(decoded), seen: map[codecPlace]bool{}}
	c.visit(codecPlace{t: unboxed(arg).Type()})
	if c.objection != "" {
		return nil, c.objection
	}
	// The user's own methods could fill an interface before the decoder gets there.
	own := slices.ContainsFunc(c.methods, func(m *ssa.Function) bool { return tableEntry(m) == nil })
	if c.open && (own || !pointsToZero(arg)) {
		return nil, "may call methods of what an interface in its target holds, so the code that runs is not known"
	}
	return c.methods, ""
}

func (c *codec) visit(at codecPlace) {
	if c.seen[at] || c.objection != "" {
		return
	}
	c.seen[at] = true
	if types.IsInterface(at.t) {
		if c.open = c.open || !at.zero; !c.decodes || kindOf(at.t) == "" {
			c.objection = "may call methods of a value of type " + types.TypeString(at.t, (*types.Package).Name) + ", so the code that runs is not known"
		}
		return
	}
	set := c.prog.MethodSets.MethodSet(types.NewPointer(at.t))
	for _, name := range c.names {
		if sel := set.Lookup(nil, name); sel != nil {
			c.add(sel.Obj().(*types.Func))
		}
	}
	_, isMap := at.t.Underlying().(*types.Map)
	for _, part := range visibleParts(at.t) {
		c.visit(codecPlace{part, at.zero || isMap})
	}
}

func (c *codec) add(method *types.Func) {
	signature, calls := method.Signature(), "calls "+funcName(method)
	fn := c.prog.FuncValue(method.Origin())
	if fn == nil { // its package is not imported directly
		fn = c.prog.MethodValue(c.prog.MethodSets.MethodSet(signature.Recv().Type()).Lookup(nil, method.Name()))
	}
	// One that is handed the encoder or decoder itself could do anything through that.
	steers := signature.Params().Len() > 0 && kindOf(signature.Params().At(0).Type()) == "pointer"
	if fn == nil || steers || !c.fixed(method) {
		c.objection = calls + ", and that may have effects"
		return
	}
	// The package may format the error, and passes it on. A fence will explain itself.
	fails := slices.ContainsFunc(slices.Collect(signature.Results().Variables()), func(v *types.Var) bool { return flow.IsError(v.Type()) })
	if sum := c.Summary(fn); fails && sum.Fence == nil && (!sum.PlainErrors || sum.ReturnedSentinels != nil) {
		c.objection = calls + ", and may call methods of the error that it returns"
	} else if !slices.Contains(c.methods, fn) {
		c.methods = append(c.methods, fn)
	}
}

// pointsToZero reports whether an argument is the address of a variable that
// nothing has used by the time of the call.
func pointsToZero(arg ssa.Value) bool {
	box, ok := arg.(*ssa.MakeInterface)
	if !ok {
		return false
	}
	variable, ok := box.X.(*ssa.Alloc)
	users := slices.DeleteFunc(slices.Clone(*box.Referrers()), flow.IsDebugRef)
	if !ok || len(users) != 1 || users[0].Block() != variable.Block() {
		return false
	}
	if _, now := users[0].(*ssa.Call); !now {
		return false
	}
	instrs := variable.Block().Instrs
	return !slices.ContainsFunc(instrs[:slices.Index(instrs, users[0])], func(earlier ssa.Instruction) bool {
		return earlier != box && !flow.IsDebugRef(earlier) && slices.Contains(*variable.Referrers(), earlier)
	})
}
