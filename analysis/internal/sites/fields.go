package sites

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// usersOf returns the functions that select a field, or handle a value that holds it.
func (p *planner) usersOf(field *types.Var) []*ssa.Function {
	if p.fieldUsers == nil {
		p.fieldUsers = map[*types.Var][]*ssa.Function{}
		for _, fn := range p.effects.Funcs() {
			for used := range fieldsUsedBy(fn) {
				p.fieldUsers[used] = append(p.fieldUsers[used], fn)
			}
		}
	}
	return p.fieldUsers[field]
}

// fieldsUsedBy takes in all that owner.home and owner.copies may find.
func fieldsUsedBy(fn *ssa.Function) map[*types.Var]bool {
	fields, seen := map[*types.Var]bool{}, map[types.Type]bool{}
	var hold func(t types.Type)
	hold = func(t types.Type) {
		if seen[t] {
			return
		}
		seen[t] = true
		switch t := flow.Core(t).(type) {
		case *types.Array:
			hold(t.Elem())
		case *types.Slice:
			hold(t.Elem())
		case *types.Struct:
			for f := range t.Fields() {
				fields[f.Origin()] = true
				hold(f.Type())
			}
		}
	}
	for _, instr := range flow.Instructions(fn.Blocks) {
		if at, ok := instr.(*ssa.FieldAddr); ok {
			fields[flow.FieldOf(at.X.Type(), at.Field).Origin()] = true
		}
		for _, x := range instr.Operands(nil) {
			if generic, ok := (*x).(*ssa.Function); ok {
				for _, t := range generic.TypeArgs() {
					hold(t)
				}
			} else if *x != nil {
				hold((*x).Type())
			}
		}
	}
	return fields
}
