package sites

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/guard"
	"github.com/detpar/detpar/analysis/internal/symbolic"
	"github.com/detpar/detpar/internal/plan"
)

// A scratch is a variable of which each task gets a copy, because the iterations reset
// parts of it before they read them.
type scratch struct {
	v      *variable
	parts  []*part
	copied []effects.Loc // the structs on the way to the parts
}

type part struct {
	effects.Reset // with no Target if it is a variable in registers
	of            *scratch
	key           string
	path          []int

	objects []effects.Loc // no pointer to these may outlast the parallel stage
	visible bool          // after the loop
	exposed bool          // also after a panic
}

func (s *site) findScratch() *plan.Refusal {
	if s.means < withScratch {
		return nil
	}
	for _, v := range s.listed {
		if v.plan.Outer && v.changed.IsValid() && v.cell == nil && !v.plan.Pointer && s.advances[v] == nil {
			s.tryVariable(v)
		}
	}
	// A slice or a buffer is also overwritten, but that would leave its elements shared.
	resets := s.region.Resets()
	slices.SortStableFunc(resets, func(a, b effects.Reset) int { return int(b.Kind) - int(a.Kind) })
	for _, r := range resets {
		s.tryMemory(r)
	}
	for _, sc := range s.scratch {
		for _, u := range s.uses {
			if holds(sc.copied, u.event.Loc) {
				u.copied = sc
			}
		}
	}
	return nil
}

func holds(list []effects.Loc, l effects.Loc) bool {
	return slices.ContainsFunc(list, func(outer effects.Loc) bool { return outer.Holds(l) })
}

func (s *site) usesIn(locs []effects.Loc) []*use {
	return slices.DeleteFunc(slices.Clone(s.uses), func(u *use) bool { return !holds(locs, u.event.Loc) })
}

func (s *site) addPart(v *variable, p *part, copied []effects.Loc, uses []*use) {
	if s.shared[p.key] || slices.ContainsFunc(uses, func(u *use) bool { return u.part != nil || u.by != nil }) {
		return
	}
	if p.of = s.scratchOf(v); p.of == nil {
		p.of = &scratch{v: v}
		s.scratch = append(s.scratch, p.of)
	}
	p.of.parts, p.of.copied = append(p.of.parts, p), append(p.of.copied, copied...)
	for _, u := range uses {
		u.part = p
	}
}

func (s *site) scratchOf(v *variable) *scratch {
	if i := slices.IndexFunc(s.scratch, func(sc *scratch) bool { return sc.v == v }); i >= 0 {
		return s.scratch[i]
	}
	return nil
}

// carried reports whether v is scratch in registers, whose value may cross a cut.
func (s *site) carried(v *variable) bool {
	return s.scratchOf(v) != nil && s.scratchOf(v).parts[0].Target == nil
}

func (s *site) share(p *part) { s.shared[p.key], s.retry = true, true }

// confined reports whether nothing in the loop depends on where some objects are, or
// reaches them other than through v.
func (s *site) confined(v *variable, objects, homes []effects.Loc) bool {
	if s.region.Keeps(objects, homes, v.phi) || s.region.Compares(objects) {
		return false
	}
	for _, other := range s.listed {
		if other != v && s.lasting(other) && other.cell != nil && s.region.Leads(other.cell, objects) {
			return false
		}
	}
	return !slices.ContainsFunc(s.instrs, func(instr ssa.Instruction) bool {
		other := s.variableOf(instr)
		return other != nil && other != v && s.lasting(other) && s.region.Leads(instr.(*ssa.DebugRef).X, objects)
	})
}

