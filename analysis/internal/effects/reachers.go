package effects

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/symbolic"
)

// Targets returns what an address, or a value in terms of the inputs, points to.
func (r *Region) Targets(e *symbolic.Expr) []Loc { return r.body.pointsTo(e).locs() }

// TargetsOf returns what a value of the function points to within the region.
func (r *Region) TargetsOf(v ssa.Value) []Loc { return r.body.refsOf(v).locs() }

// Leads reports whether a value may lead to one of the objects.
func (r *Region) Leads(v ssa.Value, objects []Loc) bool {
	return r.body.reachable(r.body.refsOf(v).flat()).meets(objects)
}

// Keeps reports whether a pointer to one of the objects may outlast an iteration, other
// than in the home cells or the home phi.
func (r *Region) Keeps(objects, homes []Loc, home *ssa.Phi) bool {
	h := r.body.heap
	for _, root := range h.roots {
		for _, e := range h.entries(root) {
			from := Loc{root, e.At}
			if !from.Fresh() && !slices.Contains(homes, from) && h.linked(e.To).meets(objects) {
				return true
			}
		}
	}
	return slices.ContainsFunc(r.header.Instrs, func(instr ssa.Instruction) bool {
		phi, ok := instr.(*ssa.Phi)
		return ok && phi != home && r.body.inside[phi] && r.Leads(phi, objects)
	})
}

// Lengthens reports whether a slice of one of the objects may be cut beyond its length.
func (r *Region) Lengthens(objects []Loc) bool { return r.Lengthened.meets(objects) }

// Compares reports whether a pointer into one of the objects may be compared with another.
func (r *Region) Compares(objects []Loc) bool { return r.Compared.meets(objects) }

// SeenLater reports whether anything but the loop's own iterations may look at l.
func (r *Region) SeenLater(l Loc) bool {
	if !r.Private(l) {
		return true
	}
	if _, known := r.seenLater[l]; !known {
		origins := r.origins(l).locs()
		r.seenLater[l] = slices.ContainsFunc(r.usedLater(), func(v ssa.Value) bool {
			return r.before.reachable(r.before.refsOf(v).flat()).meets(origins)
		})
	}
	return r.seenLater[l]
}

// usedLater returns the pointers from up to the loop's end that other code may use once it has begun.
func (r *Region) usedLater() (list []ssa.Value) {
	own, seen := map[ssa.Instruction]bool{}, map[ssa.Value]bool{}
	for _, instr := range r.body.instrs {
		own[instr] = true
	}
	var operands []*ssa.Value
	for _, instr := range r.later() {
		if flow.IsDebugRef(instr) || own[instr] {
			continue
		}
		operands = instr.Operands(operands[:0])
		for _, v := range operands {
			if (r.before.inside[*v] && r.before.values[*v] != nil || r.before.links[*v] != nil) && !seen[*v] {
				seen[*v], list = true, append(list, *v)
			}
		}
	}
	return list
}

// later returns the instructions that may run once the loop has begun.
func (r *Region) later() (list []ssa.Instruction) {
	todo, seen := []*ssa.BasicBlock{r.header}, map[*ssa.BasicBlock]bool{r.header: true}
	add := func(blocks []*ssa.BasicBlock) {
		for _, b := range blocks {
			if !seen[b] {
				seen[b], todo = true, append(todo, b)
			}
		}
	}
	if driver := r.body.Driver; driver != nil {
		b := driver.Block()
		list = slices.Clone(b.Instrs[slices.Index(b.Instrs, ssa.Instruction(driver))+1:])
		add(b.Succs)
	}
	for ; len(todo) > 0; todo = todo[1:] {
		list = append(list, todo[0].Instrs...)
		add(todo[0].Succs)
	}
	for _, instr := range r.before.instrs {
		if _, deferred := instr.(*ssa.Defer); deferred {
			list = append(list, instr)
		}
	}
	return list
}

// Behind splits a location at the last pointer on its path: the cell that holds that,
// and the rest of the way. It reports false if there is no such cell.
func (l Loc) Behind() (cell Loc, rest string, ok bool) {
	i := strings.LastIndex(l.Path, stepDeref)
	if i < 0 {
		return Loc{}, "", false
	}
	return Loc{l.Root, l.Path[:i]}, l.Path[i:], strings.Contains(l.Path[:i], stepDeref)
}

// Beyond returns an address that takes in the rest of a way from a cell of type t.
func Beyond(cell *symbolic.Expr, t types.Type, rest string) *symbolic.Expr {
	return placeOf(cell, t, true, rest, true)
}

// Target returns what the pointer or slice in a cell pointed to on entry.
func (l Loc) Target() Loc { return l.extend(stepDeref) }

// Retains reports whether a call may keep what an argument points to, and whether it may
// return it. Unless it returns only that or fresh memory, it counts as keeping it.
func (p *Package) Retains(call *ssa.CallCommon, arg int) (keeps, returns bool) {
	if call.IsInvoke() && isHash(call.Value.Type()) {
		return false, call.Method.Name() == "Sum" // as io.Writer and hash.Hash require
	}
	callee := Callee(call)
	if callee == nil {
		return true, false
	}
	if e := tableEntry(callee); e != nil {
		r := e.role(arg)
		return r.has(kept|exposed|runsCode|walked) || e.role(0).has(reader) && r.has(appended) || e.noReturn, r.has(returned)
	}
	sum := p.Summary(callee)
	own := func(l Loc) bool { return l.Root == Root{Kind: rootInput, Index: arg} }
	returns = slices.ContainsFunc(sum.Results, func(r Ref) bool { return own(r.To) })
	keeps = sum.Opaque() || slices.ContainsFunc(sum.Stores, func(e Edge) bool { return own(e.To) || returns && !e.From.Fresh() }) ||
		returns && slices.ContainsFunc(sum.Results, func(r Ref) bool { return !own(r.To) && !r.To.Fresh() })
	return keeps, returns
}

// MayWriteThrough reports whether a call may write the elements of a slice in a field
// with that name.
func (p *Package) MayWriteThrough(call *ssa.CallCommon, field string) bool {
	if _, builtin := call.Value.(*ssa.Builtin); builtin || call.IsInvoke() && isHash(call.Value.Type()) {
		return false
	}
	callee := Callee(call)
	if callee == nil {
		return true
	}
	if e := tableEntry(callee); e != nil {
		return slices.ContainsFunc(e.roles, func(r role) bool { return r.has(runsCode) })
	}
	sum := p.Summary(callee)
	return sum.Opaque() || slices.ContainsFunc(sum.Accesses, func(a Access) bool {
		return a.Write && (a.Loc.Deep() || strings.Contains("/"+a.Loc.Path, "/"+field+"/"+stepDeref))
	})
}

// KeepsToLength reports whether a call of a function in the table uses a slice argument only
// up to its length, and only while it runs.
func KeepsToLength(call *ssa.CallCommon, arg int) bool {
	e := entryOf(call)
	return e != nil && !e.role(arg).has(^(listed | filled)) && types.NewMethodSet(call.Args[arg].Type()).Len() == 0
}
