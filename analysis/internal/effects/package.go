package effects

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/detpar/detpar/analysis/internal/builds"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/limits"
	"github.com/detpar/detpar/internal/plan"
)

// A Package makes and remembers the summaries of one package's functions.
type Package struct {
	Faults []plan.Note

	pass     *analysis.Pass
	prog     *ssa.Program
	builds   *builds.Index // nil in the standard library, whose builds all agree
	standard bool

	states    map[*ssa.Function]*state
	bodies    map[bodyKey]*Body
	nests     map[*ssa.Function]*flow.Nest
	positions map[ssa.Instruction]token.Pos
	excesses  map[*ssa.Function]*limits.Excess
	hashes    map[ast.Node]uint64
	syncing   map[*flow.Loop]bool

	// These are made on demand.
	assigned   map[types.Object]bool
	packages   map[string]*types.Package
	funcs      []*ssa.Function
	funcValues []*ssa.Function
	concrete   []types.Type
	fitting    typeutil.Map // of the above, those that a subject of some type may hold
	initial    map[*ssa.Global]*ssa.Store
	forwarded  map[*ssa.BasicBlock]*floatStores
	prefix     *prefix // the latest

	vouches     []Vouch
	vouchesIn   map[*ssa.Function][]Vouch
	pureFuncs   []*ast.FuncDecl
	pureMethods []*types.Func

	causes    []*Cause          // all that this package made
	consulted map[*Summary]bool // for the digest under way

	// Tarjan's algorithm, driven by the solver's requests for callees.
	stack []*state
	low   int
}

type state struct {
	fn        *ssa.Function
	summary   Summary
	work      *summariser
	faulty    bool
	complete  bool // finish has run
	consulted map[*Summary]bool
	index     int // in the stack; -1 once done
}

// NewPackage prepares to summarise. A nil index marks the standard library.
func NewPackage(pass *analysis.Pass, prog *ssa.Program, index *builds.Index) *Package {
	p := &Package{
		pass: pass, prog: prog, builds: index, standard: index == nil,
		states: map[*ssa.Function]*state{}, nests: map[*ssa.Function]*flow.Nest{},
		positions: map[ssa.Instruction]token.Pos{}, bodies: map[bodyKey]*Body{},
		excesses: map[*ssa.Function]*limits.Excess{}, hashes: map[ast.Node]uint64{}, forwarded: map[*ssa.BasicBlock]*floatStores{},
		syncing: map[*flow.Loop]bool{},
	}
	if !p.standard {
		p.readDirectives()
	}
	return p
}

// Callee returns the function that a call is known to run, or nil. For an instance
// of a generic function that is the generic one.
func Callee(call *ssa.CallCommon) *ssa.Function {
	fn := call.StaticCallee()
	if fn != nil && fn.Origin() != nil {
		return fn.Origin()
	}
	return fn
}

// CalleeOf is Callee for any instruction. A go or defer statement has none.
func CalleeOf(instr ssa.Instruction) *ssa.Function {
	if call, ok := instr.(*ssa.Call); ok {
		return Callee(&call.Call)
	}
	return nil
}

// Nest returns fn's loops.
func (p *Package) Nest(fn *ssa.Function) *flow.Nest {
	if p.nests[fn] == nil {
		p.nests[fn] = flow.NestOf(fn)
	}
	return p.nests[fn]
}

// Precedes reports whether every way to b goes through a first.
func (p *Package) Precedes(a, b ssa.Instruction) bool { return p.Nest(a.Parent()).Precedes(a, b) }

// Leads reports whether b may come after a without any loop going round.
func (p *Package) Leads(a, b ssa.Instruction) bool { return p.Nest(a.Parent()).Leads(a, b) }

// Pos returns a position within the statement that instr came from, or NoPos.
func (p *Package) Pos(instr ssa.Instruction) token.Pos {
	if _, ok := p.positions[instr]; !ok {
		for i, pos := range flow.Positions(instr.Block()) {
			p.positions[instr.Block().Instrs[i]] = pos
		}
	}
	return p.positions[instr]
}

// Summary returns what is known about fn.
func (p *Package) Summary(fn *ssa.Function) *Summary {
	if e := tableEntry(fn); e != nil {
		return e.summary()
	}
	if fn.Blocks == nil {
		obj, _ := fn.Object().(*types.Func)
		return p.imported(obj)
	}
	st := p.states[fn]
	if st == nil {
		st = &state{fn: fn, index: len(p.stack), consulted: map[*Summary]bool{}}
		p.states[fn] = st
		p.visit(st)
	} else if st.index >= 0 {
		p.low = min(p.low, st.index)
	}
	return p.consult(&st.summary)
}

// OfFunc is Summary for a declared function or concrete method.
func (p *Package) OfFunc(obj *types.Func) *Summary {
	obj = obj.Origin()
	if e := lookup(obj); e != nil {
		return e.summary()
	}
	if fn := p.prog.FuncValue(obj); fn != nil {
		return p.Summary(fn)
	}
	return p.imported(obj)
}

