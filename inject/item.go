package inject

import (
	"slices"
	"strings"

	"github.com/detpar/detpar/internal/plan"
)

// An item is the struct in which one iteration's values cross the cut.
type item struct {
	decl    writer
	fields  namer
	index   string // the field for the iteration's number, if it is needed
	vars    map[*plan.Var]string
	forks   map[*plan.Fork]string
	hoists  map[plan.Span]string // the fields as an operand list
	hoisted []edit
}

func emptyItem() *item {
	return &item{fields: namer{}, vars: map[*plan.Var]string{}, forks: map[*plan.Fork]string{}, hoists: map[plan.Span]string{}}
}

func (s *site) newItem() *item {
	it := emptyItem()
	if s.numbered() {
		it.index = it.add("k", "int")
	}
	s.addFields(it, s.Cut)
	return it
}

func (it *item) add(name, typ string) string {
	name = it.fields.fresh(name)
	it.decl.line("%s %s", name, typ)
	return name
}

func (s *site) addFields(it *item, c *plan.Cut) {
	if c == nil {
		return
	}
	for _, load := range c.Load {
		s.addVars(it, []*plan.Var{load.Var})
	}
	for _, p := range c.Parallel {
		if p.Fork != nil {
			it.forks[p.Fork] = it.add("taken", "bool")
			s.addFields(it, p.Fork.Then)
			s.addFields(it, p.Fork.Else)
		}
	}
	for _, h := range c.Hoists {
		if s.addHoist(it, h); h.Half == nil {
			it.hoisted = append(it.hoisted, edit{span: h.Span, text: it.hoists[h.Span], whole: s.Pipe != nil && s.opens(h.Span)})
		}
	}
}

func (s *site) addHoist(it *item, h plan.Hoist) string {
	it.hoists[h.Span] = join(h.Results, func(t plan.Code) string { return s.id("it") + "." + it.add(h.Name, s.src.code(t)) })
	return it.hoists[h.Span]
}

// opens reports whether a task is told of the file that a call returns.
func (s *site) opens(call plan.Span) bool {
	return slices.ContainsFunc(s.Ahead.Files, func(use plan.FileUse) bool { return use.Span == call && use.Verb == "Opened" })
}

func (s *site) addVars(it *item, list []*plan.Var) {
	for _, v := range list {
		switch {
		case it.vars[v] != "":
		case v.Length:
			it.vars[v] = it.add(v.Name, "[]struct{}")
		default:
			it.vars[v] = it.add(v.Name, s.storage(v))
		}
	}
}

func (s *site) writeSaves(w *writer, list []*plan.Var, it *item) {
	for _, v := range list {
		if v.Pointer {
			w.line("%s.%s = &%s", s.id("it"), it.vars[v], v.Name)
		} else if v.Length {
			w.line("%s.%s = make([]struct{}, len(%s))", s.id("it"), it.vars[v], v.Name)
		} else {
			w.line("%s.%s = %s", s.id("it"), it.vars[v], v.Name)
		}
	}
}

func (s *site) writeLoads(w *writer, list []plan.Copied, it *item) {
	for _, load := range list {
		w.line("%s := %s.%s", load.Var.Name, s.id("it"), it.vars[load.Var])
	}
	w.WriteString(blanks(list))
}

func (st *stage) writeParallel(w *writer, c *plan.Cut, it *item, nested bool) {
	name := st.id("it")
	for _, p := range c.Parallel {
		if p.Fork == nil {
			w.line("%s", st.render(p.Span))
			continue
		}
		w.line("%s{\n%s.%s = true", st.render(p.Span), name, it.forks[p.Fork])
		st.writeParallel(w, p.Fork.Then, it, true)
		if p.Fork.Else != nil {
			w.line("} else {")
			st.writeParallel(w, p.Fork.Else, it, true)
		}
		w.line("}")
	}
	for _, h := range c.Hoists {
		if h.Half != nil {
			w.line("%s = %s", it.hoists[h.Span], st.startCall(h.Half))
		} else {
			w.line("%s = %s", it.hoists[h.Span], st.render(h.Span))
		}
	}
	if st.writeSaves(w, c.Save, it); c.Hands {
		if w.line("%s", st.hand(c.Save)); nested {
			w.line("continue")
		}
	}
}

func (st *stage) writeOrdered(w *writer, c *plan.Cut, it *item) {
	if c == nil {
		return
	}
	name := st.id("it")
	for _, decl := range c.Consts {
		w.line("%s", st.render(decl))
	}
	st.writeLoads(w, c.Load, it)
	for _, p := range c.Parallel {
		if p.Fork == nil {
			continue
		}
		var then, els writer
		st.writeOrdered(&then, p.Fork.Then, it)
		st.writeOrdered(&els, p.Fork.Else, it)
		switch taken := name + "." + it.forks[p.Fork]; {
		case els.Len() == 0:
			w.line("if %s {\n%s}", taken, then.String())
		case then.Len() == 0:
			w.line("if !%s {\n%s}", taken, els.String())
		default:
			w.line("if %s {\n%s} else {\n%s}", taken, then.String(), els.String())
		}
	}
	if !c.Ordered.Empty() {
		w.line("%s", strings.TrimSpace(st.render(c.Ordered)))
	}
}
