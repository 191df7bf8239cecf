package sites

import (
	"cmp"
	"go/token"
	"go/types"
	"slices"

	"github.com/detpar/detpar/internal/plan"
)

// finishVariables completes the plan's variables, now that their uses are settled.
func (s *site) finishVariables() *plan.Refusal {
	for i, tail := range s.exits.extents {
		s.loop.Tails[i].Shadows = s.copiedIn(tail, func(v *variable) bool {
			// Otherwise a closure captures it by value anyway.
			byReference := v.varies || !isScalar(v.obj.Type())
			return s.perIteration(v) && (s.pipe == nil || s.stageOf(tail.from) != inHead) && !v.escapes && v.obj.Pos() < tail.Pos() && byReference
		})
	}
	used := func(obj *types.Var) *plan.Var {
		v := s.vars[obj]
		if v == nil || !slices.ContainsFunc(v.reads, func(pos token.Pos) bool { return !s.inHeader(pos) }) {
			return nil
		}
		return v.plan
	}
	if c := s.loop.Header.Counter; c != nil {
		v := s.vars[cmp.Or(s.header.counter, s.header.shrinks)]
		v.needed, c.Var, c.Used = true, v.plan, used(s.header.counter) != nil
		for _, v := range s.listed {
			if s.lasting(v) && !v.plan.Outer {
				c.Declared = append(c.Declared, v.plan)
			}
		}
	} else if r := s.loop.Header.Range; r != nil && s.pipe == nil {
		if r.Key, r.Value = used(s.header.key), used(s.header.value); r.Key != nil {
			key := s.vars[s.header.key]
			key.needed = true
			r.Plain = types.Identical(key.obj.Type(), types.Typ[types.Int]) && !key.escapes && !key.changed.IsValid()
		}
	}

	for _, v := range s.listed {
		var ok bool
		if v.plan.Type, ok = s.typeText(s.file, v.obj.Type()); v.needed && !ok {
			return s.unsupported(v.idents[0].Pos(), "the type of "+v.obj.Name()+" cannot be named outside its declaration", "declare the type at package level")
		}
		s.loop.Vars = append(s.loop.Vars, v.plan)
	}
	return s.finishSignature()
}

func (s *site) finishSignature() *plan.Refusal {
	ok := true
	if s.walks() {
		s.loop.Results = []plan.Code{{Text: "error"}}
	} else if slices.ContainsFunc(s.loop.Exits, func(e plan.Exit) bool { return !e.Values.Empty() }) {
		s.loop.Results, ok = s.typeTexts(s.file, s.host.Signature.Results())
	}
	for param := range s.host.TypeParams().TypeParams() {
		constraint, named := s.typeText(s.file, param.Constraint())
		ok = ok && named && param.Obj().Name() != "_"
		s.loop.TypeParams = append(s.loop.TypeParams, plan.TypeParam{Name: param.Obj().Name(), Constraint: constraint})
	}
	if !ok {
		return s.unsupported(s.fn.Pos(), "a result type or type parameter of the function cannot be named outside it", "declare the type at package level")
	}
	return nil
}
