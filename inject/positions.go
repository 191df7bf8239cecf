package inject

import (
	"fmt"
	"go/scanner"
	"go/token"
	"slices"
	"strings"
)

// positions lets text that is moved tell the compiler where it came from.
type positions struct {
	file   *token.File
	lines  Lines
	tokens []int // their offsets
	named  bool  // the file has line directives of its own
}

func positionsOf(name string, text []byte, lines Lines) *positions {
	p := &positions{file: token.NewFileSet().AddFile(name, -1, len(text)), lines: lines}
	var s scanner.Scanner
	s.Init(p.file, text, nil, 0)
	for pos, tok, lit := s.Scan(); tok != token.EOF; pos, tok, lit = s.Scan() {
		if tok != token.SEMICOLON || lit == ";" {
			p.tokens = append(p.tokens, p.file.Offset(pos))
			p.named = p.named || p.file.Position(pos) != p.file.PositionFor(pos, false)
		}
	}
	return p
}

// directive says that what follows is at offset. On a nil receiver it says nothing.
func (p *positions) directive(offset int) string {
	if p == nil {
		return ""
	}
	// The blank keeps the comment apart from a division before it.
	at := p.file.Position(p.file.Pos(offset))
	switch {
	case !p.named:
		return fmt.Sprintf(" /*line :%d:%d*/", p.lines.Hooked(at.Line), at.Column)
	case at.Column == 0:
		return fmt.Sprintf(" /*line %s:%d*/", at.Filename, at.Line)
	}
	return fmt.Sprintf(" /*line %s:%d:%d*/", at.Filename, at.Line, at.Column)
}

// mark returns text[from:to] with a directive at its start, and wherever the numbering
// jumps.
func (p *positions) mark(text []byte, from, to int) string {
	var b strings.Builder
	first, _ := slices.BinarySearch(p.tokens, from)
	for i := first; i < len(p.tokens) && p.tokens[i] < to; i++ {
		// Comments matter too: one may have to start its line, or to touch import "C".
		at := p.tokens[i]
		if i == first && from > 0 && text[from-1] != '\n' {
			at = from
		}
		if i > 0 && (i == first || p.jumps(p.tokens[i-1], p.tokens[i])) {
			b.Write(text[from:at])
			b.WriteString(p.directive(at))
			from = at
		}
	}
	b.Write(text[from:to])
	return b.String()
}

func (p *positions) jumps(from, to int) bool {
	shift := func(offset int) (string, int) {
		at, line := p.file.Position(p.file.Pos(offset)), p.file.PositionFor(p.file.Pos(offset), false).Line
		return at.Filename, p.lines.Hooked(at.Line) - line
	}
	fromName, fromShift := shift(from)
	toName, toShift := shift(to)
	return fromName != toName || fromShift != toShift
}
