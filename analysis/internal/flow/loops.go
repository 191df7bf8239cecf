// Package flow finds the loops of an SSA function, their counters, and the source
// text that each instruction belongs to. It also answers the small questions about types
// and values that the other packages share.
package flow

import (
	"cmp"
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A Loop is a natural loop: its header, and the blocks that can get back to it.
type Loop struct {
	Header  *ssa.BasicBlock
	Blocks  []*ssa.BasicBlock
	Parent  *Loop
	Syntax  ast.Stmt // nil for a loop made with goto
	Counter *Counter // nil if none is recognised
	Whole   bool     // it is all of a function that is called once for each iteration

	nest *Nest
}

// A Nest is the loops of one function.
type Nest struct {
	Loops []*Loop // inner before outer

	innermost map[*ssa.BasicBlock]*Loop
	bySyntax  map[ast.Stmt]*Loop
	order     // made on demand
}

// Calls returns the loop whose iterations are the calls of fn. It is in no Nest.
func Calls(fn *ssa.Function) *Loop {
	return &Loop{Header: fn.Blocks[0], Blocks: fn.Blocks, Whole: true}
}

// NestOf finds fn's loops.
func NestOf(fn *ssa.Function) *Nest {
	n := &Nest{innermost: map[*ssa.BasicBlock]*Loop{}, bySyntax: map[ast.Stmt]*Loop{}, order: order{places: map[ssa.Instruction]int{}}}
	for _, b := range fn.Blocks {
		if blocks := naturalLoop(b); blocks != nil {
			n.Loops = append(n.Loops, &Loop{Header: b, Blocks: blocks, nest: n})
		}
	}
	slices.SortStableFunc(n.Loops, func(a, b *Loop) int { return cmp.Compare(len(a.Blocks), len(b.Blocks)) })
	for _, l := range slices.Backward(n.Loops) {
		l.Parent = n.innermost[l.Header]
		for _, b := range l.Blocks {
			n.innermost[b] = l
		}
	}
	for _, l := range n.Loops {
		l.Counter = findCounter(l)
	}
	if len(n.Loops) > 0 && fn.Syntax() != nil {
		n.matchSyntax(fn.Syntax())
	}
	return n
}

func naturalLoop(header *ssa.BasicBlock) []*ssa.BasicBlock {
	var todo []*ssa.BasicBlock
	for _, p := range header.Preds {
		if header.Dominates(p) {
			todo = append(todo, p)
		}
	}
	if todo == nil {
		return nil
	}
	seen := map[*ssa.BasicBlock]bool{header: true}
	blocks := []*ssa.BasicBlock{header}
	for len(todo) > 0 {
		b := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if !seen[b] {
			seen[b] = true
			blocks = append(blocks, b)
			todo = append(todo, b.Preds...)
		}
	}
	slices.SortFunc(blocks, func(a, b *ssa.BasicBlock) int { return cmp.Compare(a.Index, b.Index) })
	return blocks
}

// matchSyntax gives each loop the smallest statement, not taken by a loop within
// it, that repeats all of its expressions.
func (n *Nest) matchSyntax(syntax ast.Node) {
	var stmts []ast.Stmt
	ast.Inspect(syntax, func(node ast.Node) bool {
		if BodyOf(node) != nil {
			stmts = append(stmts, node.(ast.Stmt))
		}
		_, literal := node.(*ast.FuncLit)
		return !literal || node == syntax
	})
	for _, l := range n.Loops {
		var exprs []token.Pos
		for _, b := range l.Blocks {
			for _, instr := range b.Instrs {
				if ref, ok := instr.(*ssa.DebugRef); ok {
					exprs = append(exprs, ref.Pos())
				}
			}
		}
		if exprs == nil {
			continue
		}
		later, _ := slices.BinarySearchFunc(stmts, slices.Min(exprs)+1, func(s ast.Stmt, pos token.Pos) int { return cmp.Compare(s.Pos(), pos) })
		for _, s := range slices.Backward(stmts[:later]) {
			if n.bySyntax[s] == nil && !slices.ContainsFunc(exprs, func(p token.Pos) bool { return !Repeats(s, p) }) {
				l.Syntax, n.bySyntax[s] = s, l
				break
			}
		}
	}
}

// BodyOf returns the body of a for or range statement, and nil for other nodes.
func BodyOf(node ast.Node) *ast.BlockStmt {
	switch s := node.(type) {
	case *ast.ForStmt:
		return s.Body
	case *ast.RangeStmt:
		return s.Body
	}
	return nil
}

// Within reports whether pos is in node, which may be nil.
func Within(node ast.Node, pos token.Pos) bool {
	return node != nil && node.Pos() <= pos && pos < node.End()
}

// Repeats reports whether each iteration of the loop evaluates the text at pos.
func Repeats(loop ast.Stmt, pos token.Pos) bool {
	if s, ok := loop.(*ast.RangeStmt); ok {
		return Within(s, pos) && !Within(s.X, pos)
	}
	return Within(loop, pos) && !Within(loop.(*ast.ForStmt).Init, pos)
}

// Innermost returns the smallest loop that holds b, or nil.
func (n *Nest) Innermost(b *ssa.BasicBlock) *Loop { return n.innermost[b] }

// Of returns the loop made from a statement, or nil if that never repeats.
func (n *Nest) Of(s ast.Stmt) *Loop { return n.bySyntax[s] }

// Has reports whether b is in the loop.
func (l *Loop) Has(b *ssa.BasicBlock) bool {
	if l.Whole {
		return b.Parent() == l.Header.Parent()
	}
	for in := l.nest.innermost[b]; in != nil; in = in.Parent {
		if in == l {
			return true
		}
	}
	return false
}

// Iterates reports whether the loop ranges over a map or a string.
func (l *Loop) Iterates() bool {
	return slices.ContainsFunc(l.Header.Instrs, func(instr ssa.Instruction) bool {
		_, ok := instr.(*ssa.Next)
		return ok
	})
}

// Entry returns the value that a header phi has on entering the loop, or nil if
// that depends on the way in.
func (l *Loop) Entry(phi *ssa.Phi) ssa.Value {
	var entry ssa.Value
	for i, p := range l.Header.Preds {
		if !l.Has(p) {
			if entry != nil && entry != phi.Edges[i] {
				return nil
			}
			entry = phi.Edges[i]
		}
	}
	return entry
}

// Invariant reports whether an instruction is a phi that only joins the ways into the loop.
func (l *Loop) Invariant(instr ssa.Instruction) bool {
	phi, ok := instr.(*ssa.Phi)
	for i, p := range l.Header.Preds {
		ok = ok && phi.Block() == l.Header && (!l.Has(p) || phi.Edges[i] == phi)
	}
	return ok && !l.Whole
}

// AlwaysPasses reports whether every way round the loop goes through b.
func (l *Loop) AlwaysPasses(b *ssa.BasicBlock) bool {
	return !slices.ContainsFunc(l.Header.Preds, func(p *ssa.BasicBlock) bool { return l.Has(p) && !b.Dominates(p) })
}

// PassesAny reports whether every way round the loop goes through one of the blocks.
func (l *Loop) PassesAny(blocks map[*ssa.BasicBlock]bool) bool {
	seen := map[*ssa.BasicBlock]bool{}
	for todo := []*ssa.BasicBlock{l.Header}; len(todo) > 0; todo = todo[1:] {
		if blocks[todo[0]] {
			continue
		}
		for _, next := range todo[0].Succs {
			if next == l.Header {
				return false
			}
			if l.Has(next) && !seen[next] {
				seen[next], todo = true, append(todo, next)
			}
		}
	}
	return true
}

// Way returns the block that control passes on its way to the loop, even if that then
// runs no times.
func (l *Loop) Way() *ssa.BasicBlock {
	if l.Counter != nil && l.Counter.Guard != nil {
		return l.Counter.Guard
	}
	return l.Header
}
