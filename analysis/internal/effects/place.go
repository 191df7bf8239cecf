package effects

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/symbolic"
)

// frame returns what evaluates the code being solved.
func (s *solver) frame() *symbolic.Frame {
	if s.symbols != nil {
		return s.symbols
	}
	scope := symbolic.Scope{
		Nest: s.pkg.Nest(s.instrs[0].Parent()), Site: s.site, Varies: s.pkg.Varies,
		Number: func(v ssa.Value) int {
			s.refsOf(v)
			if _, ok := s.numbers[v]; !ok {
				s.numbers[v], s.inputs = len(s.inputs), append(s.inputs, v)
			}
			return s.numbers[v]
		},
		Results: func(call *ssa.Call) ([]symbolic.Result, []ssa.Value) {
			if callee := Callee(&call.Call); callee != nil {
				return s.pkg.Summary(callee).Values, inputsOf(&call.Call)
			}
			return nil, nil
		},
	}
	if s.site != nil && s.site.Whole {
		scope.Site = nil
	} else if s.site != nil {
		scope.Inside = func(v ssa.Value) bool { return s.inside[v] }
	}
	s.symbols = symbolic.NewFrame(scope)
	return s.symbols
}

// Varies reports whether a constant may differ on other machines.
func (p *Package) Varies(n int64) bool {
	if p.standard {
		return n == 63 || n == 64 || n == 31 || n == 32 // bits.UintSize, and one less
	}
	return p.builds.Varies(n)
}

// located returns the events that can happen, each in the terms of the code being solved.
func (s *solver) located(events []Event) (out []Event) {
	for _, e := range events {
		if e.Loc.Fresh() {
			e.Places, e.When, e.After = nil, nil, nil
		} else if !s.locate(&e) {
			continue
		}
		out = append(out, e)
	}
	return out
}

func (s *solver) locate(e *Event) (possible bool) {
	own := e.Access
	if s.onlyChecksBounds(e.Instr) {
		return false
	}
	if e.Places, e.When, e.After = nil, nil, nil; e.call == nil {
		e.Places = []*symbolic.Expr{s.placeVia(e.via, e.Instr)}
	} else {
		if e.When, possible = e.call.Conds(own.When); !possible {
			return false
		}
		for _, place := range own.Places {
			e.Places = append(e.Places, e.call.Bind(place))
		}
		for _, r := range own.After {
			e.After = r.bind(*e.call).addTo(e.After)
		}
	}
	if slices.Contains(e.Places, nil) {
		e.Places = nil
	}
	if e.When = slices.Concat(e.When, s.frame().Conds(e.Instr.Block())); !e.Write {
		e.After = s.resetsBefore(*e)
	}
	return true
}

// onlyChecksBounds recognises "_ = b[7]" where a store to b[7] follows, and stands for both.
func (s *solver) onlyChecksBounds(instr ssa.Instruction) bool {
	load, ok := instr.(*ssa.UnOp)
	if !ok || s.site != nil || slices.ContainsFunc(*load.Referrers(), func(user ssa.Instruction) bool { return !flow.IsDebugRef(user) }) {
		return false
	}
	b := load.Block()
	return slices.ContainsFunc(b.Instrs, func(other ssa.Instruction) bool {
		store, ok := other.(*ssa.Store)
		return ok && s.frame().Value(store.Addr, b).Equal(s.frame().Value(load.X, b))
	})
}

// placeVia returns the address that a pointer holds, or of any element within a slice's
// length.
func (s *solver) placeVia(via ssa.Value, at ssa.Instruction) *symbolic.Expr {
	if via == nil {
		return nil
	}
	f, b := s.frame(), at.Block()
	switch kindOf(via.Type()) {
	case "pointer":
		return f.Value(via, b)
	case "slice":
		n := f.Length(via, b)
		if call, ok := at.(*ssa.Call); ok && flow.Builtin(call) == "copy" {
			// The lesser length is enough, but only this one's is sure to be known.
			return f.Value(via, b).AnyOf(f.Name(at), s.copied(call), n)
		}
		return f.Value(via, b).Any(f.Name(at), n)
	}
	return nil
}

// copied returns the number of elements that a call of copy moves.
func (s *solver) copied(call *ssa.Call) *symbolic.Expr {
	f, args := s.frame(), call.Call.Args
	return symbolic.Lesser(f.Length(args[0], call.Block()), f.Length(args[1], call.Block()))
}

