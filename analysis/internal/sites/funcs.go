package sites

import (
	"go/ast"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/internal/plan"
)

// funcName returns how the runtime tells a function from all those that an open call may
// not run, or nil if it cannot.
func (s *site) funcName(fn *ssa.Function, among *open) *plan.FuncName {
	if obj := fn.Object(); obj != nil && obj.Pkg() != s.pass.Pkg {
		return &plan.FuncName{Name: obj.Pkg().Path() + "." + obj.Name()}
	}
	at := s.effects.Position(fn.Pos())
	if s.pass.Fset.Position(fn.Pos()).Filename != at.File || filepath.Dir(at.File) != filepath.Dir(s.file.plan.Name) ||
		s.builds.File(fn.Pos()) != "" && s.builds.File(fn.Pos()) != s.file.plan.Constraint {
		return nil
	}
	name := &plan.FuncName{Name: outermost(fn).Name(), File: at.File}
	if fn.Parent() == nil {
		return name
	}
	name.Literal = true
	name.First, name.Last = s.linesOf(fn)
	literals := s.literalsBeside(fn)
	if literals.moved {
		return nil
	}
	for _, other := range literals.byOwner[name.Name] {
		if effects.Fits(other, s.scope.TypeOf(among.Subject).Underlying().(*types.Signature)) && !slices.ContainsFunc(among.candidates, func(c *candidate) bool { return c.Func == other }) {
			first, last := s.linesOf(other)
			if first <= name.Last && name.First <= last {
				return nil
			}
			name.Ambiguous = true
		}
	}
	return name
}

// A literalIndex is the func literals of one file.
type literalIndex struct {
	byOwner map[string][]*ssa.Function // by the name of the outermost function
	moved   bool                       // by a line directive
}

func (p *planner) literalsBeside(literal *ssa.Function) *literalIndex {
	if p.literals == nil {
		p.literals = map[*token.File]*literalIndex{}
		for _, fn := range p.effects.Funcs() {
			if fn.Parent() == nil {
				continue
			}
			file, owner := p.pass.Fset.File(fn.Pos()), outermost(fn).Name()
			if p.literals[file] == nil {
				p.literals[file] = &literalIndex{byOwner: map[string][]*ssa.Function{}}
			}
			if _, ok := fn.Syntax().(*ast.FuncLit); ok {
				x := p.literals[file]
				x.byOwner[owner], x.moved = append(x.byOwner[owner], fn), x.moved || p.pass.Fset.Position(fn.Pos()).Line != p.lineOf(fn.Pos())
			}
		}
	}
	return p.literals[p.pass.Fset.File(literal.Pos())]
}

func outermost(fn *ssa.Function) *ssa.Function {
	for fn.Parent() != nil {
		fn = fn.Parent()
	}
	return fn
}

func (p *planner) linesOf(fn *ssa.Function) (first, last int) {
	return p.lineOf(fn.Syntax().Pos()), p.lineOf(fn.Syntax().End())
}

func (p *planner) funcLabel(fn *ssa.Function) string {
	if fn.Parent() != nil {
		return "a func literal in " + outermost(fn).Name()
	} else if pkg := fn.Object().Pkg(); pkg != p.pass.Pkg {
		return pkg.Name() + "." + fn.Name()
	}
	return fn.Name()
}

// digestLines makes the code stale when a literal moves that only its lines tell apart.
func (s *site) digestLines() {
	for _, fn := range slices.Concat(s.loop.Guards.Funcs...) {
		if fn.Ambiguous {
			s.loop.Digest = s.loop.Digest*31 + uint64(fn.First)<<16 + uint64(fn.Last)
		}
	}
}
