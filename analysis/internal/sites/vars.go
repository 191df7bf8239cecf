package sites

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/plan"
)

// A variable is a local variable that the loop's text mentions.
type variable struct {
	obj    *types.Var
	plan   *plan.Var
	idents []*ast.Ident
	reads  []token.Pos

	assigned []token.Pos // within the loop

	cell    ssa.Value // its address, unless it lives in registers
	phi     *ssa.Phi  // if it does, what an iteration finds in it, unless that is never needed
	escapes bool      // its address is taken, or a closure shares it
	changed token.Pos // where an iteration assigns to it, outside the tails
	varies  bool      // the body assigns to it after its declaration, in a tail or not
	needed  bool      // generated code spells its type
}

// builtins are the predeclared functions and constants in generated code. The
// first few appear among the user's statements, where a local could hide them.
var builtins = []string{"append", "true", "int64", "len", "cap", "make", "nil", "false"}

func (s *site) isLocal(obj types.Object) bool {
	return obj != nil && obj.Pkg() == s.pass.Pkg && obj.Parent() != nil && obj.Parent() != obj.Pkg().Scope() &&
		obj.Parent() != s.info.Scopes[s.file.syntax]
}

// redefined returns a predeclared name that generated code needs and the package hides, or "".
func (p *planner) redefined() string {
	if p.hidden == nil {
		p.hidden = new("")
		for _, name := range slices.Backward(p.out.Names) {
			if _, isType := types.Universe.Lookup(name).(*types.TypeName); isType && name != "any" || slices.Contains(builtins, name) {
				*p.hidden = name
			}
		}
	}
	return *p.hidden
}

// findVariables works out which variables iterations share, and names them.
func (s *site) findVariables() *plan.Refusal {
	if name := s.redefined(); name != "" {
		return s.unsupported(s.stmt.Pos(), "the package redefines "+name+", which generated code needs", "rename it")
	}
	s.vars = map[*types.Var]*variable{}
	m := s.mutationsIn(s.around[1])
	root := ast.Node(s.stmt)
	if s.walks() {
		root = s.pipe.walk
	}
	for node := range ast.Preorder(root) {
		if id, ok := node.(*ast.Ident); ok {
			if refusal := s.addIdent(id, m); refusal != nil {
				return refusal
			}
		}
	}
	s.findCells(m)
	for _, v := range s.listed {
		s.classify(v, m)
	}
	if s.nameVariables(); s.pipe != nil {
		return s.checkPipeVariables()
	}
	return s.checkHeaderVariables()
}

func (s *site) addIdent(id *ast.Ident, m mutations) *plan.Refusal {
	obj := s.info.Uses[id] // an embedded field's name is a use of its type
	if obj == nil {
		obj = s.info.Defs[id]
	}
	if !s.isLocal(obj) || id.Name == "_" {
		return nil
	}
	outer := !flow.Within(s.stmt, obj.Pos())
	if !outer && (slices.Contains(builtins[:3], id.Name) || s.pipe != nil && (id.Name == "len" || id.Name == "error")) {
		return s.unsupported(id.Pos(), "the body redefines "+id.Name+", which generated code needs", "rename it")
	}
	switch obj := obj.(type) {
	case *types.Var:
		v := s.vars[obj]
		if v == nil {
			v = &variable{obj: obj, plan: &plan.Var{Source: obj.Name(), Name: obj.Name(), Outer: outer}}
			s.vars[obj], s.listed = v, append(s.listed, v)
		}
		v.idents, v.plan.Uses = append(v.idents, id), append(v.plan.Uses, s.offset(id.Pos()))
		if s.info.Uses[id] != nil && !m.blind[id] {
			v.reads = append(v.reads, id.Pos())
		}
	case *types.Const:
		if outer {
			return s.addConst(obj)
		}
	case *types.TypeName:
		if _, param := obj.Type().(*types.TypeParam); outer && !param {
			return s.localType(id)
		}
	}
	return nil
}

