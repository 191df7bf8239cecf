package sites

import (
	"cmp"
	"go/ast"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/plan"
)

// planPolls is placePolls for calls. Ahead of a panic, all work is assumed to end.
func (l *linking) planPolls() *plan.Refusal {
	if l.boldest.kind == byPanic {
		return nil
	}
	var stuck *effects.Cause
	for _, k := range l.needed() {
		var loops []ast.Stmt
		if !k.sure {
			loops = loopsIn(k.decl.Body)
		}
		instrs := slices.DeleteFunc(k.mayRunAhead(), func(instr ssa.Instruction) bool {
			call, _ := instr.(*ssa.Call)
			if callee := effects.CalleeOf(instr); callee != nil && k.onHelper(instr) {
				if sum := l.effects.Summary(callee); sum.Unstoppable != nil || sum.Opaque() {
					stuck = l.effects.Through(call, callee, &effects.Cause{Text: "runs code that cannot be made to stop"})
				}
			}
			return k.callees[call] != nil || k.sure && !k.onHelper(instr)
		})
		k.ahead = &twin{plan: &plan.Twin{}}
		l.instrument(k.ahead, k.fn, loops, instrs, trustNothing)
		if k.recurs() {
			k.ahead.callees = append(k.ahead.callees, l.twinOf(k.fn))
		}
	}
	for _, t := range l.cancellable() {
		if stuck == nil {
			stuck = t.stuck
		}
	}
	if stuck == nil || l.boldest.kind != normally {
		return nil
	}
	notes := chain(stuck)
	notes[0].Text = stuck.Who + " " + stuck.Text
	return &plan.Refusal{Kind: plan.Speculation, Summary: cannotCancel,
		Chain: append(notes, l.note(l.boldest.from, "the function may leave here, and only this package's named functions can be made to stop")),
		Try:   "make all the calls first, and look at their results afterwards"}
}

// mayRunAhead returns a new list of the instructions that may need polls, in the order of their blocks.
func (k *linked) mayRunAhead() (list []ssa.Instruction) {
	if !k.sure {
		return flow.Instructions(k.fn.Blocks)
	}
	for _, r := range k.runs {
		list = append(list, k.in(r)...)
	}
	nest := k.effects.Nest(k.fn)
	slices.SortFunc(list, func(a, b ssa.Instruction) int {
		return cmp.Or(a.Block().Index-b.Block().Index, nest.Place(a)-nest.Place(b))
	})
	return list
}

// cancellable returns the twins' own polls, and all the copies that those call.
func (l *linking) cancellable() (all []*twin) {
	for _, k := range l.needed() {
		if k.ahead != nil {
			all = append(all, k.ahead)
		}
	}
	return (&twin{callees: all}).closure()[1:]
}

// needed returns the twins that some call goes to, the hook's first.
func (l *linking) needed() []*linked {
	list := []*linked{l.byFunc[l.top.fn]}
	for i := 0; i < len(list); i++ {
		for _, call := range list[i].linkedCalls() {
			if callee := list[i].callees[call]; callee != nil && !slices.Contains(list, callee) {
				list = append(list, callee)
			}
		}
	}
	return list
}