// placeOf returns an address that takes in a location, given the address or value that
// its path starts from. With whole set, slices count as wholly unknown.
func placeOf(e *symbolic.Expr, t types.Type, isAddress bool, path string, whole bool) *symbolic.Expr {
	for i, step := range steps(path) {
		switch u := flow.Core(t).(type) {
		case *types.Struct:
			field, _ := flow.FieldNamed(u, strings.TrimSuffix(step, "/"))
			if field == nil {
				return nil
			} else if t = field.Type(); isAddress {
				e = e.Fields(step)
			} else {
				e = e.Within(step)
			}
		case *types.Pointer, *types.Slice:
			if step != stepDeref {
				return nil
			}
			if isAddress {
				e = e.Load()
			}
			if isAddress, t = true, u.(interface{ Elem() types.Type }).Elem(); kindOf(u) == "pointer" {
				continue
			}
			rest, ok := strings.CutPrefix(strings.Join(steps(path)[i+1:], ""), stepElem)
			if !ok {
				return nil
			}
			if whole {
				return placeOf(e.Anywhere(), t, true, rest, whole)
			}
			return placeOf(e.Any(rest, e.Cap()), t, true, rest, whole)
		case *types.Array:
			if step != stepElem || !isAddress {
				return nil
			}
			e, t = e.Anywhere(), u.Elem()
		default:
			return nil
		}
	}
	if !isAddress {
		return nil
	}
	return e
}

// placeByPath returns an address that takes in a location, going by its path alone.
func (s *solver) placeByPath(l Loc) *symbolic.Expr {
	switch l.Root.Kind {
	case rootInput:
		return placeOf(symbolic.NewInput(l.Root.Index), s.inputs[l.Root.Index].Type(), false, l.Path, s.site != nil)
	case rootGlobal:
		if v := s.pkg.Global(l.Root.Name); v != nil {
			return placeOf(symbolic.NewGlobal(l.Root.Name), v.Type(), true, l.Path, s.site != nil)
		}
	}
	return nil
}

// Global returns the variable with a name such as "image/color.GrayModel", or nil if it
// is not in view.
func (p *Package) Global(name string) *types.Var {
	if p.packages == nil {
		p.packages = map[string]*types.Package{}
		for todo := []*types.Package{p.pass.Pkg}; len(todo) > 0; todo = todo[1:] {
			if p.packages[todo[0].Path()] == nil {
				p.packages[todo[0].Path()], todo = todo[0], append(todo, todo[0].Imports()...)
			}
		}
	}
	dot := strings.LastIndex(name, ".")
	if pkg := p.packages[name[:dot]]; pkg != nil {
		v, _ := pkg.Scope().Lookup(name[dot+1:]).(*types.Var)
		return v
	}
	return nil
}

// pointsTo returns the locations that an address, or the pointers in a value, may be.
func (s *solver) pointsTo(e *symbolic.Expr) refs {
	switch e.Op {
	case symbolic.Input:
		return s.refsOf(s.inputs[e.N]).part(e.Name).flat()
	case symbolic.Global:
		return pointerTo(Root{Kind: rootGlobal, Name: e.Name})
	case symbolic.Load:
		if boxed := e.Args[0].Boxed(); boxed != nil {
			return s.pointsTo(boxed)
		}
		return s.deref(s.pointsTo(e.Args[0]))
	case symbolic.Field:
		return s.pointsTo(e.Args[0]).offset(e.Name + "/")
	case symbolic.Elem:
		return s.pointsTo(e.Args[0]).offset(stepElem)
	case symbolic.Window:
		return s.pointsTo(e.Args[0])
	}
	return refs{{To: unknown}}
}

// Reads returns the accesses of a load of a value of type t. What an interface holds
// never changes, so reading that is none.
func (r *Region) Reads(addr *symbolic.Expr, t types.Type) (list []Access) {
	if addr.Boxed() != nil {
		return nil
	}
	for _, at := range r.body.pointsTo(addr) {
		if !at.To.Fresh() {
			list = append(list, Access{Loc: at.To, Cell: Cell{slotOf(at.To), kindOf(t)}})
		}
	}
	return list
}

// PlaceOf returns an address that takes in a location, or nil. Its loads stand for what
// the cells held on entry, even if the loop then stores to them under the same name.
func (r *Region) PlaceOf(l Loc) *symbolic.Expr { return r.body.placeByPath(l) }
