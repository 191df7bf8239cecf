package effects

import (
	"fmt"
	"go/ast"
	"hash/fnv"
	"io"
	"maps"
)

// Digest returns a number that changes with the syntax, and with any function whose
// summary is consulted during prove.
func (p *Package) Digest(syntax ast.Node, prove func()) uint64 {
	consulted := map[*Summary]bool{}
	defer p.consultInto(consulted)()
	prove()
	return digest(p.hash(syntax), consulted)
}

func (p *Package) consultInto(set map[*Summary]bool) (restore func()) {
	outer := p.consulted
	p.consulted = set
	return func() { p.consulted = outer }
}

func (p *Package) consult(sum *Summary) *Summary {
	if p.consulted != nil {
		p.consulted[sum] = true
	}
	return sum
}

// digestGroup gives functions that call each other one digest.
func (p *Package) digestGroup(group []*state) {
	if p.standard {
		return // or a new toolchain would make all generated code stale
	}
	var text uint64
	consulted := map[*Summary]bool{}
	for _, st := range group {
		if st.summary.Fence == nil && st.fn.Syntax() != nil {
			text += p.hash(st.fn.Syntax())
		}
		maps.Copy(consulted, st.consulted)
		st.consulted = nil
	}
	all := digest(text, consulted)
	for _, st := range group {
		if st.summary.Fence == nil {
			st.summary.Digest = all
		}
	}
}

// digest does not depend on the order or the number of times of consulting.
func digest(text uint64, consulted map[*Summary]bool) uint64 {
	seen, others := map[uint64]bool{}, uint64(0)
	for sum := range consulted {
		if !seen[sum.Digest] {
			seen[sum.Digest], others = true, others+sum.Digest
		}
	}
	h := fnv.New64a()
	_, _ = fmt.Fprint(h, text, others) // it never fails
	return h.Sum64()
}

func (p *Package) hash(syntax ast.Node) uint64 {
	if _, known := p.hashes[syntax]; !known {
		p.hashes[syntax] = hashSyntax(syntax) + p.hashDirectives(syntax)
	}
	return p.hashes[syntax]
}

// hashSyntax leaves out comments and layout.
func hashSyntax(root ast.Node) uint64 {
	h := fnv.New64a()
	ast.Inspect(root, func(node ast.Node) bool {
		if _, comment := node.(*ast.CommentGroup); comment {
			return false
		}
		_, _ = io.WriteString(h, fmt.Sprintf("%T %s\x00", node, detail(node)))
		return true
	})
	return h.Sum64()
}

// detail returns what a node says beyond its type and the list of its children.
func detail(node ast.Node) string {
	switch n := node.(type) {
	case *ast.Ident:
		return n.Name
	case *ast.BasicLit:
		return n.Value
	case *ast.BinaryExpr:
		return n.Op.String()
	case *ast.UnaryExpr:
		return n.Op.String()
	case *ast.AssignStmt:
		return n.Tok.String()
	case *ast.IncDecStmt:
		return n.Tok.String()
	case *ast.BranchStmt:
		return n.Tok.String()
	case *ast.RangeStmt:
		return n.Tok.String()
	case *ast.GenDecl:
		return n.Tok.String()
	case *ast.CallExpr:
		return fmt.Sprint(n.Ellipsis.IsValid())
	case *ast.SliceExpr:
		return fmt.Sprint(n.Low == nil)
	case *ast.ForStmt:
		return fmt.Sprint(n.Init == nil)
	}
	return ""
}
