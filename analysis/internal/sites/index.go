package sites

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
)

// A function may hold a thousand sites, so what each would search it for is found once.

// A funcIndex is about a function's instructions.
type funcIndex struct {
	allocs  map[token.Pos][]*ssa.Alloc
	returns map[token.Pos]*ssa.Return
	defers  bool

	// These are made on demand.
	placed  []placed // in source order
	sums    []sum
	lookers []ssa.Instruction
}

// A sum is an instruction that the compiler may fuse with some products, or within itself.
type sum struct {
	instr    ssa.Instruction
	products []ssa.Instruction
}

func (p *planner) indexOf(fn *ssa.Function) *funcIndex {
	if x := p.indices[fn]; x != nil {
		return x
	}
	x := &funcIndex{allocs: map[token.Pos][]*ssa.Alloc{}, returns: map[token.Pos]*ssa.Return{}}
	for _, instr := range flow.Instructions(fn.Blocks) {
		switch in := instr.(type) {
		case *ssa.Alloc:
			x.allocs[in.Pos()] = append(x.allocs[in.Pos()], in)
		case *ssa.Return:
			x.returns[in.Pos()] = cmp.Or(x.returns[in.Pos()], in)
		case *ssa.Defer:
			x.defers = true
		}
	}
	p.indices[fn] = x
	return x
}

// placedIn returns the instructions of fn that came from some text.
func (p *planner) placedIn(fn *ssa.Function, node ast.Node) []placed {
	x := p.indexOf(fn)
	if x.placed == nil {
		for _, instr := range flow.Instructions(fn.Blocks) {
			x.placed = append(x.placed, placed{p.posOf(instr), instr})
		}
		slices.SortStableFunc(x.placed, func(a, b placed) int { return cmp.Compare(a.pos, b.pos) })
	}
	return within(x.placed, node, func(p placed) token.Pos { return p.pos })
}

// instrsIn returns those of an iteration's instructions that came from some text.
func (s *site) instrsIn(node ast.Node) (list []ssa.Instruction) {
	for _, at := range s.placedIn(s.fn, node) {
		if s.inside[at.instr] {
			list = append(list, at.instr)
		}
	}
	return list
}

type placedEvent struct {
	*effects.Event
	pos token.Pos
}

// eventsIn is instrsIn for the region's events.
func (s *site) eventsIn(node ast.Node) []placedEvent {
	if s.events == nil {
		for i, e := range s.region.Events {
			s.events = append(s.events, placedEvent{&s.region.Events[i], s.posOf(e.Instr)})
		}
		slices.SortStableFunc(s.events, func(a, b placedEvent) int { return cmp.Compare(a.pos, b.pos) })
	}
	return within(s.events, node, func(e placedEvent) token.Pos { return e.pos })
}

func (p *planner) sumsIn(fn *ssa.Function) []sum {
	x := p.indexOf(fn)
	if x.sums == nil {
		list := []sum{}
		for _, instr := range flow.Instructions(fn.Blocks) {
			if products := p.effects.ProductsAdded(instr); products != nil || p.effects.MayFuse(instr) {
				list = append(list, sum{instr, products})
			}
		}
		x.sums = list
	}
	return x.sums
}

// lookersIn returns the calls that look at fn's callers.
func (p *planner) lookersIn(fn *ssa.Function) []ssa.Instruction {
	x := p.indexOf(fn)
	if x.lookers == nil {
		x.lookers = slices.DeleteFunc(flow.Instructions(fn.Blocks), func(instr ssa.Instruction) bool { return p.effects.FramesAbove(instr) <= 0 })
	}
	return x.lookers
}

// A syntaxIndex is about the text of a function or a loop, literals included.
type syntaxIndex struct {
	calls    map[token.Pos]*ast.CallExpr
	uses     map[types.Object][]*ast.Ident
	gotos    []*ast.BranchStmt
	elses    map[ast.Stmt]bool
	decls    []*ast.DeclStmt
	declared []*ast.Ident    // the uses of its own constants, types and labels
	buffers  []*ast.CallExpr // that give a scanner an array

	hidesInt64 bool

	changes *mutations // made on demand
	loops   []ast.Stmt // likewise; less those of literals
}

func (p *planner) syntaxOf(root ast.Node) *syntaxIndex {
	if x := p.syntaxes[root]; x != nil {
		return x
	}
	x := &syntaxIndex{calls: map[token.Pos]*ast.CallExpr{}, uses: map[types.Object][]*ast.Ident{}, elses: map[ast.Stmt]bool{}}
	for node := range ast.Preorder(root) {
		switch n := node.(type) {
		case *ast.CallExpr:
			x.calls[n.Lparen] = n
			if method := typeutil.StaticCallee(p.info, n); method != nil && method.Pkg() != nil && method.Pkg().Path() == "bufio" && method.Name() == "Buffer" {
				x.buffers = append(x.buffers, n)
			}
		case *ast.Ident:
			x.hidesInt64 = x.hidesInt64 || n.Name == "int64" && p.info.Defs[n] != nil
			if obj := p.info.Uses[n]; obj != nil {
				x.uses[obj] = append(x.uses[obj], n)
				if _, variable := obj.(*types.Var); !variable && flow.Within(root, obj.Pos()) {
					x.declared = append(x.declared, n)
				}
			}
		case *ast.BranchStmt:
			if n.Tok == token.GOTO {
				x.gotos = append(x.gotos, n)
			}
		case *ast.IfStmt:
			x.elses[n.Else] = true
		case *ast.DeclStmt:
			x.decls = append(x.decls, n)
		}
	}
	p.syntaxes[root] = x
	return x
}

// mutationsIn is findMutations for text that is asked about again and again.
func (p *planner) mutationsIn(root ast.Node) mutations {
	x := p.syntaxOf(root)
	if x.changes == nil {
		x.changes = new(p.findMutations(root))
	}
	return *x.changes
}

// loopsWithin returns the loops of a function that start in some text.
func (t *text) loopsWithin(node ast.Node) []ast.Stmt {
	x := t.syntaxOf(t.decl)
	if x.loops == nil {
		x.loops = append([]ast.Stmt{}, loopsIn(t.decl.Body)...)
	}
	return within(x.loops, node, ast.Stmt.Pos)
}
