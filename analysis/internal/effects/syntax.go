package effects

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// nodeMethod is for the methods by which a node of package ast says where and what it is.
// Whoever else implements Pos and End is assumed only to read the node too.
var nodeMethod = entry{cost: Cost{Ops: 10}}

func isNodeMethod(method *types.Func) bool {
	return method.Pkg() != nil && method.Pkg().Path() == "go/ast" && method.Signature().Recv() != nil &&
		slices.Contains([]string{"End", "IsExported", "NumFields", "Pos", "String", "Text"}, method.Name())
}

// visitMethod returns the Visit method of an ast.Visitor, if that is the only one a walk can run.
func (p *Package) visitMethod(visitor ssa.Value) (code []ssa.Value, objection string) {
	fn := p.methodOf(unboxed(visitor).Type(), "Visit")
	if fn == nil || fn.Blocks == nil || fn.Synthetic != "" {
		return nil, "calls Visit through an interface, so the code that runs is not known"
	}
	for _, ret := range flow.Returns(fn) {
		if !isNil(ret.Results[0]) && unboxed(ret.Results[0]) != fn.Params[0] {
			return nil, "may go on with another visitor, so the code that runs is not known"
		}
	}
	return []ssa.Value{fn}, ""
}
