package inject

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/detpar/detpar/internal/plan"
)

var tests = map[string]string{"<": "Less", "<=": "LessEqual", ">": "Greater", ">=": "GreaterEqual", "!=": "NotEqual"}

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

	var conditions, undo []string
	for _, err := range s.PlainErrors {
		conditions = append(conditions, s.runtime+".PlainError("+s.src.code(err)+")")
	}
	names := make([]string, len(s.Footprints))
	for i, f := range s.Footprints {
		if names[i] = f.Name + "Reads"; f.Write {
			names[i] = f.Name + "Writes"
		}
		names[i] = s.names.fresh(names[i])
		body.line("%s := %s", names[i], s.describe(f))
		if f.Undo {
			undo = append(undo, loop+".Undo("+names[i]+")")
		}
	}
	switch {
	case s.Calm == nil:
		conditions = append(conditions, undo...)
	case undo == nil:
		conditions = append(conditions, s.calm(names))
	default:
		body.line("%s := %s", s.id("cannotPanic"), s.calm(names))
		conditions = append(conditions, "("+s.id("cannotPanic")+" || "+strings.Join(undo, " && ")+")")
	}
	for _, g := range s.Guards {
		conditions = append(conditions, fmt.Sprintf("%s.Independent(%s, %s)", s.runtime, names[g.A], names[g.B]))
	}
	if first.Len() == 0 && conditions == nil {
		return ""
	}
	if conditions == nil {
		conditions = []string{"true"}
	}
	return fmt.Sprintf("!%s.Guard(func() bool {\n%s%sreturn %s\n})", loop, first.String(), body.String(), strings.Join(conditions, " &&\n"))
}

func (s *site) calm(footprints []string) string {
	inBounds := s.runtime + ".InBounds(" + join(s.Calm.InBounds, func(i int) string { return footprints[i] }) + ")"
	return strings.Join(append([]string{inBounds}, s.Calm.Conditions...), " && ")
}

func (s *site) writeCount(w *writer, kind, first, limit, step, test string) {
	w.line("if !%s.Count(%s.Counter{\nFirst: %s, Test: %s.%s, Limit: int64(%s), Step: %s,\n%s,\n}) {\nreturn false\n}",
		s.id("loop"), s.runtime, first, s.runtime, tests[test], limit, step, strings.ReplaceAll(limits[kind], "RT", s.runtime))
}

func (s *site) describe(f plan.Footprint) string {
	text := fmt.Sprintf("%s.Elements(%s, %s, %s)", s.id("loop"), f.Slice, f.Start, f.Stride)
	if f.Anywhere {
		text = fmt.Sprintf("%s.Anywhere(%s)", s.id("loop"), f.Slice)
	}
	for _, r := range f.Repeats {
		count := r.Span
		if r.Step != 1 {
			count = fmt.Sprintf("%s.Steps(%s, %d)", s.runtime, r.Span, r.Step)
		}
		text += fmt.Sprintf(".Repeat(%s, %s)", r.Stride, count)
	}
	for _, field := range f.Fields {
		text += ".Field(" + strconv.Itoa(field) + ")"
	}
	return text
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