func (s *site) localType(id *ast.Ident) *plan.Refusal {
	return s.unsupported(id.Pos(), "the type "+id.Name+" is declared inside the function", "declare it at package level")
}

func (s *site) findCells(m mutations) {
	phis := map[token.Pos]*ssa.Phi{}
	for _, instr := range s.cycle.Header.Instrs {
		if phi, ok := instr.(*ssa.Phi); ok && s.inside[phi] {
			phis[phi.Pos()] = phi
		}
	}
	for _, v := range s.listed {
		if v.setCell(s.cellAt(v.obj.Pos())); s.options.Iterator != nil && v.plan.Outer && v.escapes {
			v.escapes = m.addressed[v.obj] || s.inLiteral(s.around[1], v.obj) // the body alone is no closure
		}
		if v.cell == nil {
			v.phi = phis[v.obj.Pos()]
		}
	}
}

// cellAt returns the address of the variable that is declared at pos, or nil.
func (s *site) cellAt(pos token.Pos) ssa.Value {
	for _, fn := range []*ssa.Function{s.fn, s.host} {
		if cells := s.indexOf(fn).allocs[pos]; cells != nil {
			return cells[len(cells)-1]
		}
		for _, free := range slices.Backward(fn.FreeVars) {
			if free.Pos() == pos {
				return free
			}
		}
	}
	return nil
}

func (v *variable) setCell(cell ssa.Value) {
	made, local := cell.(*ssa.Alloc)
	v.cell, v.escapes = cell, cell != nil && (!local || made.Heap)
}

func (s *site) classify(v *variable, m mutations) {
	from, to := s.stmt.Pos(), s.stmt.End()
	for _, pos := range m.assigned[v.obj] {
		if pos < from || to <= pos {
			continue
		}
		v.assigned = append(v.assigned, pos)
		v.varies = v.varies || !s.inHeader(pos)
		stepped := flow.Within(s.header.post, pos) && slices.Contains(s.header.stepped, v.obj)
		if (stepped || flow.Within(extentOf(s.body), pos)) && !s.inTail(pos) && !v.changed.IsValid() {
			v.changed = pos
		}
	}
	if !v.plan.Outer {
		v.plan.Pointer = v.escapes
		return
	}
	// A copy will do unless something else can change or see the variable.
	result, assigned := v.obj.Kind() == types.ResultVar, v.assigned != nil
	final := m.assigned[v.obj] == nil && !m.addressed[v.obj] && !result
	v.plan.Pointer = v.escapes && !final || result && assigned && s.defers()
	v.plan.Output = assigned && !v.plan.Pointer
	v.needed = true
}

// variableOf returns the variable whose value or address a debug reference gives, or nil.
func (s *site) variableOf(instr ssa.Instruction) *variable {
	if ref, ok := instr.(*ssa.DebugRef); ok {
		obj, _ := ref.Object().(*types.Var)
		return s.vars[obj]
	}
	return nil
}

// lasting reports whether v is one variable for the whole loop, or is handed from
// each iteration to the next.
func (s *site) lasting(v *variable) bool {
	return v.plan.Outer || flow.Within(s.header.init, v.obj.Pos())
}

// nameVariables renames those that would clash once they share a scope.
func (s *site) nameVariables() {
	taken := map[string]bool{}
	scope := s.info.Scopes[flow.BodyOf(s.stmt)]
	if s.walks() {
		scope = s.info.Scopes[s.pipe.walk.Type]
	}
	for _, name := range scope.Names() {
		taken[name] = true
	}
	shared := map[string]bool{}
	for _, v := range s.listed {
		switch name := v.plan.Name; {
		case s.lasting(v) && (s.global(s.file, name) || shared[name] || v.changed.IsValid() && taken[name]),
			(v.obj == s.header.counter || v.obj == s.header.key || v.obj == s.header.value) && (taken[name] || shared[name]):
			s.rename(v)
		}
		if s.lasting(v) {
			shared[v.plan.Name] = true
		}
	}
	// A range variable is listed before the operand that it may hide.
	for _, obj := range []*types.Var{s.header.key, s.header.value} {
		if v := s.vars[obj]; v != nil && (shared[v.plan.Name] || s.global(s.file, v.plan.Name)) {
			s.rename(v)
		}
	}
}

