package sites

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/plan"
)

// A walkReturn is a return from a walk's callback that may let the walk go on.
type walkReturn struct {
	stmt  *ast.ReturnStmt
	isNil bool
	skips bool // it may skip a folder, which only the head can do
}

func (s *site) readWalk() *plan.Refusal {
	literal, call := s.pipe.walk, s.around[len(s.around)-1].(*ast.CallExpr)
	if results := literal.Type.Results.List; results[0].Names != nil {
		return s.unsupported(results[0].Pos(), "the callback's result has a name", "leave it unnamed")
	}
	signature := s.info.TypeOf(call.Fun).(*types.Signature)
	out := &plan.Walk{Func: s.spanOf(call.Fun), Name: effects.Callee(&s.options.Driver.Call).Name(), Signature: s.spanOf(literal.Type)}
	out.Type, _ = s.typeText(s.file, signature)
	out.Callback, _ = s.typeText(s.file, signature.Params().At(1).Type())
	inspect(literal.Body, func(node ast.Node) bool {
		if n, ok := node.(*ast.ReturnStmt); ok && !s.inTail(n.Pos()) {
			r := walkReturn{stmt: n, isNil: s.info.Types[n.Results[0]].IsNil()}
			r.skips = !r.isNil && s.maySkip(n)
			s.pipe.returns, out.Returns = append(s.pipe.returns, r), append(out.Returns, plan.Wrapped{Span: s.spanOf(n)})
			if !r.isNil {
				out.Returns[len(out.Returns)-1].Value = s.spanOf(n.Results[0])
			}
		}
		return true
	})
	s.pipe.out.Walk = out
	return nil
}

// endsWalk reports whether a return is sure to end the walk.
func (s *site) endsWalk(n *ast.ReturnStmt) bool {
	if len(n.Results) == 0 {
		return false
	}
	if name, ok := ast.Unparen(n.Results[0]).(*ast.SelectorExpr); ok {
		if obj := s.info.Uses[name.Sel]; obj.Name() == "SkipAll" && slices.Contains([]string{"io/fs", "path/filepath"}, obj.Pkg().Path()) {
			return true
		}
	}
	return s.fails(s.fn, n) && !s.maySkip(n)
}

func (s *site) maySkip(n *ast.ReturnStmt) bool {
	ret := s.indexOf(s.fn).returns[n.Return]
	return ret == nil || s.effects.MaySkip(effects.Returned(ret, 0))
}

// readCloser accepts only "defer f.Close()" for a file that the callback has opened to read.
// When that is closed does not show.
func (s *site) readCloser(n *ast.DeferStmt) *plan.Refusal {
	for _, instr := range flow.Instructions(s.fn.Blocks) {
		if d, ok := instr.(*ssa.Defer); ok && d.Pos() == n.Defer && effects.ClosesOpened(&d.Call) {
			if method, ok := n.Call.Fun.(*ast.SelectorExpr); ok && s.info.Selections[method].Kind() == types.MethodVal {
				s.pipe.closers = append(s.pipe.closers, n)
				s.pipe.out.Closers = append(s.pipe.out.Closers, plan.Wrapped{Span: s.spanOf(n), Value: s.spanOf(method.X)})
				return nil
			}
		}
	}
	return s.unsupported(n.Pos(), "this call is deferred to the end of the callback, which is in another stage", "move the body into a function of its own")
}
