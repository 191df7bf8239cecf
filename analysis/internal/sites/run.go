package sites

import (
	"go/ast"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/limits"
	"github.com/detpar/detpar/internal/plan"
)

// A run is statements, or one loop, whose heavy calls are started ahead.
type run struct {
	*text
	extent
	family *family
	list   []ast.Stmt
	loop   ast.Stmt // nil unless the list is only that
	// A patient scout starts only recursive calls, and repeats loops to get to them. That costs
	// little, since most of a recursion runs in its leaves.
	patient bool

	scouting
	rest      []ssa.Instruction // those that may run while a future does, less the futures
	sentinels []effects.Sentinel
}

// A future is a call that is started ahead.
type future struct {
	call   *ssa.Call
	syntax *ast.CallExpr
	always bool // the scout is sure to start it

	// If late is set, whoever runs the call also works out its operands.
	late  bool
	takes []taken
}

func (u *future) callee() *ssa.Function { return effects.Callee(&u.call.Call) }

// An exit is a way out of a run.
type exit struct {
	extent        // the tail, which runs once the run is closed; empty for a short circuit
	foreseen bool // by the scout
	kind     leave
}

type leave int

const (
	byPanic leave = iota // that is not written out
	byFailure
	normally
)

func (r *run) recurses() bool {
	return slices.ContainsFunc(r.futures, func(u *future) bool { return r.family.isMember(u.callee()) })
}

// heavyIn returns the calls in some text that are to be started if they can be.
func (r *run) heavyIn(node ast.Node) (list []*ssa.Call) {
	for _, call := range r.family.heavyCalls(r.text, node) {
		if !r.patient || r.family.isMember(effects.Callee(&call.Call)) {
			list = append(list, call)
		}
	}
	return list
}

// newRun returns neither if the first or the last statement has no call to start.
func (f *family) newRun(t *text, list []ast.Stmt, loop ast.Stmt, patient bool) (*run, *plan.Refusal) {
	r := &run{text: t, extent: extentOf(list), family: f, list: list, loop: loop, patient: patient}
	if loop == nil && r.tooLong() {
		return nil, nil
	}
	// What the scout may read depends on the tails, and those only grow.
	r.scout(nil)
	var writes []effects.Event
	for _, instr := range r.live() {
		writes = append(writes, slices.DeleteFunc(r.events(instr), func(e effects.Event) bool { return !e.Write })...)
	}
	r.scout(writes)

	n := len(r.futures)
	if n == 0 || loop == nil && (n == 1 || !flow.Within(list[len(list)-1], r.futures[n-1].syntax.Pos())) {
		return nil, r.missed
	} else if !flow.Within(list[0], r.futures[0].syntax.Pos()) {
		return nil, nil
	}
	if refusal := r.checkEffects(writes); refusal != nil {
		return nil, refusal
	}
	if r.recurses() {
		return r, f.cannotCopy(f.checkMembers())
	}
	return r, nil
}

// tooLong reports whether the statements had better be tried as several runs.
func (r *run) tooLong() bool {
	calls, accesses := r.heavyIn(r), 0
	for _, call := range calls {
		accesses += len(r.body().Events[call])
	}
	return len(calls) > limits.CallsInALargeRun && accesses > limits.AccessesInARun
}

// live returns the instructions that may run while the run is open.
func (r *run) live() []ssa.Instruction {
	return slices.DeleteFunc(r.in(r), func(instr ssa.Instruction) bool {
		pos := r.posOf(instr)
		return slices.ContainsFunc(r.exits, func(e exit) bool { return flow.Within(e, pos) })
	})
}

func (r *run) futureOf(instr ssa.Instruction) *future {
	if i := slices.IndexFunc(r.futures, func(u *future) bool { return u.call == instr }); i >= 0 {
		return r.futures[i]
	}
	return nil
}

// events returns an instruction's accesses, less those to what a call's own operands allocate.
func (r *run) events(instr ssa.Instruction) []effects.Event {
	return slices.DeleteFunc(slices.Clone(r.body().Events[instr]), func(e effects.Event) bool {
		maker := r.body().MadeBy(e.Loc)
		return slices.ContainsFunc(r.futures, func(u *future) bool { return maker != u.call && r.makes(u.call, maker) && r.makes(u.call, instr) })
	})
}

// before reports whether the statements may get to an instruction before they get to one that
// the scout also does. That one is in no inner loop, so what may follow it cannot also precede it.
func (r *run) before(instr, scouted ssa.Instruction) bool {
	return r.loop != nil || !r.effects.Leads(scouted, instr)
}

// afterLast reports whether an instruction comes when every call has been joined. The
// compiler may read an operand before a call that SSA has first.
func (r *run) afterLast(instr ssa.Instruction) bool {
	last := r.futures[len(r.futures)-1].call
	switch instr.(type) {
	case *ssa.Call, *ssa.Store, *ssa.MapUpdate, *ssa.Return:
	default:
		if instr.Block() == last.Block() {
			return false
		}
	}
	return r.loop == nil && instr != last && r.effects.Precedes(last, instr)
}

func (r *run) checkEffects(writes []effects.Event) *plan.Refusal {
	if cause := r.effects.BuildDependent(r.fn, &ast.BlockStmt{Lbrace: r.from, List: r.list, Rbrace: r.to}); cause != nil {
		return &plan.Refusal{Kind: plan.Fence, Summary: dependsOnTags, Chain: r.chain(cause), Try: "move the calls to a file with the same constraint"}
	}
	for _, instr := range r.in(r) {
		if _, ok := instr.(*ssa.Defer); ok {
			return r.unsupported(r.posOf(instr), "a deferred call stands among the calls", "move it before them")
		}
	}
	for _, instr := range slices.DeleteFunc(r.live(), r.afterLast) {
		if cause := r.body().Fences[instr]; cause != nil {
			return &plan.Refusal{Kind: plan.Fence, Summary: holdsFence, Chain: r.chain(cause),
				Try: "do that before or after the heavy calls, or keep the function sequential with //detpar:off"}
		}
		for _, e := range r.body().Sentinels[instr] {
			if !r.importable(e.Path) || slices.ContainsFunc(writes, func(w effects.Event) bool { return r.body().MayAlias(w.Access, e.Access()) }) {
				return &plan.Refusal{Kind: plan.Fence, Summary: formatsUnknown, Chain: r.chain(e.Cause),
					Try: "leave " + e.Name + " as it was declared while the calls run"}
			}
			r.sentinels = append(r.sentinels, e)
		}
		if r.futureOf(instr) == nil {
			r.rest = append(r.rest, instr)
		}
	}
	return nil
}

// chain turns a cause into notes. Its first link is in the function's own text.
func (t *text) chain(cause *effects.Cause) []plan.Note {
	notes := chain(cause)
	notes[0].Text = t.decl.Name.Name + " " + cause.Text
	return notes
}
