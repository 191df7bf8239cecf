// Package limits says how much code the analysis takes on. docs/loops.md compares each limit
// with real code.
package limits

import (
	"fmt"
	"go/ast"
	"go/token"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// Sizes count syntax nodes: names, literals, operators, calls, statements and so on.
const (
	Function = 100_000 // the size of a function, with its literals
	Loop     = 20_000  // the size of a loop that is a site
	Depth    = 250     // the levels of syntax within a function
	Nest     = 20      // the loops that lie one within another

	Pairs  = 1 << 20 // a loop's shared writes, times its shared accesses
	Guards = 300     // the tests before a loop

	AccessesInARun   = 2_000 // by the calls in a run of statements, past which it is large
	CallsInALargeRun = 4

	Suggestions  = 100    // the refused loops of one function that are tried again with directives
	Initialisers = 50_000 // the SSA instructions that set a package's variables
)

// Steps returns how many pointers may be stored and followed to find the effects of some
// instructions. Ordinary code takes a few for each. Tangled code takes thousands, and a large
// package has to get by with fewer, or thousands of functions might take the most.
func Steps(instrs, funcsInPackage int) int {
	return (200_000 + 200*instrs) / min(max(funcsInPackage/200, 1), 25)
}

// An Excess says which limit some code is past.
type Excess struct {
	Pos     token.Pos
	Summary string // follows a site's title
	Text    string // follows the name of the code
	Try     string
}

// OfFunction returns nil if a function is within the limits. It reads no further than those.
func OfFunction(fn ast.Node) (excess *Excess) {
	tooDeep := func(at ast.Node, what string, limit int) *Excess {
		return &Excess{
			at.Pos(), "is in a function that is nested too deeply",
			fmt.Sprintf("nests %s over %d deep, the most that detpar analyses", what, limit), "move the inner part to a function or a variable of its own",
		}
	}
	size := 0
	ast.PreorderStack(fn, nil, func(node ast.Node, stack []ast.Node) bool {
		if excess != nil || isComment(node) {
			return false
		}
		switch size++; {
		case size > Function:
			excess = &Excess{fn.Pos(), "is in a function that is too large", tooLarge(Function), "split the function"}
		case len(stack) > Depth:
			excess = tooDeep(node, "syntax", Depth)
		case flow.BodyOf(node) != nil && loopsAmong(stack) >= Nest:
			excess = tooDeep(node, "loops", Nest)
		}
		return excess == nil
	})
	return excess
}

// OfLoop returns nil if a loop is small enough to be a site.
func OfLoop(loop ast.Node) *Excess {
	size := 0
	for node := range ast.Preorder(loop) {
		if isComment(node) {
			continue
		}
		if size++; size > Loop {
			return &Excess{loop.Pos(), "is too large", tooLarge(Loop), "move parts of the body to functions of their own"}
		}
	}
	return nil
}

func tooLarge(limit int) string {
	return fmt.Sprintf("has over %d syntax nodes, the most that detpar analyses", limit)
}

func isComment(node ast.Node) bool {
	switch node.(type) {
	case *ast.Comment, *ast.CommentGroup:
		return true
	}
	return false
}

func loopsAmong(nodes []ast.Node) (n int) {
	for _, node := range nodes {
		if flow.BodyOf(node) != nil {
			n++
		}
	}
	return n
}
