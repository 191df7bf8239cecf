package inject

import (
	"fmt"
	"slices"
	"strings"

	"github.com/detpar/detpar/internal/plan"
)

// A pipe writes the body of a loop's function where the plan has a Pipe.
type pipe struct {
	*site
	*plan.Pipe
	item *item

	// The item's fields.
	stage   string
	carried map[*plan.Var]string
	before  map[*plan.Var]string // as the loop's condition found them
	tokens  []string
	delayed []delayedFields
	lifted  []edit
}

type delayedFields struct {
	reached string
	vars    []string
}

func (s *site) newPipe() *pipe {
	p := &pipe{site: s, Pipe: s.Pipe, item: emptyItem(), carried: map[*plan.Var]string{}, before: map[*plan.Var]string{}}
	it := p.item
	if p.Stages() > 1 {
		p.stage = it.add("stage", "int")
	}
	for _, c := range p.Carried {
		if p.carried[c.Var] = it.add(c.Var.Name, s.src.code(c.Var.Type)); p.Late != nil && c.Stage < 0 && (!p.Head.Empty() || p.Lifts != nil) {
			p.before[c.Var] = it.add(c.Var.Name+"Before", s.src.code(c.Var.Type))
		}
	}
	for range p.Tokens {
		p.tokens = append(p.tokens, it.add("token", s.runtime+".Token"))
	}
	s.addVars(it, p.Save)
	for _, h := range p.Lifts {
		p.lifted = append(p.lifted, replace(h.Span, s.addHoist(it, h)))
	}
	for _, segment := range p.Segments {
		s.addFields(it, segment.Cut)
		s.addVars(it, slices.Concat(segment.Cut.Save, segment.Save))
	}
	for _, d := range p.Delayed {
		fields := delayedFields{reached: it.add("reached", "bool")}
		for _, c := range d.Vars {
			fields.vars = append(fields.vars, it.add(c.Var.Name, s.storage(c.Var)))
		}
		p.delayed = append(p.delayed, fields)
	}
	return p
}

// write is writeRun for a pipe.
func (p *pipe) write(w *writer) {
	feed, items := p.id("feed"), p.id("items")
	w.line("%s := %s.Feed(%s.Pipe{", feed, p.id("loop"), p.runtime)
	p.writeSpec(w)
	w.line("})\ntype %s struct {\n%s}\nvar %s []%[1]s", p.id("item"), p.item.decl.String(), items)
	p.writeUnfused(w)
	w.line("%s%s.Run(func() {", p.here(), feed)
	if p.Walk != nil {
		p.writeWalker(w)
	} else {
		p.writeProducer(w)
	}
	w.line("}, func() %s.Batch {", p.runtime)
	w.line("%s := %s\n%[2]s = make([]%s, 0, %s.Size())", p.id("batch"), items, p.id("item"), feed)
	if p.rereads() {
		w.line("%s := append([]%s(nil), %s...) // for reading again", p.id("unread"), p.id("item"), p.id("batch"))
	}
	w.line("return %s.Batch{\nStages: []func(*%[1]s.Task){", p.runtime)
	for n := range p.Stages() {
		p.writeStage(w, n)
	}
	w.line("},")
	if p.writeRestore(w); p.Late != nil {
		test := p.tests(p.newPipeStage(1), p.Late)
		w.line("Test: func(%s int) bool {", p.id("k"))
		if namesIn(test).has(p.id("it")) {
			w.line("%s := &%s[%s]", p.id("it"), p.id("batch"), p.id("k"))
		}
		w.line("return %s\n},", test)
	}
	w.line("}\n})")
}

func (p *pipe) rereads() bool { return p.Reads && p.Writes }

func (p *pipe) delays() bool { return p.Late != nil || p.Delayed != nil }

func (p *pipe) writeSpec(w *writer) {
	fields := []string{fmt.Sprint("Stages: ", p.Stages())}
	if p.Counted {
		fields = append(fields, "Trips: "+p.trips())
	}
	for _, flag := range []struct {
		name string
		set  bool
	}{
		{"Exits", p.Exits}, {"Exact", p.Exact}, {"Delays", p.delays()}, {"Nudges", p.Nudges},
		{"Single", p.Single}, {"Reads", p.Reads}, {"Looks", p.Looks}, {"Writes", p.Writes},
	} {
		if flag.set {
			fields = append(fields, flag.name+": true")
		}
	}
	w.line("%s,", strings.Join(fields, ", "))
	var body writer
	if conditions := p.writeDefinitions(w, &body); conditions != nil {
		w.line("Guard: func() bool {\n%sreturn %s\n},", body.String(), strings.Join(conditions, " &&\n"))
	}
}