func (s *site) rename(v *variable) { v.plan.Name = s.freshName(s.file, v.obj.Name()) }

func (s *site) checkHeaderVariables() *plan.Refusal {
	h := s.header
	for _, v := range s.listed {
		inTest := slices.ContainsFunc(v.reads, func(pos token.Pos) bool {
			return s.inHeader(pos) && flow.Repeats(s.stmt, pos) && !inAny(h.steps, pos)
		})
		switch local := s.lasting(v) && !v.plan.Outer; {
		case (local || v.obj == h.counter) && v.escapes:
			return s.addressTaken(v)
		case inTest && v.obj != h.shrinks && (v.changed.IsValid() || !s.lasting(v)):
			return s.refuse(plan.Uncounted, noTripCount, max(v.changed, v.obj.Pos()), "the body changes "+v.obj.Name()+", which the header uses",
				"work out the number of iterations before the loop")
		case v.obj == h.counter && v.plan.Outer && (v.cell != nil || slices.ContainsFunc(v.assigned, s.inTail)):
			return s.unsupported(s.stmt.Pos(), "the counter "+v.obj.Name()+" is declared outside the loop and has other uses", "declare it in the header")
		}
	}
	if v := s.vars[h.counter]; h.counter != nil && v == nil {
		return s.uncounted(s.stmt.Pos(), "its counter "+h.counter.Name()+" is a package-level variable")
	}
	return nil
}

func (s *site) addressTaken(v *variable) *plan.Refusal {
	return s.refuse(plan.Dependence, sharesVariable, v.obj.Pos(),
		"the address of "+v.obj.Name()+" is taken, or a closure uses it", "copy it to a new variable at the start of the body")
}

// copied returns the variables that declared selects and the text in where uses.
func (s *site) copied(where func(token.Pos) bool, declared func(*variable) bool) (list []plan.Copied) {
	for _, v := range s.listed {
		if declared(v) && slices.ContainsFunc(v.idents, func(id *ast.Ident) bool { return where(id.Pos()) }) {
			list = append(list, plan.Copied{Var: v.plan, Unread: !slices.ContainsFunc(v.reads, where)})
		}
	}
	return list
}

// copiedIn is copied for one piece of text.
func (s *site) copiedIn(node ast.Node, declared func(*variable) bool) (list []plan.Copied) {
	for _, v := range s.listed {
		if len(within(v.idents, node, (*ast.Ident).Pos)) > 0 && declared(v) {
			list = append(list, plan.Copied{Var: v.plan, Unread: len(within(v.reads, node, func(pos token.Pos) token.Pos { return pos })) == 0})
		}
	}
	return list
}

// perIteration reports whether generated code declares v anew in each iteration.
func (s *site) perIteration(v *variable) bool {
	return !s.lasting(v) || v.obj == s.header.counter && s.pipe == nil || s.advances[v] != nil
}

// usedLater reports whether code outside the loop may read what that leaves in v. With
// again set, so may the loop itself when it is next reached.
func (s *site) usedLater(v *variable, again bool) bool {
	from := s.stmt.End()
	for _, node := range slices.Backward(s.around) {
		if flow.BodyOf(node) != nil && !flow.Within(flow.BodyOf(node), v.obj.Pos()) && flow.Within(s.fn.Syntax(), node.Pos()) {
			from = node.Pos()
		}
	}
	if !v.plan.Outer {
		return false
	} else if v.obj.Kind() == types.ResultVar || s.syntaxOf(s.fn.Syntax()).gotos != nil || again && from < s.stmt.End() {
		return true
	}
	for _, id := range slices.Backward(s.syntaxOf(s.fn.Syntax()).uses[v.obj]) {
		if id.Pos() >= from && !flow.Within(s.stmt, id.Pos()) {
			return true
		}
	}
	return false
}
