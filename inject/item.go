package inject

import (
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

func (s *site) newItem() *item {
	it := &item{fields: namer{}, vars: map[*plan.Var]string{}, forks: map[*plan.Fork]string{}, hoists: map[plan.Span]string{}}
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
		if it.vars[load.Var] == "" {
			it.vars[load.Var] = it.add(load.Var.Name, s.storage(load.Var))
		}
	}
	for _, p := range c.Parallel {
		if p.Fork != nil {
			it.forks[p.Fork] = it.add("taken", "bool")
			s.addFields(it, p.Fork.Then)
			s.addFields(it, p.Fork.Else)
		}
	}
	for _, h := range c.Hoists {
		it.hoists[h.Span] = join(h.Results, func(t plan.Code) string { return s.id("it") + "." + it.add(h.Name, s.src.code(t)) })
		it.hoisted = append(it.hoisted, replace(h.Span, it.hoists[h.Span]))
	}
}

func (st *stage) writeParallel(w *writer, c *plan.Cut, it *item) {
	name := st.id("it")
	for _, p := range c.Parallel {
		if p.Fork == nil {
			w.line("%s", st.render(p.Span))
			continue
		}
		w.line("%s{\n%s.%s = true", st.render(p.Span), name, it.forks[p.Fork])
		st.writeParallel(w, p.Fork.Then, it)
		if p.Fork.Else != nil {
			w.line("} else {")
			st.writeParallel(w, p.Fork.Else, it)
		}
		w.line("}")
	}
	for _, h := range c.Hoists {
		w.line("%s = %s", it.hoists[h.Span], st.render(h.Span))
	}
	for _, v := range c.Save {
		if v.Pointer {
			w.line("%s.%s = &%s", name, it.vars[v], v.Name)
		} else {
			w.line("%s.%s = %s", name, it.vars[v], v.Name)
		}
	}
	if c.Hands {
		w.line("%s = append(%s, %s)", st.id("items"), st.id("items"), name)
		if c != st.Cut {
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
	for _, load := range c.Load {
		w.line("%s := %s.%s", load.Var.Name, name, it.vars[load.Var])
	}
	w.WriteString(blanks(c.Load))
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
