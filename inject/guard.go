package inject

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/detpar/detpar/internal/plan"
)

// limits gives the values that a counter of each type holds on every machine. RT
// stands for the runtime.
var limits = map[string]string{
	"int": "Min: -RT.MaxInt, Max: RT.MaxInt", "uint": "Max: RT.MaxInt", "uintptr": "Max: RT.MaxInt",
	"int8": "Min: -1 << 7, Max: 1<<7 - 1", "uint8": "Max: 1<<8 - 1",
	"int16": "Min: -1 << 15, Max: 1<<15 - 1", "uint16": "Max: 1<<16 - 1",
	"int32": "Min: -1 << 31, Max: 1<<31 - 1", "uint32": "Max: 1<<32 - 1",
	"int64": "Min: -1 << 63, Max: 1<<63 - 1", "uint64": "Max: 1<<63 - 1",
}

// writeChecks counts the iterations, and returns a condition under which the loop
// must not be split, or "" if there is none.
func (s *site) writeChecks(w *writer) string {
	loop := s.id("loop")
	var first, body writer
	if c := s.Header.Counter; c != nil {
		step := "1"
		if !c.Step.Span.Empty() {
			step = "int64(" + s.step() + ")"
		}
		if !c.Step.Span.Empty() && !c.Step.Constant {
			w.line("var %s %s", s.step(), s.src.code(c.Var.Type))
			first.line("%s = %s", s.step(), s.text(c.Step.Span))
		}
		if c.Length {
			step = "int64(" + s.Advances[s.advanceOf(c.Var)].Step + ")"
		}
		if c.Down {
			step = "-" + step
		}
		s.writeCount(&first, c.Kind, "int64("+s.text(c.Tested)+")", s.operand(c.Limit), step, c.Test)
	} else if r := s.Header.Range; r.Kind != "" && r.Kind != "int" {
		s.writeCount(&first, r.Kind, "0", s.text(r.Operand), "1", "<")
	} else {
		if r.Name != "" {
			w.line("%s := %s", r.Name, s.text(r.Operand))
		}
		w.line("%s.Range(%s)", loop, s.length(s.elements()))
	}

	conditions := s.writeDefinitions(w, &body)
	if first.Len() == 0 && body.Len() == 0 && conditions == nil {
		return ""
	}
	if conditions == nil {
		conditions = []string{"true"}
	}
	return fmt.Sprintf("!%s.Guard(func() bool {\n%s%sreturn %s\n})", loop, first.String(), body.String(), strings.Join(conditions, " &&\n"))
}

// writeDefinitions writes what the guards need to body, and what outlasts them to w. It
// returns the tests.
func (s *site) writeDefinitions(w, body *writer) (conditions []string) {
	g := s.Guards
	s.src.code(plan.Code{Imports: g.Imports})
	for i, d := range g.Definitions {
		body.line("%s := %s", s.definition(i), s.expand(d.Value))
	}
	s.writeSteps(w, body)
	s.writeScratch(w, body)
	for _, c := range g.Conditions {
		conditions = append(conditions, s.expand(c))
	}
	var undo []string
	for _, f := range g.Undo {
		undo = append(undo, s.expand("$loop.Undo("+f+")"))
	}
	if g.Calm == nil {
		return append(conditions, undo...)
	}
	body.line("%s := %s", s.id("cannotPanic"), s.expand(strings.Join(g.Calm, " && ")))
	return append(conditions, "("+s.id("cannotPanic")+" || "+strings.Join(undo, " && ")+")")
}

var placeholder = regexp.MustCompile(`\$(rt|loop|(funcs)?\d+)`)

// expand replaces the placeholders in a guard's text.
func (s *site) expand(text string) string {
	return placeholder.ReplaceAllStringFunc(text, func(p string) string {
		switch n, _ := strconv.Atoi(strings.TrimLeft(p, "$funcs")); {
		case p == "$rt":
			return s.runtime
		case p == "$loop":
			return s.id("loop")
		case strings.HasPrefix(p, "$funcs"):
			list := "\n"
			for _, fn := range s.Guards.Funcs[n] {
				list += s.funcName(fn) + ",\n"
			}
			return list
		default:
			return s.definition(n)
		}
	})
}

func (s *site) definition(n int) string { return s.nth(s.Guards.Definitions[n].Name, n) }

func (s *site) funcName(fn plan.FuncName) string {
	fields := fmt.Sprintf("Name: %q", fn.Name)
	if fn.File != "" {
		fields += fmt.Sprintf(", File: %q", filepath.Base(fn.File))
	}
	if lines := s.lines[fn.File]; fn.Literal {
		fields += fmt.Sprintf(", Literal: true, First: %d, Last: %d", lines.Hooked(fn.First), lines.Hooked(fn.Last))
	}
	return s.runtime + ".Func{" + fields + "}"
}

func (s *site) writeCount(w *writer, kind, first, limit, step, test string) {
	w.line("if !%s.Count(%s.Counter{\nFirst: %s, Test: %s.%s, Limit: int64(%s), Step: %s,\n%s,\n}) {\nreturn false\n}",
		s.id("loop"), s.runtime, first, s.runtime, plan.Tests[test], limit, step, strings.ReplaceAll(limits[kind], "RT", s.runtime))
}

// elements returns an expression for the operand of the range clause.
func (s *site) elements() string {
	if r := s.Header.Range; r.Name == "" {
		return s.text(r.Operand)
	}
	return s.Header.Range.Name
}

// step returns an expression for a step other than 1.
func (s *site) step() string {
	if step := s.Header.Counter.Step; step.Constant {
		return s.text(step.Span)
	}
	return s.id("step")
}

// stepping returns how the counter is compared with a value that it will reach, and moved on.
func (s *site) stepping() (test, post string) {
	switch c := s.Header.Counter; {
	case c.Step.Span.Empty() && c.Down:
		return ">", "--"
	case c.Step.Span.Empty():
		return "<", "++"
	case c.Down:
		return "!=", " -= " + s.step()
	}
	return "!=", " += " + s.step()
}

// counterAt returns the counter's value in iteration k.
func (s *site) counterAt(k string) string {
	c := s.Header.Counter
	if c.Var.Type.Text != "int" {
		k = s.src.code(c.Var.Type) + "(" + k + ")"
	}
	if !c.Step.Span.Empty() {
		k += "*" + parenthesised(s.step())
	}
	if c.Down {
		return c.Var.Name + " - " + k
	}
	return c.Var.Name + " + " + k
}
