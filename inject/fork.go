package inject

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/detpar/detpar/internal/plan"
)

// A fork writes the scout and the joins of one run.
type fork struct {
	*linked
	name string
	// Of the calls that feed others: the variables for their results, and for their numbers.
	slots   map[*plan.Future][]string
	numbers map[*plan.Future]string
}

func (k *linked) run(r *plan.Run) (edits []edit) {
	f := fork{k, k.fresh("fork"), map[*plan.Future][]string{}, map[*plan.Future]string{}}
	var w writer
	w.line("%s := %s.Fork()\nif %[1]s != nil {", f.name, k.id("call"))
	if names := join(r.Copies, k.local); names != "" {
		w.line("%s := %[1]s", names)
	}
	f.blanks(&w, r.Unread)
	w.line("%s.Scout(func() {", f.name)
	for _, c := range r.Requires {
		w.line("%s.Require(%s)", f.name, f.expand(k.src.code(c), nil))
	}
	for _, u := range r.Futures {
		f.declareSlots(&w, u)
	}
	f.scout(&w, r.Scout)
	w.line("})\n}")
	edits = append(edits, before(r.Span.Start, w.String()))
	for _, at := range r.Tails {
		edits = append(edits, before(at, f.name+".Close()\n"))
	}
	for _, u := range r.Futures {
		edits = append(edits, replace(u.Span, f.join(u)))
	}
	if r.Falls {
		rest := restOfLine.Find(k.src.text[r.Span.End:])
		edits = append(edits, after(r.Span.End+len(strings.TrimRight(string(rest), "\r\n")), "\n"+f.name+".Close()"))
	}
	return edits
}

// declareSlots declares the variables through which a call gets earlier ones' results.
func (f fork) declareSlots(w *writer, u *plan.Future) {
	for _, t := range u.Takes {
		if f.slots[t.From] == nil {
			f.slots[t.From], f.numbers[t.From] = slices.Repeat([]string{"_"}, len(t.From.Results)), f.fresh("started")
			w.line("var %s int", f.numbers[t.From])
		}
		if slot := &f.slots[t.From][t.Result]; *slot == "_" {
			*slot = f.fresh("fed")
			w.line("var %s %s", *slot, f.src.code(t.From.Results[t.Result]))
		}
	}
}

func (f fork) blanks(w *writer, names []string) {
	for _, name := range names {
		w.line("_ = %s", f.local(name))
	}
}

func (f fork) scout(w *writer, steps []plan.Scouted) {
	for _, s := range steps {
		switch {
		case !s.Kept.Empty():
			w.line("%s", f.text(s.Kept))
			f.blanks(w, s.Unread)
		case s.Start != nil:
			f.start(w, s.Start)
		case s.Jump != "":
			w.line("%s", s.Jump)
		case s.Loop != nil:
			f.loop(w, s.Loop)
		case s.Cond.Empty():
			w.line("{")
			f.scout(w, s.Block)
			w.line("}")
		default:
			cond := f.text(s.Cond)
			if s.Not {
				cond = "!(" + cond + ")"
			} else if strings.Contains(cond, "{") {
				cond = "(" + cond + ")"
			}
			w.line("if %s {", cond)
			if f.scout(w, s.Then); s.Else != nil {
				w.line("} else {")
				f.scout(w, s.Else)
			}
			w.line("}")
		}
	}
}

func (f fork) loop(w *writer, l *plan.ScoutedLoop) {
	cond, post, elems, next := f.text(l.Cond), f.text(l.Post), f.id("elems"), f.id("next")
	if l.Counts {
		w.line("%s := %s\n%s := 0 * %[1]s", elems, f.text(l.Operand), next)
		cond, post = next+" < "+elems, next+"++"
	} else if !l.Operand.Empty() {
		w.line("%s, %s := %s, 0", elems, next, f.text(l.Operand))
		cond, post = next+" < len("+elems+")", next+"++"
	}
	w.line("%s.Repeat(func() {\nfor ; %s; %s {\nif %[1]s.Full() {\nreturn\n}", f.name, cond, post)
	if l.Key != "" {
		w.line("%s := %s\n_ = %[1]s", f.local(l.Key), next)
	}
	if l.Value != "" {
		w.line("%s := %s[%s]\n_ = %[1]s", f.local(l.Value), elems, next)
	}
	// The body may declare those names again.
	if declares := slices.ContainsFunc(l.Body, func(s plan.Scouted) bool { return !s.Kept.Empty() }); declares && l.Key+l.Value != "" {
		f.scout(w, []plan.Scouted{{Block: l.Body}})
	} else {
		f.scout(w, l.Body)
	}
	w.line("}\n})")
}

