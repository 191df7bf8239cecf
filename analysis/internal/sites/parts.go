package sites

import (
	"fmt"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/guard"
	"github.com/detpar/detpar/analysis/internal/symbolic"
	"github.com/detpar/detpar/internal/plan"
)

// tryVariable makes scratch of a variable in registers, if no iteration needs more of the
// last one's value than a slice's capacity.
func (s *site) tryVariable(v *variable) {
	inLoop := func(instr ssa.Instruction) bool { return s.inside[instr] || s.inTail(s.posOf(instr)) }
	stale := s.staleValues(v)
	read, emptied, always := false, true, true
	for _, x := range stale {
		emptied = emptied && effects.OnlyEmptied(x, func(user ssa.Instruction) bool {
			phi, merges := user.(*ssa.Phi)
			return inLoop(user) && !(merges && slices.Contains(stale, phi))
		})
		for _, user := range *x.Referrers() {
			phi, merges := user.(*ssa.Phi)
			always = always && !(merges && phi == v.phi)
			read = read || inLoop(user) && !(merges && slices.Contains(stale, phi))
		}
	}
	p := &part{key: fmt.Sprint(v.obj.Pos()), visible: s.usedLater(v, false) || slices.ContainsFunc(v.reads, s.inTail)}
	switch {
	case p.visible && !always:
	case !read:
		s.addPart(v, p, nil, nil)
	case emptied && s.cycle.Entry(v.phi) != nil && s.ownedByVariable(v):
		p.Kind, p.objects = plan.Emptied, s.region.TargetsOf(v.phi)
		if !s.region.Lengthens(p.objects) && s.confined(v, p.objects, nil) && s.onlyGrows(p.objects, s.region.TargetsOf(s.cycle.Entry(v.phi))) {
			s.addPart(v, p, nil, s.usesIn(p.objects))
		}
	}
}

// staleValues returns those that may be what an earlier iteration left in v.
func (s *site) staleValues(v *variable) (list []*ssa.Phi) {
	if v.phi != nil {
		list = append(list, v.phi)
	}
	for i := 0; i < len(list); i++ {
		for _, user := range *list[i].Referrers() {
			if phi, ok := user.(*ssa.Phi); ok && s.inside[phi] && phi.Block() != s.cycle.Header && !slices.Contains(list, phi) {
				list = append(list, phi)
			}
		}
	}
	return list
}

// onlyGrows reports whether a slice's arrays are the first one and new ones.
func (s *site) onlyGrows(arrays, first []effects.Loc) bool {
	return !slices.ContainsFunc(arrays, func(l effects.Loc) bool { return !l.Fresh() && !slices.Contains(first, l) })
}

// tryMemory makes scratch of what a reset acts on, if that comes before every read.
func (s *site) tryMemory(r effects.Reset) {
	v, path, copied := s.wayTo(r)
	if v == nil || r.Kind == plan.Filled && !s.scope.Integer(r.Count, guard.NoTables) {
		return
	}
	p := &part{Reset: r, path: path, key: fmt.Sprint(r.Kind, r.Target.Key, r.Count.Identity())}
	covered := s.region.Covered(r)
	uses := s.usesIn(covered)
	var homes []effects.Loc
	for _, u := range uses {
		if u.event.Write {
			homes = append(homes, u.event.Loc)
		} else if !r.Among(u.event.After) {
			return
		}
	}
	always := r
	if r.Kind == plan.Emptied {
		always.Kind = plan.Overwritten
		arrays := s.region.Targets(r.Target.Load())
		if len(covered) != 1 || s.region.Lengthens(arrays) || !s.onlyGrows(arrays, []effects.Loc{covered[0].Target()}) || !s.ownedByField(r.Target) {
			return
		}
		covered, uses = append(covered, arrays...), append(uses, s.usesIn(arrays)...)
	}
	for _, l := range covered {
		if !l.Fresh() {
			p.visible = p.visible || s.region.SeenLater(l)
			p.exposed = p.exposed || !s.region.Private(l) || s.region.SeenLater(l) && s.defers()
		}
	}
	p.objects = slices.Concat(covered, copied)
	if homes != nil && (!p.visible || s.region.Always(always)) && s.confined(v, p.objects, homes) {
		s.addPart(v, p, copied, uses)
	}
}

// wayTo returns the variable and the path that lead to the target of a reset, and the
// structs on the way. The variable is nil unless a copy of it would redirect every access.
func (s *site) wayTo(r effects.Reset) (v *variable, path []int, copied []effects.Loc) {
	scope, e := s.certain(), r.Target
	if s.scope.TypeOf(e) == nil {
		return nil, nil, nil
	}
	// From here on, e is either the address of what the path leads from, or its value.
	_, address := flow.Core(s.scope.TypeOf(e)).(*types.Pointer)
	for e.Op != symbolic.Input {
		switch {
		case e.Op == symbolic.Field:
			path = append(path, s.scope.Field(e))
		case scope.Leaf(e, guard.NoTables) == nil:
			return nil, nil, nil
		case address:
			path, copied = append(path, plan.Deref), append(copied, s.region.Targets(e)...)
		}
		e, address = e.Args[0], true
	}
	root := s.region.Input(e.N)
	if v = s.input(e.N).of; v == nil || !v.plan.Outer || v.idents == nil || v.cell == nil && v.changed.IsValid() || s.wrapped(root) {
		return nil, nil, nil
	}
	if address {
		copied = append(copied, s.region.Targets(e)...)
	}
	if address && root != v.cell {
		path = append(path, plan.Deref)
	}
	slices.Reverse(path)
	return v, append(s.scope.Fields(e), path...), copied
}

// wrapped reports whether the loop uses a closure, an interface or a stream that was made
// around a value beforehand. The analysis sees through those, but a copy would not.
func (s *site) wrapped(x ssa.Value) bool {
	return x.Referrers() != nil && slices.ContainsFunc(*x.Referrers(), func(user ssa.Instruction) bool {
		switch user.(type) {
		case *ssa.MakeClosure, *ssa.MakeInterface, *ssa.ChangeInterface, *ssa.ChangeType, *ssa.Call, *ssa.Extract:
			wrapper := user.(ssa.Value)
			_, tuple := wrapper.Type().(*types.Tuple)
			return !s.inside[user] && (tuple || effects.HasPointers(wrapper.Type())) &&
				(slices.ContainsFunc(*wrapper.Referrers(), func(in ssa.Instruction) bool { return s.inside[in] }) || s.wrapped(wrapper))
		}
		return false
	})
}
