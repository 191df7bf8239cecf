package effects

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/directive"
)

// A Vouch is a directive that applies to the instructions of some text.
type Vouch struct {
	From, To token.Pos
	Name     directive.Name
}

// VouchFor returns a directive on some syntax. Pure leaves out the body of a statement, which
// may hold a loop whose own writes must be seen.
func VouchFor(node ast.Node, name directive.Name) Vouch {
	v := Vouch{node.Pos(), node.End(), name}
	if _, stmt := node.(ast.Stmt); stmt && name == directive.Pure {
		for inner := range ast.Preorder(node) {
			if _, block := inner.(*ast.BlockStmt); block {
				v.To = min(v.To, inner.Pos())
			}
		}
	}
	return v
}

// TriedPure reports whether a position is in a statement that is tried as pure.
func (o Options) TriedPure(pos token.Pos) bool { return vouchAt(o.Tried, pos) == directive.Pure }

// readDirectives finds what the package vouches for.
func (p *Package) readDirectives() {
	p.vouchesIn = map[*ssa.Function][]Vouch{}
	for _, f := range p.pass.Files {
		set := directive.Parse(p.pass.Fset, f)
		for _, node := range set.With(directive.Ordered) {
			p.vouches = append(p.vouches, VouchFor(node, directive.Ordered))
		}
		for _, node := range set.With(directive.Independent) {
			p.vouches = append(p.vouches, VouchFor(node, directive.Independent))
		}
		for _, node := range set.With(directive.Pure) {
			if decl, ok := node.(*ast.FuncDecl); ok {
				p.pureFuncs = append(p.pureFuncs, decl)
				continue
			}
			p.vouches = append(p.vouches, VouchFor(node, directive.Pure))
			if field, ok := node.(*ast.Field); ok && len(field.Names) == 1 {
				if method, ok := p.pass.TypesInfo.Defs[field.Names[0]].(*types.Func); ok {
					p.pureMethods = append(p.pureMethods, method)
				}
			}
		}
	}
}

// PureMethods returns the package's interface methods that are marked pure.
func (p *Package) PureMethods() []*types.Func { return p.pureMethods }

func vouchAt(list []Vouch, pos token.Pos) (name directive.Name) {
	var from token.Pos
	for _, v := range list {
		if v.From <= pos && pos < v.To && v.From > from && v.Name != directive.Independent {
			name, from = v.Name, v.From
		}
	}
	return name
}

// vouched returns the directive that an instruction is under, or "".
func (p *Package) vouched(instr ssa.Instruction) directive.Name {
	if call, ok := instr.(ssa.CallInstruction); ok && call.Common().IsInvoke() {
		method := call.Common().Method.Origin()
		if slices.Contains(p.pureMethods, method) || method.Pkg() != nil && method.Pkg() != p.pass.Pkg && p.pass.ImportObjectFact(method, new(Summary)) {
			return directive.Pure
		}
	}
	if p.vouches == nil {
		return ""
	}
	fn := instr.Parent()
	if _, known := p.vouchesIn[fn]; !known && fn.Syntax() != nil {
		p.vouchesIn[fn] = p.vouchesOn(fn.Syntax())
	} else if !known {
		p.vouchesIn[fn] = p.vouches
	}
	return vouchAt(p.vouchesIn[fn], p.Pos(instr))
}

// vouchesOn returns the directives that apply to any part of some syntax.
func (p *Package) vouchesOn(node ast.Node) (list []Vouch) {
	from, to := node.Pos(), node.End()
	for _, v := range p.vouches {
		if v.From < to && from <= v.To {
			list = append(list, v)
		}
	}
	return list
}

// Pure reports whether a function is marked so.
func (p *Package) Pure(fn *ssa.Function) bool {
	decl, ok := fn.Syntax().(*ast.FuncDecl)
	return ok && slices.Contains(p.pureFuncs, decl)
}

// trusted returns the directive under which the solver takes an instruction, or "".
func (s *solver) trusted(instr ssa.Instruction) directive.Name {
	name := s.pkg.vouched(instr)
	if s.Tried != nil {
		name = cmp.Or(name, vouchAt(s.Tried, s.pkg.Pos(instr)))
	}
	_, call := instr.(*ssa.Call)
	switch {
	case s.pure:
		return directive.Pure
	case name == directive.Pure && call && flow.Builtin(asValue(instr)) == "", name == directive.Ordered:
		return name
	case s.Independent && call:
		return directive.Independent
	}
	return ""
}

