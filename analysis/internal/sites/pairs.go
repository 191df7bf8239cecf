package sites

import (
	"math/big"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/guard"
	"github.com/detpar/detpar/analysis/internal/limits"
)

// Each write is compared with each use. Most pairs are like some earlier one, so a pair costs
// only a look-up, and one bit.

// pairing is what an attempt has found out about pairs.
type pairing struct {
	comparer *guard.Comparer
	meetings [][]meeting // by the kinds of the two uses; a row is made on demand
}

type meeting uint8

const (
	never meeting = iota + 1
	perhaps
)

// paired is what a use keeps for its comparisons.
type paired struct {
	number int
	kind   int // uses of one kind may meet the same others
	shapes []guard.Place
	unsure big.Int // of a write, a bit for the number of each use that a guard must show it to miss

	// These are for a pipe.
	unit            int
	reach, crossing reach // of all its ties, and of those across the heavy work
	exact           []guard.Place
	exactKnown      bool
}

// numberUses is for once their list and their places are settled.
func (s *site) numberUses() {
	type kind struct {
		loc   effects.Loc
		cell  effects.Cell
		slice string
	}
	kinds := map[kind]int{}
	s.comparer = guard.NewComparer()
	for i, u := range s.uses {
		k := kind{loc: u.event.Loc, cell: u.event.Cell}
		if u.places != nil && u.by == nil && guard.Slice(u.places[0]) != nil {
			k.slice = guard.Slice(u.places[0]).Key
		}
		if _, known := kinds[k]; !known {
			kinds[k] = len(kinds)
		}
		u.paired = paired{number: i, kind: kinds[k], shapes: s.comparer.Places(u.places)}
	}
	s.meetings = make([][]meeting, len(kinds))
}

func (s *site) mayMeet(w, u *use) bool {
	if s.meetings[w.kind] == nil {
		s.meetings[w.kind] = make([]meeting, len(s.meetings))
	}
	known := &s.meetings[w.kind][u.kind]
	if *known == 0 {
		if *known = never; s.region.MayAlias(w.event.Access, u.event.Access) || inTwoSlices(w, u) && s.region.MayShare(w.event.Loc, u.event.Loc) {
			*known = perhaps
		}
	}
	return *known == perhaps
}

// conflict notes a pair that a guard can keep apart.
func (w *use) conflict(u *use) { w.unsure.SetBit(&w.unsure, u.number, 1) }

// guardConflicts guards the pairs that need it, less those that would repeat an earlier test.
func (s *site) guardConflicts(needs func(w, u *use) bool) {
	type kind struct {
		places                 string
		write, scratch, copied bool
	}
	kinds, kindOf := map[kind]int{}, make([]int, len(s.uses))
	for i, u := range s.uses {
		k := kind{write: u.event.Write, scratch: u.part != nil, copied: u.copied != nil}
		for _, p := range u.places {
			k.places += p.Key + " "
		}
		if _, known := kinds[k]; !known {
			kinds[k] = len(kinds)
		}
		kindOf[i] = kinds[k]
	}
	done := make([]big.Int, len(kinds))
	for _, w := range s.writes {
		own := &done[kindOf[w.number]]
		for i, u := range s.uses[:w.unsure.BitLen()] {
			if len(s.loop.Guards.Conditions) > limits.Guards {
				return
			}
			if w.unsure.Bit(i) == 1 && own.Bit(kindOf[i]) == 0 && needs(w, u) {
				own.SetBit(own, kindOf[i], 1)
				s.guardConflict(w, u)
			}
		}
	}
}
