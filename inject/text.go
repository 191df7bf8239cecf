package inject

import (
	"cmp"
	"fmt"
	"go/scanner"
	"go/token"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/detpar/detpar/internal/plan"
)

// An edit replaces a span, or inserts text where the span is empty.
type edit struct {
	span plan.Span
	text string
	// closes marks an edit that belongs to the text before it.
	closes bool
	// whole makes it replace even what other edits insert at the ends of its span.
	whole bool

	// part, unless empty, is the least text that the edit makes sense in.
	part plan.Span

	// used, if not nil, is set when the edit is applied.
	used *bool
}

func replace(span plan.Span, text string) edit { return edit{span: span, text: text} }

func before(offset int, text string) edit {
	return replace(plan.Span{Start: offset, End: offset}, text)
}

func after(offset int, text string) edit {
	return edit{span: plan.Span{Start: offset, End: offset}, text: text, closes: true}
}

// wrap puts text around a span within part. Less of that, such as a call that the span starts
// with, is rendered with neither half.
func wrap(span, part plan.Span, opening, closing string) []edit {
	first, last := before(span.Start, opening), after(span.End, closing)
	first.part, last.part = part, part
	return []edit{first, last}
}

func (e edit) fits(span plan.Span) bool {
	return e.part.Empty() || span.Start <= e.part.Start && e.part.End <= span.End
}

func rename(offset int, from, to string) edit {
	return replace(plan.Span{Start: offset, End: offset + len(from)}, to)
}

// An editList is many edits, of which each span needs only a few.
type editList struct {
	all    []edit
	sorted bool
}

func (l *editList) add(edits ...edit) { l.all, l.sorted = append(l.all, edits...), false }

// in returns those that start in a span or at its end. At one offset they keep their order.
func (l *editList) in(span plan.Span) []edit {
	if !l.sorted {
		slices.SortStableFunc(l.all, func(a, b edit) int { return cmp.Compare(a.span.Start, b.span.Start) })
		l.sorted = true
	}
	first := func(offset int) int {
		return sort.Search(len(l.all), func(i int) bool { return l.all[i].span.Start >= offset })
	}
	return slices.Clip(l.all[first(span.Start):first(max(span.Start, span.End)+1)])
}

// A source is a user's file, and the imports that the text taken from it needs.
type source struct {
	file  *plan.File
	text  []byte
	calls editList // to copies of hooked functions; they apply wherever text goes

	imports map[plan.Import]bool

	positions *positions // nil unless they are kept
}

func (s *source) whole() plan.Span { return plan.Span{End: len(s.text)} }

// declaration returns a function as it was written.
func (s *source) declaration(f plan.Func) string { return string(s.text[f.Decl.Start:f.Decl.End]) }

// render returns a span with the edits in it applied. At one offset, edits apply in
// the order given; one that lies within another's span is dropped.
func (s *source) render(span plan.Span, edits ...edit) string {
	var list []edit
	for _, some := range [][]edit{edits, s.calls.in(span)} {
		for _, e := range some {
			if at := e.span.Start; e.fits(span) && (e.closes && span.Contains(at-1) || !e.closes && span.Contains(at) && e.span.End <= span.End) {
				list = append(list, e)
			}
		}
	}
	for _, outer := range slices.DeleteFunc(slices.Clone(list), func(e edit) bool { return !e.whole }) {
		list = slices.DeleteFunc(list, func(e edit) bool {
			return e.span.Empty() && e.fits(outer.span) && (e.closes && e.span.Start == outer.span.End || !e.closes && e.span.Start == outer.span.Start)
		})
	}
	rank := func(e edit) int {
		switch {
		case e.closes:
			return 0
		case e.span.Empty():
			return 1
		}
		return 2
	}
	slices.SortStableFunc(list, func(a, b edit) int {
		return cmp.Or(cmp.Compare(a.span.Start, b.span.Start), cmp.Compare(rank(a), rank(b)), cmp.Compare(b.span.End, a.span.End))
	})

	var b strings.Builder
	at := span.Start
	for _, e := range list {
		if e.span.Start >= at {
			b.WriteString(s.copy(at, e.span.Start))
			b.WriteString(e.text)
			if at = e.span.End; e.used != nil {
				*e.used = true
			}
		}
	}
	b.WriteString(s.copy(at, span.End))
	return b.String()
}

func (s *source) copy(from, to int) string {
	uses := s.file.Imports
	i, _ := slices.BinarySearchFunc(uses, from, func(u plan.ImportUse, at int) int { return cmp.Compare(u.Offset, at) })
	for ; i < len(uses) && uses[i].Offset < to; i++ {
		s.imports[uses[i].Import] = true
	}
	if s.positions != nil {
		return s.positions.mark(s.text, from, to)
	}
	return string(s.text[from:to])
}

func (s *source) code(t plan.Code) string {
	for _, i := range t.Imports {
		s.imports[i] = true
	}
	return t.Text
}

// A writer collects lines, which gofmt indents afterwards.
type writer struct{ strings.Builder }

func (w *writer) line(format string, args ...any) {
	fmt.Fprintf(&w.Builder, format, args...)
	w.WriteByte('\n')
}

// A namer hands out identifiers that nothing in its scope uses. For each that is taken,
// it holds the last number that was put after it, or 1.
type namer map[string]int

// namesIn returns a namer whose scope is some Go text.
func namesIn(text string) namer {
	n := namer{}
	n.reserve(text)
	return n
}

// reserve takes every identifier in some Go text.
func (n namer) reserve(text string) {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(text)), []byte(text), nil, 0)
	for _, tok, lit := s.Scan(); tok != token.EOF; _, tok, lit = s.Scan() {
		if tok == token.IDENT {
			n.take(lit)
		}
	}
}

func (n namer) fresh(base string) string { return n.freshBeside(nil, base) }

// freshBeside also avoids the names of an outer scope.
func (n namer) freshBeside(outer namer, base string) string {
	name, suffix := base, max(n[base], 1)
	for n.has(name) || outer.has(name) {
		suffix++
		name = base + strconv.Itoa(suffix)
	}
	n[name], n[base] = 1, suffix
	return name
}

func (n namer) take(name string) { n[name] = max(n[name], 1) }

func (n namer) has(name string) bool { return n[name] > 0 }

// parenthesised wraps an expression unless it is one name or number.
func parenthesised(expr string) string {
	if strings.ContainsAny(expr, " +-*/%&|^<>\n") {
		return "(" + expr + ")"
	}
	return expr
}

func join[T any](list []T, text func(T) string) string {
	parts := make([]string, len(list))
	for i, x := range list {
		parts[i] = text(x)
	}
	return strings.Join(parts, ", ")
}

// linesAfter inserts lines of their own after a brace, whatever else is on its line.
func (s *source) linesAfter(at int, lines string) edit {
	if rest := s.text[at]; rest != '\n' && rest != '\r' {
		lines += "\n"
	}
	return after(at, "\n"+lines)
}