// step solves one instruction, and takes a directive's word for what is not known of it.
func (s *solver) step(instr ssa.Instruction) {
	name := s.trusted(instr)
	if name == "" {
		s.analyse(instr)
		return
	}
	first, unstoppable := len(s.events), s.Unstoppable
	s.trust, s.doubt = name, nil
	s.analyse(instr)
	s.trust = ""
	own := s.events[first:]
	shared := func(e Event) bool { return e.Write && !e.Loc.Fresh() }
	switch {
	case name == directive.Pure:
		s.events = append(s.events[:first], slices.DeleteFunc(own, shared)...)
		s.Unstoppable = unstoppable
		if s.doubt != nil {
			s.readAnything(instr)
		}
	case name == directive.Independent && s.doubt != nil:
		s.Unstoppable = cmp.Or(s.Unstoppable, s.doubt)
		s.Unknown = true
		s.yield(s.fresh())
		if s.pkg.mayPrint(instr) {
			s.output()
		}
	case name == directive.Ordered && (s.doubt != nil || slices.ContainsFunc(own, shared)):
		s.keepInOrder(instr, first)
	}
}

// readAnything stands in for code that is only known not to write.
func (s *solver) readAnything(instr ssa.Instruction) {
	if call, ok := instr.(ssa.CallInstruction); ok && Callee(call.Common()) != nil && !mayPoint(call.Common().Signature().Results()) {
		if obj := Callee(call.Common()).Object(); obj != nil && obj.Pkg() != nil && obj.Pkg().Path() == "sync" && obj.Name() != "Do" {
			return
		}
	}
	all := refs{{To: unknown}}
	for _, operand := range instr.Operands(nil) {
		all.addAll(s.reachable(s.refsOf(*operand).flat()))
	}
	s.touch(all, Access{}, nil)
	if v := asValue(instr); v != nil && mayPoint(v.Type()) {
		s.yield(all)
		s.yield(s.fresh())
	}
}

// keepInOrder makes output of an instruction whose events start at first.
func (s *solver) keepInOrder(instr ssa.Instruction, first int) {
	if s.doubt != nil {
		for _, operand := range instr.Operands(nil) {
			for _, r := range s.refsOf(*operand) {
				s.escape(r.To)
			}
		}
		if v := asValue(instr); v != nil && mayPoint(v.Type()) {
			s.yield(refs{{To: unknown}})
		}
		s.need(InLoop, "is marked //detpar:ordered, which only a loop can honour")
	}
	s.touch(outside, Access{Cell: Cell{"output/", "vouched"}, Write: true}, nil)
	for i := first; i < len(s.events); i++ {
		s.events[i].Trusted = true
	}
}

// Vouched reports whether an access stands for a statement marked //detpar:ordered.
func (a Access) Vouched() bool { return a.Cell.Kind == "vouched" }

// mayPrint reports whether a call is seen to lead to output or to a change of files.
func (p *Package) mayPrint(instr ssa.Instruction) bool {
	in, ok := instr.(ssa.CallInstruction)
	if !ok {
		return false
	}
	call := in.Common()
	callee := Callee(call)
	switch {
	case call.IsInvoke():
		return strings.HasPrefix(call.Method.Name(), "Write") && !isHash(call.Value.Type())
	case callee == nil:
		return strings.HasPrefix(call.Value.Name(), "print") && flow.Builtin(asValue(instr)) != ""
	case tableEntry(callee) != nil:
		e := tableEntry(callee)
		private := e.sink && (makesHash(call.Args[0]) || standardStream(call.Args[0]) && typeName(innermost(call.Args[0]).Type()) != "*os.File")
		return e.prints || e.logs || e.noReturn || e.role(0).has(saved) || e.sink && !private
	case callee.Object() != nil && callee.Object().Pkg() != nil && slices.Contains([]string{"bufio", "log", "log/slog", "os", "syscall"}, callee.Object().Pkg().Path()):
		return true
	}
	return p.Summary(callee).Prints
}

// MayOnlyRead reports whether a call has a result besides an error, and is not seen to change anything.
func (p *Package) MayOnlyRead(instr ssa.Instruction) bool {
	call, ok := instr.(*ssa.Call)
	if !ok || call.Call.Signature().Results().Len() == 0 || flow.IsError(call.Type()) || p.mayPrint(call) || p.SyncOf(call) == Alters {
		return false
	}
	e := entryOf(&call.Call)
	return e == nil || !slices.ContainsFunc(e.roles, func(r role) bool { return r.has(reader | writer | drawn | closed) })
}

// hashDirectives makes a digest depend on what is vouched for in some syntax.
func (p *Package) hashDirectives(root ast.Node) (sum uint64) {
	nth := uint64(0)
	if decl, ok := root.(*ast.FuncDecl); ok && slices.Contains(p.pureFuncs, decl) {
		sum = 1
	}
	vouches := p.vouchesOn(root)
	if vouches == nil {
		return sum
	}
	for node := range ast.Preorder(root) {
		if _, comment := node.(*ast.Comment); comment {
			continue
		} else if _, group := node.(*ast.CommentGroup); !group {
			nth++
		}
		for _, v := range vouches {
			if v.From == node.Pos() {
				sum = sum*31 + nth<<8 + uint64(v.Name[0])
			}
		}
	}
	return sum
}
