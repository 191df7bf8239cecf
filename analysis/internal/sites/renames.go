package sites

import (
	"go/ast"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/plan"
)

var identifier = regexp.MustCompile(`[\pL_][\pL\pN_]*`)

// renames moves the local names that would hide what generated code says among them.
func (t *text) renames(out *plan.Linked) (list []plan.Rename) {
	var code []plan.Code
	for _, s := range out.Steps {
		for _, early := range s.Early {
			code = append(code, early.Results...)
		}
	}
	for _, r := range out.Runs {
		code = append(code, r.Requires...)
		for _, f := range r.Futures {
			code = append(code, f.Results...)
			for _, arg := range f.Operands {
				code = append(code, arg.Type)
			}
		}
	}
	said := slices.Clone(builtins)
	for _, c := range code {
		said = append(said, identifier.FindAllString(strings.TrimPrefix(c.Text, "$rt"), -1)...)
	}
	for node := range ast.Preorder(t.decl) {
		id, ok := node.(*ast.Ident)
		if !ok || !slices.Contains(said, id.Name) || !t.namesLocal(id) {
			continue
		}
		i := slices.IndexFunc(list, func(r plan.Rename) bool { return r.From == id.Name })
		if i < 0 {
			i, list = len(list), append(list, plan.Rename{From: id.Name, To: t.freshName(t.file, id.Name)})
		}
		list[i].At = append(list[i].At, t.offset(id.Pos()))
	}
	return list
}

func (t *text) namesLocal(id *ast.Ident) bool {
	obj, defines := t.info.Defs[id]
	if constant, ok := t.info.ObjectOf(id).(*types.Const); ok {
		return flow.Within(t.decl, constant.Pos())
	}
	return t.localVar(id) != nil || defines && obj == nil // the variable of a type switch
}