// writeProducer writes the loop itself, with both its body and its head.
func (p *pipe) writeProducer(w *writer) {
	feed := p.id("feed")
	st := p.newStage("next", false)
	var body writer
	body.line("if %s.Alone() {", feed)
	if test := p.tests(st, p.Late) + st.render(p.Search); test != "" {
		body.line("if !(%s) {\nreturn\n}", test)
	}
	written := strings.TrimSpace(st.render(p.Body))
	if p.Closes {
		body.line("%s\n}", written)
	} else {
		body.line("{\n%s\n}\ncontinue\n}", written)
	}
	p.writeHead(&body, st)
	if !p.Step.Empty() {
		body.line("%s", st.render(p.Step))
	}
	header := st.render(p.Clause)
	if p.Clause.Empty() {
		if header = " " + p.tests(st, p.Early); !p.Post.Empty() {
			header = " ;" + header + "; " + st.render(p.Post)
		}
	}
	w.line("%sfor%s {\n%s}", st.labelText(), header, body.String())
}

func (p *pipe) tests(st *stage, list []plan.Span) string {
	var parts []string
	for _, span := range list {
		parts = append(parts, st.render(span))
	}
	return strings.Join(parts, " && ")
}

// writeHead writes the head of an iteration, and the putting of its item.
func (p *pipe) writeHead(w *writer, st *stage) {
	feed, it := p.id("feed"), p.id("it")
	var edits []edit
	for _, at := range p.Asides {
		edits = append(edits, before(at, feed+".Flush()\n"))
	}
	for _, t := range p.Tails {
		edits = append(edits, before(t.Span.Start, feed+".Leave()\n"))
	}
	for _, reader := range p.Gated {
		edits = append(edits, wrap(reader, reader, feed+".Gate(", ")")...)
	}
	for _, view := range p.Views {
		edits = append(edits, wrap(view, view, feed+".Keep(", ")")...)
	}
	w.line("var %s %s", it, p.id("item"))
	if len(p.Fresh) > 0 {
		w.line("%s := %[1]s", join(p.Fresh, func(v *plan.Var) string { return v.Name }))
	}
	for _, c := range p.Carried {
		if field := p.before[c.Var]; field != "" {
			w.line("%s.%s = %s", it, field, value(c.Var))
		}
	}
	if !p.Head.Empty() {
		w.line("%s", p.src.render(p.Head, slices.Concat(edits, st.edits)...))
	}
	for _, h := range p.Lifts {
		w.line("%s = %s", p.item.hoists[h.Span], p.src.render(h.Span, slices.Concat(edits, st.edits)...))
	}
	for i, t := range p.Tokens {
		w.line("%s.%s = %s.Keep(%s.Bytes())", it, p.tokens[i], feed, st.render(t.Scanner))
	}
	p.writeCarried(w, -1)
	p.writeSaves(w, p.Save, p.item)
	w.line("%s = append(%[1]s, %s)\n%s.Put(%s)", p.id("items"), it, feed, p.bytes(p.Save))
}

// value returns a variable that iterations share.
func value(v *plan.Var) string {
	if v.Pointer {
		return "(*" + v.Name + ")"
	}
	return v.Name
}

func (p *pipe) writeCarried(w *writer, stage int) {
	for _, c := range p.Carried {
		if c.Stage == stage {
			w.line("%s.%s = %s", p.id("it"), p.carried[c.Var], value(c.Var))
		}
	}
}

// bytes returns how much some saved variables hold.
func (p *pipe) bytes(saved []*plan.Var) string {
	var terms []string
	for _, v := range saved {
		if size := p.Sizes[v]; size == 1 {
			terms = append(terms, fmt.Sprintf("len(%s.%s)", p.id("it"), p.item.vars[v]))
		} else if size > 1 {
			terms = append(terms, fmt.Sprintf("%d*len(%s.%s)", size, p.id("it"), p.item.vars[v]))
		}
	}
	if terms == nil {
		return "0"
	}
	return strings.Join(terms, " + ")
}

func (p *pipe) writeRestore(w *writer) {
	var body writer
	for _, c := range p.Carried {
		line := fmt.Sprintf("%s = %s.%s", value(c.Var), p.id("it"), p.carried[c.Var])
		if !c.Var.Outer && !slices.ContainsFunc(c.Var.Uses, p.inTail) {
			continue
		} else if c.Stage >= 0 {
			line = fmt.Sprintf("if %s.%s > %d {\n%s\n}", p.id("it"), p.stage, c.Stage, line)
		}
		body.line("%s", line)
	}
	if body.Len() > 0 {
		w.line("Restore: func(%s int) {\n%s := &%s[%[1]s]\n%[4]s},", p.id("k"), p.id("it"), p.id("batch"), body.String())
	}
}

func (s *site) inTail(offset int) bool {
	return slices.ContainsFunc(s.Tails, func(t plan.Tail) bool { return t.Span.Contains(offset) })
}