var operandPlaceholder = regexp.MustCompile(`\$(rt|\d+)`)

func (f fork) expand(text string, operands []string) string {
	return operandPlaceholder.ReplaceAllStringFunc(text, func(p string) string {
		if n, err := strconv.Atoi(p[1:]); err == nil {
			return operands[n]
		}
		return f.rt
	})
}

// start evaluates a call's operands, and offers the call.
func (f fork) start(w *writer, u *plan.Future) {
	var names, values []string
	var edits []edit
	for _, arg := range u.Operands {
		name, value := f.fresh("arg"), f.text(arg.Span)
		if arg.Address {
			value = "&" + value
		} else if arg.Type.Text != "" {
			value = f.src.code(arg.Type) + "(" + value + ")"
		}
		names, values, edits = append(names, name), append(values, value), append(edits, replace(arg.Span, name))
	}
	if names != nil {
		w.line("%s := %s", strings.Join(names, ", "), strings.Join(values, ", "))
	}
	if u.Requires != nil {
		w.line("%s.Require(%s)", f.name, f.expand(strings.Join(slices.Compact(slices.Clone(u.Requires)), " && "), names))
	}
	for _, e := range u.Extents {
		verb := "Reads"
		if e.Write {
			verb = "Writes"
		}
		w.line("%s.%s(%s)", f.name, verb, f.expand(e.Slice+", "+e.Lo+", "+e.Hi, names))
	}
	var inputs []string
	for _, taken := range u.Takes {
		if edits = append(edits, replace(taken.Span, f.slots[taken.From][taken.Result])); !slices.Contains(inputs, f.numbers[taken.From]) {
			inputs = append(inputs, f.numbers[taken.From])
		}
	}
	if inputs != nil {
		w.line("%s.After(%s)", f.name, strings.Join(inputs, ", "))
	}
	if f.slots[u] != nil {
		w.WriteString(f.numbers[u] + " = ")
	}
	w.line("%s.Start(%#x, %#x, func(%s %s.Call) interface{} {", f.name, uint8(u.Gap), uint8(u.Holds), f.id("call"), f.rt)
	w.WriteString(f.barrier("Wait", u.Wait))
	results := f.call(w, u, f.src.render(u.Span, append(edits, f.polled.in(u.Span)...)...))
	if f.slots[u] != nil {
		w.line("%s = %s", strings.Join(f.slots[u], ", "), results)
	}
	if results != "" {
		results = "return " + results
	}
	w.line("return func() %s { %s }\n})", f.results(u.Results), results)
}

// call writes a call, and returns the names of its results.
func (f fork) call(w *writer, u *plan.Future, text string) string {
	var names []string
	for i := range u.Results {
		names = append(names, f.id("result"+strconv.Itoa(i+1)))
	}
	if names != nil {
		text = strings.Join(names, ", ") + " := " + text
	}
	w.line("%s", text)
	return strings.Join(names, ", ")
}

// join returns what stands where a call was written.
func (f fork) join(u *plan.Future) string {
	text, call, ran, types := f.text(u.Span), f.id("call"), f.id("ran"), f.results(u.Results)
	if f.Sure {
		text = f.src.render(u.Span, f.inner.in(u.Span)...)
	}
	var w, direct writer
	if !f.Sure {
		direct.WriteString(f.barrier("Wait", u.Wait))
	}
	results := f.call(&direct, u, text)
	if direct.line("%s.Done()", f.name); results == "" {
		w.line("func() {\nif %s.Join() != nil {\nreturn\n}", f.name)
	} else {
		w.line("func() %s {\nif %s := %s.Join(); %[2]s != nil {\nreturn %[2]s.(func() %[1]s)()\n}", types, ran, f.name)
		direct.line("return %s", results)
	}
	if namesIn(direct.String()).has(call) {
		w.line("%s := %s.Next(%[1]s)", call, f.name)
	}
	return fmt.Sprint(w.String(), direct.String(), "}()")
}
