package sites

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/builds"
	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/extents"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/written"
	"github.com/detpar/detpar/internal/directive"
	"github.com/detpar/detpar/internal/plan"
	"github.com/detpar/detpar/internal/twins"
)

// A planner plans one package.
type planner struct {
	pass    *analysis.Pass
	info    *types.Info
	effects *effects.Package
	builds  *builds.Index
	all     bool

	suggests  bool             // someone will read the refusals
	suggested map[ast.Node]int // by declaration, the loops that were planned again

	out     *plan.Package
	bySrc   map[ast.Node]*ssa.Function
	files   map[*token.File]*file
	twins   map[*ssa.Function]*twin
	loops   map[ast.Node]*plan.Site
	hooked  map[*ssa.Function]bool
	reached map[*ssa.Function]*plan.Reached

	// These are made on demand.
	texts      map[*ssa.Function]*text
	families   map[*ssa.Function]*family
	proofs     map[string]*extents.Proof
	indices    map[*ssa.Function]*funcIndex
	syntaxes   map[ast.Node]*syntaxIndex
	referrers  *referrers
	groups     map[*text]*group
	literals   map[*token.File]*literalIndex
	originals  map[*plan.Twin]*ssa.Function
	fieldUsers map[*types.Var][]*ssa.Function
	hidden     *string  // what redefined returns
	eager      *planner // one that takes generated files
}

// Plan returns the verdict on every site in the package's own source.
func Plan(source *written.Package, fx *effects.Package, index *builds.Index, options plan.Options, suggest bool) *plan.Package {
	p := newPlanner(source, fx, index, options)
	p.suggests = suggest
	for _, f := range p.files {
		p.suggests = p.suggests || f.directives.With(directive.Parallel) != nil
	}
	for _, f := range p.pass.Files {
		if file := p.fileAt(f.FileStart); file != nil {
			p.planLoops(file)
		}
	}
	for _, f := range p.pass.Files {
		if file := p.fileAt(f.FileStart); file != nil {
			p.out.Files = append(p.out.Files, file.plan)
			p.out.Sites = append(p.out.Sites, p.sitesIn(file)...)
		} else if source.ByAnotherTool(f) {
			p.planUntouched(source, f)
		}
	}
	for _, f := range p.pass.Files {
		if ast.IsGenerated(f) {
			p.planMarked(f, nil)
		} else {
			p.planMarked(f, p.fileAt(f.FileStart))
		}
	}
	p.planCopies()
	p.out.Faults = append(p.out.Faults, fx.Faults...)
	return p.out
}

func newPlanner(source *written.Package, fx *effects.Package, index *builds.Index, options plan.Options) *planner {
	pass := source.Pass
	p := &planner{
		pass: pass, info: pass.TypesInfo, effects: fx, builds: index, all: options.All,
		out:   &plan.Package{Name: pass.Pkg.Name(), Names: packageNames(pass), Options: options},
		bySrc: map[ast.Node]*ssa.Function{}, files: map[*token.File]*file{},
		twins: map[*ssa.Function]*twin{}, hooked: map[*ssa.Function]bool{}, reached: map[*ssa.Function]*plan.Reached{},
		loops: map[ast.Node]*plan.Site{}, families: map[*ssa.Function]*family{}, texts: map[*ssa.Function]*text{}, proofs: map[string]*extents.Proof{},
		suggested: map[ast.Node]int{}, indices: map[*ssa.Function]*funcIndex{}, syntaxes: map[ast.Node]*syntaxIndex{}, groups: map[*text]*group{}, originals: map[*plan.Twin]*ssa.Function{},
	}
	for _, fn := range fx.Funcs() {
		p.bySrc[fn.Syntax()] = fn
	}
	for _, f := range pass.Files {
		if !ast.IsGenerated(f) || options.Generated && source.ByAnotherTool(f) {
			p.files[pass.Fset.File(f.FileStart)] = p.newFile(f, source.UsesC[f])
		}
	}
	return p
}

