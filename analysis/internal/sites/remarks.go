package sites

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/detpar/detpar/internal/plan"
)

func (e *emitter) remark(topic plan.Topic, note plan.Note) {
	if remark := (plan.Remark{Topic: topic, Note: note}); !e.said[remark] {
		e.said[remark], e.remarks = true, append(e.remarks, remark)
	}
}

func (e *emitter) explainRun(k *linked, r *run, out *plan.Run) {
	for i, u := range r.futures {
		f, name := out.Futures[i], calleeLabel(u.syntax)
		if r.loop != nil {
			e.remark(plan.OnParallel, e.note(u.syntax.Pos(), name+" is started ahead, for several iterations"))
		} else if u.takes != nil {
			e.remark(plan.OnParallel, e.note(u.syntax.Pos(), name+" is started as soon as "+u.takes[len(u.takes)-1].id.Name+" is known"))
		} else {
			e.remark(plan.OnParallel, e.note(u.syntax.Pos(), name+" is started ahead, at line "+fmt.Sprint(e.lineOf(r.from))))
		}
		if f.Wait.Chains != 0 {
			cause := lastOf(e.effects.Describe(*k.claim(u.call).first))
			e.remark(plan.OnWait, e.note(u.syntax.Pos(), fmt.Sprintf("for %s before %s starts, since %s %s", e.awaited(f.Wait.Chains), name, cause.Who, cause.Text)))
		}
		if slices.ContainsFunc(f.Extents, func(x plan.Extent) bool { return x.Write }) {
			e.remark(plan.OnGuard, e.note(u.syntax.Pos(), "the elements that "+name+" may write overlap no other call's"))
			e.remark(plan.OnUndo, e.note(u.syntax.Pos(), "its stores are taken back if an earlier call fails"))
		}
	}
	for _, c := range out.Requires {
		name := strings.TrimSuffix(strings.TrimPrefix(c.Text, "$rt.PlainError("), ")")
		e.remark(plan.OnGuard, e.note(r.from, name+" was made by errors.New or fmt.Errorf"))
	}
	if exit := r.speculates(); exit.kind != byPanic {
		e.remark(plan.OnExit, e.note(exit.from, "the first in the original order wins, and later calls are cancelled"))
	}
}

func (l *linking) awaited(chains plan.Chains) string {
	if chains&plan.Control != 0 {
		return "control"
	}
	return l.label(chains)
}

func (e *emitter) explainStep(k *linked, s step, out plan.Step) {
	name := k.decl.Name.Name
	switch {
	case out.Signal.Chains == 0:
	case s.renounces:
		e.remark(plan.OnRenounce, e.note(s.stmt.Pos(), "on this path "+name+" never needs "+out.Signal.Label))
	default:
		e.remark(plan.OnSignal, e.note(s.stmt.Pos(), "from here on "+name+" is done with "+out.Signal.Label))
	}
	for _, call := range s.early {
		e.remark(plan.OnParallel, e.note(k.syntax[call.Pos()].Pos(), calleeLabel(k.syntax[call.Pos()])+" runs before its statement's wait"))
	}
	if s.wait != 0 {
		e.remark(plan.OnWait, k.waitNote(s))
	}
}

func (k *linked) waitNote(s step) plan.Note {
	cause := lastOf(k.effects.Describe(*s.cause))
	text := fmt.Sprintf("for %s, since %s %s", k.of.awaited(s.wait), cause.Who, cause.Text)
	if s.holdsUp.IsValid() && !k.of.recurses(k.text, extent{s.holdsUp, k.decl.End()}) || s.holdsUp.IsValid() && k.work == nil {
		text += fmt.Sprintf("; this comes early, before the heavy work at line %d", k.lineOf(s.holdsUp))
	}
	return k.note(s.stmt.Pos(), text)
}

// calleeLabel returns the callee as a call spells it.
func calleeLabel(call *ast.CallExpr) string { return types.ExprString(call.Fun) }
