package sites

import (
	"cmp"
	"go/ast"
	"go/token"
	"slices"
	"sort"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/internal/plan"
)

// An extent is a run of source text.
type extent struct{ from, to token.Pos }

func (e extent) Pos() token.Pos { return e.from }
func (e extent) End() token.Pos { return e.to }

func extentOf(list []ast.Stmt) extent {
	if len(list) == 0 {
		return extent{}
	}
	return extent{list[0].Pos(), list[len(list)-1].End()}
}

// inAny needs extents that are in source order, and do not overlap.
func inAny(list []extent, pos token.Pos) bool {
	i := sort.Search(len(list), func(i int) bool { return pos < list[i].to })
	return i < len(list) && list[i].from <= pos
}

// within returns the part of a list, in source order, that lies in some text.
func within[T any](list []T, node ast.Node, posOf func(T) token.Pos) []T {
	order := func(x T, pos token.Pos) int { return cmp.Compare(posOf(x), pos) }
	from, _ := slices.BinarySearchFunc(list, node.Pos(), order)
	to, _ := slices.BinarySearchFunc(list, node.End(), order)
	return list[from:max(from, to):max(from, to)]
}

// posOf returns a position in the statement that instr came from.
func (p *planner) posOf(instr ssa.Instruction) token.Pos {
	if pos := p.effects.Pos(instr); pos.IsValid() {
		return pos
	}
	// Only the workings of a range clause and bare jumps fill a block without one.
	if l := p.effects.Nest(instr.Parent()).Innermost(instr.Block()); l != nil && l.Syntax != nil {
		return l.Syntax.Pos()
	}
	return token.NoPos
}

func (p *planner) lineOf(pos token.Pos) int { return p.effects.Position(pos).Line }

func (p *planner) offset(pos token.Pos) int { return p.pass.Fset.File(pos).Offset(pos) }

func (p *planner) span(from, to token.Pos) plan.Span {
	return plan.Span{Start: p.offset(from), End: p.offset(to)}
}

func (p *planner) spanOf(node ast.Node) plan.Span {
	if node == nil {
		return plan.Span{}
	}
	return p.span(node.Pos(), node.End())
}

func (s *site) spanOfAll(list []ast.Stmt) plan.Span {
	if len(list) == 0 {
		return plan.Span{}
	}
	return s.spanOf(extentOf(list))
}
