package sites

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/plan"
)

// addConst repeats the declaration of a local constant, after those that it needs.
func (s *site) addConst(obj *types.Const) *plan.Refusal {
	var decl *ast.DeclStmt
	for _, d := range s.syntaxOf(s.around[1]).decls {
		if flow.Within(d, obj.Pos()) {
			decl = d
		}
	}
	if slices.Contains(s.loop.Consts, s.spanOf(decl)) {
		return nil
	}
	for node := range ast.Preorder(decl) {
		id, ok := node.(*ast.Ident)
		if ok && s.info.Defs[id] != nil && s.global(s.file, id.Name) {
			return s.unsupported(id.Pos(), "the constant "+id.Name+" hides another name", "rename it")
		}
		if !ok || !s.isLocal(s.info.Uses[id]) || flow.Within(decl, s.info.Uses[id].Pos()) {
			continue
		}
		needed, ok := s.info.Uses[id].(*types.Const)
		if !ok {
			return s.unsupported(id.Pos(), "the constant "+obj.Name()+" depends on the local name "+id.Name, "declare it at package level")
		}
		if refusal := s.addConst(needed); refusal != nil {
			return refusal
		}
	}
	s.loop.Consts = append(s.loop.Consts, s.spanOf(decl))
	return nil
}
