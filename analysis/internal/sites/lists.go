package sites

import (
	"fmt"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
)

// In "for n := head; …; n = n.next" each item has a node of its own, unless the list is a
// ring, which a guard can see.

// A cursor is the variable that steps along a list, and the field that it follows.
type cursor struct {
	v    *variable
	next int
}

// listed is two accesses that are apart if a cursor's list ends.
type listed struct {
	cursor
	w, u *use
}

// cursorOf returns the cursor whose current node holds two accesses, if the loop leaves the
// list's links alone.
func (s *site) cursorOf(a, b *use) (cursor, bool) {
	for _, v := range s.listed {
		if v.phi == nil || !s.lasting(v) || !a.event.Within(v.phi) || !b.event.Within(v.phi) {
			continue
		}
		var link *ssa.UnOp
		for i, from := range s.cycle.Header.Preds {
			if load, _ := v.phi.Edges[i].(*ssa.UnOp); s.cycle.Has(from) && (load == nil || load.Op != token.MUL || link != nil && link != load) {
				return cursor{}, false
			} else if s.cycle.Has(from) {
				link = load
			}
		}
		field, ok := link.X.(*ssa.FieldAddr)
		if ok && field.X == v.phi && s.inHeader(s.posOf(link)) && !slices.ContainsFunc(s.uses, func(u *use) bool {
			return u.event.Instr == link && slices.ContainsFunc(s.writes, func(w *use) bool { return mayChange(s.region, w, u) })
		}) {
			return cursor{v, field.Field}, true
		}
	}
	return cursor{}, false
}

func mayChange(r *effects.Region, w, u *use) bool {
	return !w.event.Trusted && r.MayAlias(w.event.Access, u.event.Access)
}

func (s *site) guardLists() {
	for _, c := range s.pipe.cursors {
		if s.together(c.w, c.u) {
			continue
		}
		s.require(fmt.Sprintf("$rt.Ends(%s, %d)", c.v.plan.Name, c.next), s.note(c.v.changed, "the list from "+c.v.obj.Name()+" ends, so each iteration has a node of its own"))
	}
}
