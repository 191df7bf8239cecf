package sites

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/affine"
	"github.com/detpar/detpar/analysis/internal/flow"
)

// calm is what a guard must check to be sure that no iteration stops the loop.
// Then no store ever needs undoing.
type calm struct {
	inBounds   []*affine.Footprint
	conditions []string
}

// findCalm returns nil if no guard could be sure.
func (s *site) findCalm() *calm {
	if len(s.loop.Tails) > 0 {
		return nil
	}
	c := &calm{}
	require := func(v ssa.Value, test string) bool {
		text := s.env.Invariant(v)
		if text != "" && !slices.Contains(c.conditions, text+test) {
			c.conditions = append(c.conditions, text+test)
		}
		return text != ""
	}
	for _, instr := range s.instrs {
		if !s.effects.MayPanic(instr) {
			continue
		}
		ok := false
		switch in := instr.(type) {
		case *ssa.IndexAddr:
			// A footprint is checked against its whole slice, not against a part of it.
			_, array := flow.Core(in.X.Type()).(*types.Pointer)
			whole := s.env.Invariant(in.X) != "" || array && s.env.Place(in.X) != ""
			if f := s.env.FootprintOf(in, in.Block()); whole && f != nil && !f.Anywhere && indexIsInt(in) {
				c.inBounds, ok = append(c.inBounds, f), true
			}
		case *ssa.FieldAddr:
			ok = require(in.X, " != nil")
		case *ssa.BinOp:
			ok = (in.Op == token.QUO || in.Op == token.REM) && require(in.Y, " != 0")
		}
		if !ok {
			return nil
		}
	}
	return c
}

// indexIsInt matters where int has 32 bits: a wider index that is congruent to one
// in bounds may still be out of bounds.
func indexIsInt(at *ssa.IndexAddr) bool {
	kind := flow.IntKind(at.Index.Type())
	return kind != nil && kind.Kind() != types.Int64 && kind.Kind() != types.Uint64
}
