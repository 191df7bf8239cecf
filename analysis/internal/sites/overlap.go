package sites

import (
	"slices"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/internal/plan"
)

// overlapping returns the futures that can do heavy work while another does, or nil.
func (l *linking) overlapping(r *run) []*future {
	k, useful := l.byFunc[r.fn], map[*future]bool{}
	sequence := r.futures
	if r.loop != nil {
		sequence = slices.Concat(sequence, sequence)
	}
	for i, first := range sequence {
		var between plan.Chains
		for j := i + 1; j < len(sequence); j++ {
			between |= l.gap(r, j%len(r.futures))
			for _, earlier := range k.workOf(first.call) {
				if (r.loop != nil || l.effects.Leads(first.call, sequence[j].call) && !sequence[j].needs(first)) && slices.ContainsFunc(k.workOf(sequence[j].call), func(w work) bool { return w.waited&(earlier.held|between) == 0 }) {
					useful[first], useful[sequence[j]] = true, true
				}
			}
			between |= k.claim(sequence[j].call).holds
		}
	}
	if len(useful) == 0 {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(r.futures), func(u *future) bool { return !useful[u] })
}

// whyInOrder explains a run in which nothing overlaps, by what its last call waits for.
func (l *linking) whyInOrder(r *run) *plan.Refusal {
	why := &plan.Refusal{Kind: plan.Dependence, Summary: "must do its heavy work in order", Try: "do the heavy work before the first use of what is shared"}
	k, call := l.byFunc[r.fn], r.futures[len(r.futures)-1].call
	if last := r.futures[len(r.futures)-1]; last.takes != nil {
		r.missUnknown(last.takes[0].id, last.takes[0].of.syntax.Pos(), r.miss)
		return r.missed
	}
	cause := k.claim(call).first
	if cause == nil {
		why.Chain = []plan.Note{l.note(call.Pos(), "this call has no heavy work that could go ahead")}
		return why
	}
	why.Chain = r.chain(l.effects.Describe(*cause))
	callee := effects.Callee(&call.Call)
	var o *obstacle
	t := l.textOf(callee)
	if t != nil {
		o = t.unlinkable()
	}
	if o != nil {
		why.Chain, why.Try = append(why.Chain, l.note(o.pos, t.decl.Name.Name+" cannot wait any later than its start: "+o.text)), o.try
	} else if twin := l.byFunc[callee]; twin != nil {
		if i := slices.IndexFunc(twin.steps, func(s step) bool { return s.wait != 0 && s.holdsUp.IsValid() }); i >= 0 {
			note := twin.waitNote(twin.steps[i])
			note.Text = "it would wait here " + note.Text
			why.Chain = append(why.Chain, note)
		}
	}
	if cause.ElementOf() != nil {
		why.Try = "give each call a part of the slice that is its own, and use the slice in no other way between them"
	}
	return why
}