func (p *Package) imported(obj *types.Func) *Summary {
	sum := new(Summary)
	if obj == nil || obj.Pkg() == p.pass.Pkg || !p.pass.ImportObjectFact(obj.Origin(), sum) {
		sum.Fence = &Cause{Text: p.whyOpaque(obj)}
	}
	return p.consult(sum)
}

// ReadOnly reports whether calling obj is known to change nothing.
func (p *Package) ReadOnly(obj *types.Func) bool {
	if e := lookup(obj.Origin()); e != nil {
		return e.readOnly()
	}
	sum := p.OfFunc(obj)
	return !sum.Opaque() && !sum.writes() && sum.Sentinels == nil
}

func (p *Package) start(st *state) {
	if excess := p.Excess(st.fn); excess != nil {
		st.summary.Fence = p.causeAt(st.fn, excess.Pos, excess.Text)
		return
	}
	if syntax := st.fn.Syntax(); syntax != nil {
		if st.summary.Fence = p.BuildDependent(st.fn, syntax); st.summary.Fence != nil {
			return
		}
	}
	st.work = p.newSummariser(st.fn, &st.summary)
	st.work.update()
}

// finish adds what needs no fixed point.
func (p *Package) finish(fn *ssa.Function, sum *Summary, work *summariser) {
	if p.Excess(fn) != nil {
		sum.Cost = Cost{Dynamic: true}.Feared()
	} else if !sum.Recursive {
		sum.Cost = p.funcCost(fn)
		sum.Inline = p.inlineCost(fn)
	}
	for _, instr := range flow.Instructions(fn.Blocks) {
		sum.Above = max(sum.Above, p.FramesAbove(instr))
		sum.Prints, sum.Sync = sum.Prints || p.mayPrint(instr), max(sum.Sync, p.SyncOf(instr))
	}
	sum.Prints = sum.Prints || slices.ContainsFunc(fn.AnonFuncs, func(literal *ssa.Function) bool {
		return slices.ContainsFunc(flow.Instructions(literal.Blocks), p.mayPrint)
	})
	if sum.Fence != nil {
		return
	}
	if !sum.Recursive {
		sum.Endless, sum.BoundedBy = p.termination(fn)
		sum.Steady = !slices.ContainsFunc(flow.Instructions(fn.Blocks), p.Unsteady)
		sum.Total = !slices.ContainsFunc(flow.Instructions(fn.Blocks), p.MayPanic)
	}
	work.detail(fn)
	if p.standard && !takesInteger(fn) {
		sum.Endless = nil // such as a sort: its work follows the length of what it is given
	}
	if p.Pure(fn) {
		sum.Endless, sum.BoundedBy = nil, nil
	}
	sum.Iterator = p.returnedIterator(fn, sum)
	sum.PlainErrors, sum.ReturnedSentinels = p.returnsPlainErrors(fn)
	sum.Floats = p.floats(fn, sum.Inline > 0)
}

// guarded turns a bug in the analysis of one function into a fence.
func (p *Package) guarded(st *state, do func()) {
	if st.faulty {
		return
	}
	defer p.consultInto(st.consulted)()
	defer func() {
		if bug := recover(); bug != nil {
			cause := p.causeAt(st.fn, st.fn.Pos(), fmt.Sprintf("could not be analysed because of a bug in detpar: %v", bug))
			st.summary, st.faulty = Summary{Fence: cause}, true
			p.Faults = append(p.Faults, plan.Note{Pos: cause.Pos, Text: st.fn.Name() + " " + cause.Text})
		}
	}()
	do()
}

// Excess returns the limit that fn, or the function around it, is past, or nil.
func (p *Package) Excess(fn *ssa.Function) *limits.Excess {
	for fn.Parent() != nil && fn.Parent().Syntax() != nil {
		fn = fn.Parent()
	}
	excess, known := p.excesses[fn]
	if !known && fn.Syntax() != nil {
		excess = limits.OfFunction(fn.Syntax())
		p.excesses[fn] = excess
	}
	return excess
}

// BuildDependent returns a cause if node, a part of fn, may mean something else
// in another build.
func (p *Package) BuildDependent(fn *ssa.Function, node ast.Node) *Cause {
	if p.standard {
		return nil
	}
	part, constraint := p.builds.Foreign(node)
	if part == nil {
		return nil
	}
	return p.causeAt(fn, part.Pos(), fmt.Sprintf("uses %s, which may differ in builds without %q", types.ExprString(part.(ast.Expr)), constraint))
}

// Funcs returns the package's functions in source order, each followed by its literals.
func (p *Package) Funcs() []*ssa.Function {
	if p.funcs != nil {
		return p.funcs
	}
	var add func(fn *ssa.Function)
	add = func(fn *ssa.Function) {
		if fn != nil {
			p.funcs = append(p.funcs, fn)
			for _, literal := range fn.AnonFuncs {
				add(literal)
			}
		}
	}
	add(p.prog.Package(p.pass.Pkg).Func("init"))
	for _, f := range p.pass.Files {
		for _, decl := range f.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok && decl.Body != nil {
				add(p.prog.FuncValue(p.pass.TypesInfo.Defs[decl.Name].(*types.Func)))
			}
		}
	}
	return p.funcs
}
