package sites

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/detpar/detpar/internal/plan"
)

// operands returns what the scout evaluates for a call: the receiver, and the arguments that
// are not constant.
func (t *text) operands(call *ast.CallExpr) (list []plan.Argument, ok bool) {
	if sel, method := t.receiverOf(call); sel != nil {
		_, byPointer := method.Obj().(*types.Func).Signature().Recv().Type().Underlying().(*types.Pointer)
		_, isPointer := t.info.TypeOf(sel).Underlying().(*types.Pointer)
		list = append(list, plan.Argument{Span: t.spanOf(sel), Address: byPointer && !isPointer && !method.Indirect()})
	}
	for _, e := range call.Args {
		tv, arg := t.info.Types[e], plan.Argument{Span: t.spanOf(e)}
		if _, function := tv.Type.Underlying().(*types.Signature); tv.Value != nil || tv.IsNil() || function && !t.mentionsVariable(e) {
			continue
		}
		if t.takesItsType(e) {
			if arg.Type, ok = t.typeText(t.file, tv.Type); !ok {
				return nil, false
			}
		}
		list = append(list, arg)
	}
	return list, true
}

func (t *text) receiverOf(call *ast.CallExpr) (ast.Expr, *types.Selection) {
	if e, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr); ok && t.info.Selections[e] != nil {
		return e.X, t.info.Selections[e]
	}
	return nil, nil
}

func (t *text) mentionsVariable(e ast.Expr) bool {
	for node := range ast.Preorder(e) {
		if id, ok := node.(*ast.Ident); ok && t.varOf(id) != nil {
			return true
		}
	}
	return false
}

// takesItsType reports whether an expression may be untyped, as 1<<n and a < b are.
func (t *text) takesItsType(e ast.Expr) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.UnaryExpr:
		return t.takesItsType(e.X)
	case *ast.BinaryExpr:
		if e.Op == token.SHL || e.Op == token.SHR {
			return t.takesItsType(e.X)
		}
		return e.Op.Precedence() == token.EQL.Precedence() || t.takesItsType(e.X) && t.takesItsType(e.Y)
	case *ast.CallExpr:
		return t.info.Types[e].Value != nil || t.info.Types[e.Fun].IsBuiltin() && !slices.ContainsFunc(e.Args, func(arg ast.Expr) bool { return !t.takesItsType(arg) })
	}
	return t.info.Types[e].Value != nil
}