// planUntouched lists the loops in another tool's file that -generated would take.
func (p *planner) planUntouched(source *written.Package, f *ast.File) {
	if p.eager == nil {
		p.eager = newPlanner(source, p.effects, p.builds, plan.Options{All: p.all, Generated: true})
	}
	p.eager.planLoops(p.eager.fileAt(f.FileStart))
	for _, s := range p.eager.sitesIn(p.eager.fileAt(f.FileStart)) {
		if s.Parallel() {
			s.Refuse(&plan.Refusal{Kind: plan.Off, Summary: "is in a file that another tool generates",
				Chain: []plan.Note{{Pos: s.Pos, Text: "it could run in parallel, but that tool would overwrite its hook"}},
				Try:   "use detpar build, run or test, which edit no file, or run detpar rewrite -generated after that tool"})
			s.Proved, p.out.Sites = false, append(p.out.Sites, s)
		}
	}
}

// fileAt returns the file that holds pos, or nil if that may not be edited.
func (p *planner) fileAt(pos token.Pos) *file { return p.files[p.pass.Fset.File(pos)] }

// planLoops visits outer loops first: the outermost that works gets the hook.
func (p *planner) planLoops(f *file) {
	var parallel ast.Node
	ast.PreorderStack(f.syntax, nil, func(node ast.Node, stack []ast.Node) bool {
		if flow.BodyOf(node) == nil && p.walkOf(node) == nil {
			return true
		}
		var s *site
		out := &plan.Site{
			What: plan.ALoop, Pos: p.effects.Position(node.Pos()), Offset: p.offset(node.Pos()), LastLine: p.lineOf(node.End()),
			Func: p.declName(stack[1]), FuncLine: p.lineOf(stack[1].Pos()),
		}
		if flow.Within(parallel, node.Pos()) {
			out.Refusal = p.refuse(plan.Nested, "is inside a parallel loop", parallel.Pos(), "this loop is split instead", "")
		} else if s, out.Refusal, out.Weight = (loopAt{p, f, node, stack}).guarded(); out.Refusal == nil {
			out.Proved, out.Loop, out.Remarks = true, s.loop, s.remarks
			parallel = node
			p.hooked[s.host] = true
		}
		p.loops[node] = out
		return true
	})
}

// sitesIn returns a file's sites in source order, once all loops have been planned.
func (p *planner) sitesIn(f *file) (sites []*plan.Site) {
	for _, decl := range f.syntax.Decls {
		var split []*run
		if decl, ok := decl.(*ast.FuncDecl); ok && p.bySrc[decl] != nil {
			if fam := p.familyOf(p.bySrc[decl]); fam.site != nil {
				sites, split = append(sites, fam.site), fam.split()
			}
		}
		for node := range ast.Preorder(decl) {
			if p.loops[node] != nil && !slices.ContainsFunc(split, func(r *run) bool { return r.loop == node }) {
				sites = append(sites, p.loops[node])
			}
		}
	}
	slices.SortStableFunc(sites, func(a, b *plan.Site) int { return a.Offset - b.Offset })
	return sites
}

// declName returns a name such as "sim.Model.Run". It needs no types.
func (p *planner) declName(decl ast.Node) string {
	fn, ok := decl.(*ast.FuncDecl)
	if !ok {
		return p.pass.Pkg.Name() + ".init"
	}
	return p.pass.Pkg.Name() + "." + twins.DeclName(fn)
}

// declOf returns the declaration of a function in a file that code may be copied
// from, or nil.
func (p *planner) declOf(fn *ssa.Function) *ast.FuncDecl {
	decl, ok := fn.Syntax().(*ast.FuncDecl)
	if !ok || p.bySrc[decl] != fn || p.fileAt(decl.Pos()) == nil {
		return nil
	}
	return decl
}

func (p *planner) funcPlan(decl *ast.FuncDecl) plan.Func {
	f := plan.Func{
		File: p.fileAt(decl.Pos()).plan.Name, Name: decl.Name.Name, NameAt: p.offset(decl.Name.Pos()),
		Decl: p.spanOf(decl), Params: p.spanOf(decl.Type.Params), Body: p.spanOf(decl.Body),
	}
	if decl.Type.Results != nil {
		f.Results = p.spanOf(decl.Type.Results)
	}
	return f
}
