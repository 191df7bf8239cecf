package inject

import (
	"fmt"
	"slices"
	"strings"

	"github.com/detpar/detpar/internal/plan"
)

// writeRun writes the body as it was, its guards, and its stages.
func (s *site) writeRun(w *writer) {
	loop, body := s.id("loop"), s.id("sequential")
	refused := s.writeChecks(w)
	once := s.Header.Range != nil && s.Header.Range.Once
	if refused != "" && !once {
		w.line("if %s {\n%s\n}", refused, s.leave())
	}

	s.writeUnfused(w)
	w.line("%s := func(%s, %s int) {", body, s.id("lo"), s.id("hi"))
	st := s.newStage("next", false)
	st.writeLoop(w, s.id("lo"), s.id("hi"), strings.TrimSpace(st.render(s.Body)))
	w.line("}")

	if refused != "" && once {
		w.line("if %s {\n// The operand has been evaluated, so it is too late for the original.", refused)
		w.line("%s.Sequential(%s)\n} else {", loop, body)
		defer w.line("}")
	}
	if s.Cut == nil && len(s.Tails) == 0 && s.Scratch == nil {
		w.line("%s%s.Each(%s)", s.here(), loop, body)
		return
	}
	if s.Nudges {
		w.line("%s.Nudge()", loop)
	}
	if s.Cut != nil {
		w.line("%s := %s.Chain()", s.id("order"), loop)
	}
	w.line("%s%s.Run(%s, func(%s *%s.Task) func() {", s.here(), loop, body, s.id("task"), s.runtime)
	if s.Cut != nil {
		w.line("%s := %s.Extend(%s)", s.id("turn"), s.id("task"), s.id("order"))
	}
	w.line("return func() {")
	s.writeTask(w)
	w.line("}\n})")
}

func (s *site) writeTask(w *writer) {
	task := s.id("task")
	parallel := s.newStage("parallel", true)
	parallel.edits = slices.Concat(parallel.edits, aheadEdits(s.Ahead, task, s.prefix, s.src))
	var body writer
	if len(s.Tails) > 0 {
		body.line("%s.Poll()", task)
	}
	if s.Cut == nil {
		parallel.writeOwnLoop(w, body.String()+strings.TrimSpace(parallel.render(s.Body)))
		return
	}

	item := s.newItem()
	w.line("type %s struct {\n%s}", s.id("item"), item.decl.String())
	w.line("%s := %s.Items([]%s(nil)).([]%[3]s)", s.id("items"), task, s.id("item"))
	if item.index != "" {
		body.line("%s := %s{%s: %s}", s.id("it"), s.id("item"), item.index, s.index())
	} else {
		body.line("var %s %s", s.id("it"), s.id("item"))
	}
	parallel.hand = func([]*plan.Var) string { return fmt.Sprintf("%s = append(%[1]s, %s)", s.id("items"), s.id("it")) }
	parallel.writeParallel(&body, s.Cut, item, false)
	parallel.writeOwnLoop(w, strings.TrimSpace(body.String()))

	ordered := s.newStage("ordered", true)
	ordered.carry(item)
	body.Reset()
	if s.undoes() {
		body.line("%s.At(%s)", task, ordered.index)
	}
	ordered.writeOrdered(&body, s.Cut, item)
	w.line("%s.Wait()", s.id("turn"))
	if !namesIn(body.String()).has(s.id("it")) {
		w.line("%sfor range %s {\n%s}", ordered.labelText(), s.id("items"), body.String())
	} else {
		w.line("%sfor _, %s := range %s {\n%s}", ordered.labelText(), s.id("it"), s.id("items"), body.String())
	}
	w.line("%s.Signal()", s.id("turn"))
}

func (s *site) undoes() bool { return s.Guards.Undo != nil }

// numbered reports whether generated statements among the user's need the number
// of the iteration, under a name that the user's cannot hide.
func (s *site) numbered() bool { return len(s.Tails) > 0 || s.Cut != nil && s.undoes() }

// index returns the variable that runs over a task's iterations. It is the user's
// own where that means the same.
func (s *site) index() string {
	switch c, r := s.Header.Counter, s.Header.Range; {
	case s.numbered():
	case c != nil && c.Plain:
		return c.Var.Name
	case r != nil && r.Plain:
		return r.Key.Name
	}
	return s.id("k")
}

// A stage is one of the generated loops that hold the user's statements.
type stage struct {
	*site
	label    string
	labelled bool
	index    string
	inTask   bool
	unfused  bool // the build is known not to fuse floats
	edits    []edit

	// hand returns what passes an iteration on to the next stage, once some variables are saved.
	hand func(saved []*plan.Var) string
}