// checkScratch gives up on the parts that the cut leaves in reach of the ordered stage.
func (s *site) checkScratch() *plan.Refusal {
	inOrder := func(pos token.Pos) bool { return inAny(s.ordered, pos) && !inAny(s.parallel, pos) }
	leaves := slices.ContainsFunc(s.exits.extents, func(e extent) bool { return inOrder(e.from) })
	for _, sc := range s.scratch {
		for _, p := range sc.parts {
			// After a stop there, a task's copy holds a later iteration's values.
			_, calm := s.calm(func(instr ssa.Instruction) bool { return p.exposed && inOrder(s.posOf(instr)) })
			if !calm || p.visible && leaves || s.crosses(p, inOrder) || slices.ContainsFunc(s.uses, func(u *use) bool {
				return u.part == p && inOrder(u.pos) || u.copied == sc && u.part == nil && u.event.Write && !inOrder(u.pos)
			}) {
				s.share(p)
			}
		}
	}
	return nil
}

// crosses reports whether the ordered stage may get hold of a task's copy of a part.
func (s *site) crosses(p *part, inOrder func(token.Pos) bool) bool {
	v := p.of.v
	for _, id := range v.idents {
		if p.Target == nil && inOrder(id.Pos()) && (p.Kind != plan.Overwritten || slices.Contains(v.assigned, id.Pos())) {
			return true
		}
	}
	for _, at := range s.placedIn(s.fn, s.stmt) {
		if !inOrder(at.pos) {
			continue
		}
		instr := at.instr
		named := s.variableOf(instr)
		for _, x := range instr.Operands(nil) {
			from, _ := (*x).(ssa.Instruction)
			handed := s.inside[from] && !inOrder(s.posOf(from)) || named != nil && !s.lasting(named)
			if handed && s.region.Leads(*x, p.objects) {
				return true
			}
		}
	}
	return false
}

func (s *site) planScratch() {
	for _, sc := range s.scratch {
		v := sc.v
		out := &plan.Scratch{Var: v.plan, Changes: !v.plan.Pointer && (v.changed.IsValid() || v.cell != nil)}
		for _, p := range sc.parts {
			part := plan.ScratchPart{Reset: p.Kind, Path: p.path}
			if p.Kind == plan.Filled {
				part.Count = s.guards.Int(p.Count)
				s.guardFilled(p)
			}
			out.Parts = append(out.Parts, part)
			s.remarkOnce(plan.OnParallel, s.note(v.idents[0].Pos(), s.labelOf(p)+" is reset before it is read, so each task has its own"))
			if checks, _ := s.calm(func(instr ssa.Instruction) bool { return p.exposed && !s.isParallel(s.posOf(instr)) }); checks != nil {
				for _, test := range s.guards.Checks(checks) {
					s.require(test, s.note(s.ordered[0].from, "this cannot panic, which would show a later iteration's "+s.labelOf(p)))
				}
			}
		}
		s.loop.Scratch = append(s.loop.Scratch, out)
	}
}

func (s *site) labelOf(p *part) string {
	if p.Target == nil {
		return p.of.v.obj.Name()
	}
	return s.scope.LabelValue(p.Target)
}

// guardFilled checks that the loop writes no element beyond those that it fills.
func (s *site) guardFilled(p *part) {
	var within []symbolic.Check
	size, scope := p.Target.Len(), s.certain()
	known := true
	for _, w := range s.writes {
		if w.part != p {
			continue
		}
		if w.event.Places == nil || s.region.Lengthens(p.objects) {
			size, known = p.Target.Cap(), known && w.event.Places != nil
		}
		for _, place := range w.event.Places {
			check := symbolic.Check{Value: p.Count.Minus(guard.IndexIn(place, p.Target)).Add(-1)}
			within, known = append(within, check), known && scope.Check(check)
		}
	}
	if n, array := s.scope.Length(p.Target); array {
		size = symbolic.Const(n)
	}
	var all symbolic.Checks
	for _, check := range within {
		all.Add(check)
	}
	if known = known && !all.Failed; size.Equal(p.Count) || known && all.List == nil {
		return
	}
	tests := []string{s.guards.Int(p.Count) + " >= " + s.guards.Int(size)}
	if known {
		tests = append(tests, s.guards.Checks(all.List)...)
	}
	s.require(anyOf(tests...), s.note(p.of.v.idents[0].Pos(), "each iteration fills all of "+s.labelOf(p)+" that any writes"))
}
