package inject

import (
	"fmt"
	"slices"
	"strings"

	"github.com/detpar/detpar/internal/plan"
)

// writeStage writes a function that takes a task's items through stage n.
func (p *pipe) writeStage(w *writer, n int) {
	task, k, it := p.id("task"), p.id("k"), p.id("it")
	segment, st := p.Segments[n/2], p.newPipeStage(n)
	var body writer
	if n == 0 && p.rereads() {
		body.line("*%s = %s[%s]", it, p.id("unread"), k)
	}
	if n == 1 {
		p.writePutOff(&body, st)
	}
	var own writer
	if n%2 == 0 {
		if p.Exits {
			own.line("%s.Poll()", task)
		}
		for _, decl := range segment.Consts {
			own.line("%s", st.render(decl))
		}
		st.writeLoads(&own, segment.Load, p.item)
		st.writeParallel(&own, segment.Cut, p.item, false)
	} else if st.writeOrdered(&own, segment.Cut, p.item); n+1 < p.Stages() {
		p.writeCarried(&own, n)
		p.writeSaves(&own, segment.Save, p.item)
		own.line("%s", st.hand(segment.Save))
	}
	if n > 0 && own.Len() > 0 {
		body.line("if %s.%s != %d {\ncontinue\n}", it, p.stage, n)
	}
	text := body.String() + own.String()
	if namesIn(text).has(it) {
		text = fmt.Sprintf("%s := &%s[%s]\n", it, p.id("batch"), k) + text
	} else if n == 0 {
		text = fmt.Sprintf("_ = %s\n", p.id("batch")) + text
	}
	kind := map[int]string{0: "parallel", 1: "in order"}[n%2]
	w.line("func(%s *%s.Task) { // %s", task, p.runtime, kind)
	w.line("%sfor %s := %s.Lo; %[2]s < %[3]s.Hi; %[2]s++ {\n%[3]s.At(%[2]s)\n%[4]s}\n},", st.labelText(), k, task, text)
}

func (p *pipe) newPipeStage(n int) *stage {
	task, it := p.id("task"), p.id("it")
	st := &stage{site: p.site, label: p.id("stage"), index: p.id("k"), inTask: true}
	st.hand = func(saved []*plan.Var) string {
		return fmt.Sprintf("%s.%s = %d\n%s.Hand(%s)", it, p.stage, n+1, task, p.bytes(saved))
	}
	edits := slices.Clone(p.lifted)
	for _, c := range p.Carried {
		for _, at := range c.Var.Uses {
			field := p.carried[c.Var]
			if p.before[c.Var] != "" && slices.ContainsFunc(p.Late, func(test plan.Span) bool { return test.Contains(at) }) {
				field = p.before[c.Var]
			}
			if c.Stage < n && !p.inTail(at) {
				edits = append(edits, rename(at, c.Var.Source, it+"."+field))
			}
		}
	}
	for i, t := range p.Tokens {
		for _, use := range t.Uses {
			edits = append(edits, replace(use, it+"."+p.tokens[i]))
		}
	}
	segment := p.Segments[n/2]
	loads := segment.Load
	if n%2 == 1 {
		loads = loadsOf(segment.Cut)
		for _, d := range p.Delayed {
			loads = append(loads, d.Vars...)
		}
	}
	loaded := func(v *plan.Var) bool {
		return slices.ContainsFunc(loads, func(c plan.Copied) bool { return c.Var == v })
	}
	ahead := p.Ahead
	if n%2 == 0 { // which may work out a path for the next stage to write
		ahead.Files = slices.DeleteFunc(slices.Clone(ahead.Files), func(use plan.FileUse) bool { return use.Verb == "Writes" })
	}
	for _, d := range p.Closers {
		edits = append(edits, replace(plan.Span{Start: d.Span.Start, End: d.Value.Start}, task+".Closes("), replace(plan.Span{Start: d.Value.End, End: d.Span.End}, ")"))
	}
	if !p.Search.Empty() {
		edits = append(edits, before(p.Search.Start, "if !("), after(p.Search.End, fmt.Sprintf(") {\n%s.Exit(%s, func() {})\nbreak\n}", task, st.index)))
	}
	st.edits = slices.Concat(edits, p.walkReturns(st), st.exitEdits(), p.renames(loaded), aheadEdits(ahead, task, p.prefix, p.src))
	if n%2 == 1 {
		st.edits = slices.Concat(p.item.hoisted, p.restCalls(st, segment.Cut), st.edits)
		return st
	}
	for i, d := range p.Delayed {
		var w writer
		w.line("%s.%s = true", it, p.delayed[i].reached)
		for j, c := range d.Vars {
			if c.Var.Pointer && !loaded(c.Var) {
				w.line("%s.%s = &%s", it, p.delayed[i].vars[j], c.Var.Name)
			} else {
				w.line("%s.%s = %s", it, p.delayed[i].vars[j], c.Var.Name)
			}
		}
		st.edits = slices.Insert(st.edits, 0, edit{span: d.Span, text: strings.TrimSpace(w.String()), whole: true})
	}
	return st
}

func loadsOf(c *plan.Cut) []plan.Copied {
	if c == nil {
		return nil
	}
	list := slices.Clone(c.Load)
	for _, piece := range c.Parallel {
		if piece.Fork != nil {
			list = slices.Concat(list, loadsOf(piece.Fork.Then), loadsOf(piece.Fork.Else))
		}
	}
	return list
}

// writePutOff writes the tests and the statements that stood before the parallel stage.
func (p *pipe) writePutOff(w *writer, st *stage) {
	it := p.id("it")
	if p.Late != nil {
		var undo writer
		for _, c := range p.Carried {
			if field := p.before[c.Var]; field != "" && c.Var.Outer {
				undo.line("%s = %s.%s", value(c.Var), it, field)
			}
		}
		w.line("if !(%s) {\n%s.Exit(%s, func() {\n%s})\nbreak\n}", p.tests(st, p.Late), p.id("task"), st.index, undo.String())
	}
	for i, d := range p.Delayed {
		w.line("if %s.%s {", it, p.delayed[i].reached)
		for _, decl := range p.Segments[0].Cut.Consts {
			w.line("%s", st.render(decl))
		}
		for j, c := range d.Vars {
			w.line("%s := %s.%s", c.Var.Name, it, p.delayed[i].vars[j])
		}
		w.line("%s%s\n}", blanks(d.Vars), st.render(d.Span))
	}
}
