package inject

import (
	"fmt"
	"slices"
	"strings"

	"github.com/detpar/detpar/internal/plan"
)

// A linked writes one twin that takes links.
type linked struct {
	*plan.Linked
	site *callSite
	src  *source
	rt   string

	roles
	// inner is the edits within expressions, and polled those and the ones for cancelling.
	inner, polled editList
}

func (s *callSite) newLinked(p *plan.Linked, src *source) *linked {
	k := &linked{Linked: p, site: s, src: src, rt: s.g.runtime.Name, roles: newRoles(s.g.runtime.Name)}
	k.names.reserve(src.declaration(p.Func))
	k.outer = s.g.declared // the types of results may be among them
	for _, r := range p.Renames {
		k.names.take(r.To)
		for _, at := range r.At {
			k.inner.add(rename(at, r.From, r.To))
		}
	}
	for _, call := range p.Calls {
		first := k.id("call")
		if call.Keep != 0 {
			first += fmt.Sprintf(".Keep(%#x)", uint8(call.Keep))
		}
		k.inner.add(sendTo(call.TwinCall, s.twinName(call.Name), first)...)
	}
	k.polled.add(slices.Concat(k.inner.all, aheadEdits(p.Ahead, k.id("call")+".Task()", s.g.prefix, src))...)
	return k
}

// local returns what the twin calls one of the user's variables.
func (k *linked) local(name string) string {
	base, _ := strings.CutSuffix(name, "...")
	if i := slices.IndexFunc(k.Renames, func(r plan.Rename) bool { return r.From == base }); i >= 0 {
		return k.Renames[i].To + name[len(base):]
	}
	return name
}

func (k *linked) text(span plan.Span) string { return k.src.render(span, k.polled.in(span)...) }

func (k *linked) write(w *writer) {
	f, call, name := k.Func, k.id("call"), k.site.twinName(k.Func.Name)
	edits := []edit{rename(f.NameAt, f.Name, name), after(f.Params.Start+1, fmt.Sprintf("%s %s.Call, ", call, k.rt))}
	if prologue := k.prologue(); prologue != "" {
		edits = append(edits, k.src.linesAfter(f.Body.Start+1, prologue))
	}
	var closing []edit
	for _, s := range k.Steps {
		opens, closes := k.step(s)
		edits, closing = append(edits, opens...), append(closes, closing...)
	}
	for _, r := range k.Runs {
		edits = append(edits, k.run(r)...)
	}
	for _, end := range k.Defers {
		edits = append(edits, after(end, "\ndefer "+call+".Close()"))
	}
	edits = slices.Concat(edits, closing, k.polled.all)
	w.line("\n// %s is %s with its place in the order of the calls in %s.", name, f.Name, k.site.plan.Func)
	w.line("%s", k.src.render(f.Decl, append(edits, k.untouchedHooks(edits)...)...))
}

// untouchedHooks returns the hooks of the loops that the twin leaves as they are.
func (k *linked) untouchedHooks(edits []edit) (hooks []edit) {
	for _, s := range k.site.g.sites[k.Func.File] {
		if k.Func.Body.Contains(s.Stmt.Start) && k.Renames == nil &&
			!slices.ContainsFunc(edits, func(e edit) bool { return s.Stmt.Start < e.span.Start && e.span.Start < s.Stmt.End }) {
			hooks = append(hooks, s.hook()...)
		}
	}
	return hooks
}

func (k *linked) prologue() string {
	if !k.Recursive && k.Runs == nil {
		return ""
	}
	var w writer
	call := k.id("call")
	w.line("%s = %[1]s.Enter()", call)
	if k.Recursive {
		args := plan.Forward{Receiver: k.local(k.Forward.Receiver), TypeArgs: k.Forward.TypeArgs}
		for _, arg := range k.Forward.Args {
			args.Args = append(args.Args, k.local(arg))
		}
		w.line("if %s.Leaf() {", call)
		w.WriteString(k.barrier("Wait", k.LeafWait))
		if k.Polls {
			ahead := forward(args, k.site.g.prefix+aheadInfix+k.Func.Name, call+".Task()")
			w.line("if !%s.Sure() {\n%s\n}", call, strings.Join(handOver(k.Linked, ahead), "\n"))
		}
		w.line("%s\n}", strings.Join(handOver(k.Linked, forward(args, k.site.g.leafName(k.Func.Name))), "\n"))
	}
	return w.String() + "defer " + call + ".Leave()"
}

// barrier returns a line that waits or signals, or nothing.
func (k *linked) barrier(verb string, on plan.Wait) string {
	if on.Chains == 0 {
		return ""
	}
	// The label holds the user's text, which must stay within the comment.
	return fmt.Sprintf("%s.%s(%#x) // %s\n", k.id("call"), verb, uint8(on.Chains), strings.Join(strings.Fields(on.Label), " "))
}

func (k *linked) step(s plan.Step) (opens, closes []edit) {
	var w writer
	if s.Else {
		w.line("{")
		closes = []edit{after(s.Stmt.End, "\n}")}
	}
	w.WriteString(k.barrier("Signal", s.Signal))
	for _, early := range s.Early {
		done, results := k.fresh("done"), join(early.Results, func(t plan.Code) string {
			name := k.fresh("early")
			w.line("var %s %s", name, k.src.code(t))
			return name
		})
		w.line("%s := %s.Early(func() { %s = %s })", done, k.id("call"), results, k.text(early.Span))
		opens = append(opens, replace(early.Span, fmt.Sprintf("func() %s {\nif %s {\nreturn %s\n}\nreturn %s\n}()", k.results(early.Results), done, results, k.text(early.Span))))
	}
	w.WriteString(k.barrier("Wait", s.Wait))
	return append(opens, before(s.Stmt.Start, w.String())), closes
}

// results returns a list of types as it follows a function's parameters.
func (k *linked) results(list []plan.Code) string {
	if len(list) == 1 {
		return k.src.code(list[0])
	} else if list == nil {
		return ""
	}
	return "(" + join(list, k.src.code) + ")"
}
