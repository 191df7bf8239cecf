package sites

import (
	"fmt"
	"go/ast"
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/extents"
	"github.com/detpar/detpar/internal/plan"
)

// Calls that write to slices they are given need not wait for each other if a guard shows
// that they keep to different elements. Their stores are undone after a failure.

// argument returns the text of one of a call's arguments, as SSA numbers them, or nil.
func (r *run) argument(u *future, i int) ast.Expr {
	all := u.syntax.Args
	if receiver, _ := r.receiverOf(u.syntax); receiver != nil {
		all = slices.Insert(slices.Clone(all), 0, receiver)
	}
	signature := u.callee().Signature
	if u.late || i >= len(all) || signature.Variadic() && !u.syntax.Ellipsis.IsValid() && i == len(u.call.Call.Args)-1 ||
		!types.AssignableTo(r.info.TypeOf(all[i]), u.call.Call.Args[i].Type()) {
		return nil
	}
	return all[i]
}

func (l *linking) inExtent(r *run, u *future, e effects.Event) bool {
	return !l.ordered[r] && e.ElementOf() != nil && r.argument(u, e.ArgOf()) != nil
}

// slicesOf returns the arguments whose elements a call uses, and whether it writes them.
func (l *linking) slicesOf(r *run, u *future) map[int]bool {
	writes := map[int]bool{}
	for _, e := range r.events(u.call) {
		if l.inExtent(r, u, e) {
			writes[e.ArgOf()] = writes[e.ArgOf()] || e.Write
		}
	}
	return writes
}

func (l *linking) writesSlices(r *run) bool {
	return slices.ContainsFunc(r.futures, func(u *future) bool {
		return slices.Contains(slices.Collect(maps.Values(l.slicesOf(r, u))), true)
	})
}

// keepsApart reports whether a guard might show that the calls' slices are theirs alone.
func (l *linking) keepsApart(r *run) bool {
	if !l.writesSlices(r) {
		return true
	} else if r.loop != nil && !r.recurses() {
		return false // the loop's own guards can do all that these could
	}
	var written, others []effects.Event
	for _, u := range r.futures {
		for _, e := range r.events(u.call) {
			if !l.inExtent(r, u, e) {
				others = append(others, e)
			} else if e.Write {
				written = append(written, e)
			}
		}
	}
	for _, instr := range r.rest {
		others = append(others, r.events(instr)...)
	}
	for _, w := range written {
		if slices.ContainsFunc(others, func(e effects.Event) bool { return r.body().MayAlias(w.Access, e.Access) }) {
			return false
		}
	}
	for i, u := range r.futures {
		if slices.ContainsFunc(r.futures[:i], func(v *future) bool { return l.collide(r, u, v) }) || r.loop != nil && l.collide(r, u, u) {
			return false
		}
	}
	return true
}

// collide reports whether the guard on two calls is all but sure to fail.
func (l *linking) collide(r *run, u, v *future) bool {
	for i, first := range l.slicesOf(r, u) {
		for j, second := range l.slicesOf(r, v) {
			if !first && !second {
				continue
			}
			a, b := l.stretchOf(r, u, i), l.stretchOf(r, v, j)
			from, computed := a.of.(ssa.Instruction)
			if u == v && (i != j || a.lo != nil || computed && slices.Contains(r.rest, from)) {
				continue // it may move from one iteration to the next
			}
			if a.of == b.of && (a.lo == b.lo || a.hi == b.hi) {
				return true
			}
		}
	}
	return false
}

// A stretch is a part of a slice. A bound is nil if it is the slice's own.
type stretch struct{ of, lo, hi ssa.Value }

func (l *linking) stretchOf(r *run, u *future, i int) stretch {
	args, proof := u.call.Call.Args, l.proofOf(r, u)
	cut, isCut := args[i].(*ssa.Slice)
	switch {
	case proof.Shapes[i] == extents.Range:
		return stretch{args[i], args[proof.Lo], args[proof.Hi]}
	case !isCut:
		return stretch{of: args[i]}
	case proof.Shapes[i] == extents.Capacity:
		return stretch{cut.X, cut.Low, cut.Max}
	}
	return stretch{cut.X, cut.Low, cut.High}
}

func (l *linking) proofOf(r *run, u *future) *extents.Proof {
	var written []int
	plain := &extents.Proof{Shapes: map[int]extents.Shape{}}
	for i, writes := range l.slicesOf(r, u) {
		if plain.Shapes[i] = extents.Length; writes {
			written = append(written, i)
		}
	}
	callee := u.callee()
	if effects.InTable(callee) {
		return plain
	} else if callee.Blocks == nil {
		return &extents.Proof{}
	}
	slices.Sort(written)
	key := fmt.Sprint(callee.Pos(), written)
	if l.proofs[key] == nil {
		l.proofs[key] = extents.Of(l.effects, callee, written)
	}
	return l.proofs[key]
}

// planExtents writes the guard on one call.
func (l *linking) planExtents(r *run, u *future, out *plan.Future) {
	if !l.writesSlices(r) || len(l.slicesOf(r, u)) == 0 {
		return
	}
	operand := func(i int) string {
		e := r.argument(u, i)
		if n := slices.IndexFunc(out.Operands, func(a plan.Argument) bool { return a.Span == r.spanOf(e) }); n >= 0 {
			return fmt.Sprint("$", n)
		} else if e == nil || r.info.Types[e].IsNil() {
			return ""
		}
		return types.ExprString(e)
	}
	proof, require := l.proofOf(r, u), func(format string, args ...string) {
		if slices.Contains(args, "") {
			out.Requires = append(out.Requires, "false")
		} else {
			out.Requires = append(out.Requires, fmt.Sprintf(format, args[0], args[len(args)-1]))
		}
	}
	for _, i := range slices.Sorted(maps.Keys(proof.Shapes)) {
		if proof.Bounded && operand(i) != "" {
			require("len(%[1]s) <= $rt.MaxIndex", operand(i))
		}
	}
	for _, pair := range proof.Longer {
		require("len(%s) >= len(%s)", operand(pair[0]), operand(pair[1]))
	}
	if proof.Ranged {
		require("$rt.InRange(%s, %s)", operand(proof.Lo), operand(proof.Hi))
	}
	writes := l.slicesOf(r, u)
	for _, i := range slices.Sorted(maps.Keys(writes)) {
		e := plan.Extent{Slice: operand(i), Lo: "0", Hi: "cap(" + operand(i) + ")", Write: writes[i]}
		switch proof.Shapes[i] {
		case extents.Length:
			e.Hi = "len(" + e.Slice + ")"
		case extents.Range:
			if e.Lo, e.Hi = operand(proof.Lo), operand(proof.Hi); proof.Inclusive {
				e.Hi += "+1"
			}
		case extents.Capacity:
		}
		out.Extents = append(out.Extents, e)
	}
}
