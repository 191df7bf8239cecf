package sites

import (
	"go/ast"
	"go/types"
)

// referrers is the declarations that mention each variable and function.
type referrers struct {
	direct   map[types.Object][]ast.Node
	indirect map[*types.Var]map[ast.Node]bool // made on demand
}

// refersTo reports whether a declaration mentions v, or a function that does.
func (p *planner) refersTo(decl ast.Node, v *types.Var) bool {
	if p.syntaxOf(decl).uses[v] != nil {
		return true
	}
	if p.referrers == nil {
		p.referrers = p.findReferrers()
	}
	if p.referrers.indirect[v] == nil {
		found := map[ast.Node]bool{}
		for todo := []types.Object{v}; len(todo) > 0; todo = todo[1:] {
			for _, from := range p.referrers.direct[todo[0]] {
				if fn, ok := from.(*ast.FuncDecl); ok && !found[from] {
					todo = append(todo, p.info.Defs[fn.Name])
				}
				found[from] = true
			}
		}
		p.referrers.indirect[v] = found
	}
	return p.referrers.indirect[v][decl]
}

func (p *planner) findReferrers() *referrers {
	r := &referrers{map[types.Object][]ast.Node{}, map[*types.Var]map[ast.Node]bool{}}
	for _, f := range p.pass.Files {
		for _, decl := range f.Decls {
			for node := range ast.Preorder(decl) {
				id, _ := node.(*ast.Ident)
				switch obj := p.info.Uses[id].(type) {
				case *types.Func:
					r.direct[obj.Origin()] = append(r.direct[obj.Origin()], decl)
				case *types.Var:
					if obj.Kind() == types.PackageVar {
						r.direct[obj] = append(r.direct[obj], decl)
					}
				}
			}
		}
	}
	return r
}