func (s *site) newStage(label string, inTask bool) *stage {
	st := &stage{site: s, label: s.id(label), index: s.index(), inTask: inTask}
	st.edits = slices.Concat(st.exitEdits(), s.renames(nil))
	return st
}

// carry makes the stage take its values from an item.
func (st *stage) carry(it *item) {
	st.index = st.id("it") + "." + it.index
	st.edits = slices.Concat(it.hoisted, st.exitEdits(), st.renames(func(v *plan.Var) bool { return it.vars[v] != "" }))
}

func (st *stage) render(span plan.Span) string {
	return st.src.render(span, append(slices.Clip(st.edits), st.rowEdits(span)...)...)
}

// labelText is for after the stage's text has been rendered.
func (st *stage) labelText() string {
	if st.labelled {
		return st.label + ":\n"
	}
	return ""
}

func (st *stage) writeLoop(w *writer, lo, hi, body string) {
	k := st.index
	if c := st.Header.Counter; c != nil && c.Used && !c.Plain && !st.numbered() && st.Advances == nil {
		// A second counter would take registers from the body.
		i, end := c.Var.Name, st.id("end")
		test, post := st.stepping()
		w.line("%sfor %s, %s := %s, %s; %s %s %s; %s%s {\n%s\n}", st.labelText(), i, end, st.counterAt(lo), st.counterAt(hi), i, test, end, i, post, body)
		return
	}
	w.line("%sfor %s := %s; %s < %s; %s++ {", st.labelText(), k, lo, k, hi, k)
	if c := st.Header.Counter; c != nil && c.Used && c.Var.Name != k {
		if c.Plain {
			w.line("%s := %s", c.Var.Name, k)
		} else {
			w.line("%s := %s", c.Var.Name, st.counterAt(k))
		}
	}
	if r := st.Header.Range; r != nil {
		switch {
		case r.Key == nil || r.Key.Name == k:
		case r.Key.Type.Text == "int":
			w.line("%s := %s", r.Key.Name, k)
		default:
			w.line("%s := %s(%s)", r.Key.Name, st.src.code(r.Key.Type), k)
		}
		if r.Value != nil {
			w.line("%s := %s[%s]", r.Value.Name, st.elements(), k)
		}
	}
	st.writeAdvances(w, k)
	w.line("%s\n}", body)
}

// exitEdits rewrites the statements that leave the loop or name it.
func (st *stage) exitEdits() (edits []edit) {
	for _, label := range st.Continues {
		edits = append(edits, edit{span: label, text: st.label, used: &st.labelled})
	}
	var closing []edit
	for _, t := range st.Tails {
		if !st.inTask && st.Pipe != nil {
			continue
		} else if !st.inTask {
			edits = append(edits, before(t.Span.Start, fmt.Sprintf("%s.Stop(%s)\n", st.id("loop"), st.index)))
			continue
		}
		open, end := fmt.Sprintf("%s.Exit(%s, func() {\n", st.id("task"), st.index), "\n})\nbreak "+st.label
		if len(t.Shadows) > 0 {
			// Copies, or the closure would move the originals to the heap.
			names := join(t.Shadows, func(c plan.Copied) string { return c.Var.Name })
			open, end = "{\n"+names+" := "+names+"\n"+blanks(t.Shadows)+open, end+"\n}"
		}
		finish := after(t.Span.End, end)
		finish.used = &st.labelled
		edits, closing = append(edits, before(t.Span.Start, open)), append(closing, finish)
	}
	for _, e := range st.Exits {
		var steps []string
		if code := st.code(e); code != 0 && !st.walks() {
			steps = append(steps, fmt.Sprintf("%s.%s = %d", st.id("out"), st.exit, code))
		}
		if !st.inTask || !slices.ContainsFunc(st.Tails, func(t plan.Tail) bool { return t.Span.End == e.Span.End }) {
			steps = append(steps, "return")
		}
		if e.Values.Empty() {
			edits = append(edits, replace(e.Span, strings.Join(steps, "\n")))
			continue
		}
		targets := join(st.results, func(field string) string { return st.id("out") + "." + field })
		edits = append(edits, replace(plan.Span{Start: e.Span.Start, End: e.Values.Start}, targets+" = "), after(e.Span.End, "\n"+strings.Join(steps, "\n")))
	}
	return append(edits, closing...)
}

// blanks keeps the compiler from objecting to variables that are only assigned.
func blanks(list []plan.Copied) (text string) {
	for _, c := range list {
		if c.Unread {
			text += "_ = " + c.Var.Name + "\n"
		}
	}
	return text
}
