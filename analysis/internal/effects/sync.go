package effects

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// A Sync is what some code is seen to do with other goroutines. It bears on costs and advice,
// never on a proof.
type Sync uint8

// Each takes in those before it.
const (
	NoSync   Sync = iota
	Observes      // it takes a lock, loads an atomic or receives
	Alters        // it stores to an atomic, or sends
)

// ownSync returns what an instruction itself does.
func ownSync(instr ssa.Instruction) Sync {
	switch in := instr.(type) {
	case *ssa.Send:
		return Alters
	case *ssa.Select:
		if slices.ContainsFunc(in.States, func(s *ssa.SelectState) bool { return s.Dir == types.SendOnly }) {
			return Alters
		}
		return Observes
	case *ssa.UnOp:
		if in.Op == token.ARROW {
			return Observes
		}
	case *ssa.Call:
		if path, name := calledName(in); path == "sync/atomic" && !strings.HasPrefix(name, "Load") {
			return Alters
		} else if path == "sync/atomic" || path == "sync" {
			return Observes
		}
	}
	return NoSync
}

func calledName(call *ssa.Call) (path, name string) {
	if callee := Callee(&call.Call); callee != nil && callee.Object() != nil && callee.Object().Pkg() != nil {
		return callee.Object().Pkg().Path(), callee.Object().Name()
	}
	return "", ""
}

func pauses(instr ssa.Instruction) bool {
	call, ok := instr.(*ssa.Call)
	if !ok {
		return false
	}
	path, name := calledName(call)
	return path == "runtime" && name == "Gosched" || path == "time" && name == "Sleep"
}

// OnlyWaits reports whether an instruction does no work besides synchronising or pausing.
func OnlyWaits(instr ssa.Instruction) bool { return ownSync(instr) != NoSync || pauses(instr) }

// SyncOf returns what an instruction does, or its callee.
func (p *Package) SyncOf(instr ssa.Instruction) Sync {
	if callee := CalleeOf(instr); callee != nil {
		return max(ownSync(instr), p.Summary(callee).Sync)
	}
	return ownSync(instr)
}

// Contends reports whether an instruction synchronises, or is in a loop within outer that does.
// Such loops wait or retry, and mostly go round once.
func (p *Package) Contends(instr ssa.Instruction, outer *flow.Loop) bool {
	l := p.Nest(instr.Parent()).Innermost(instr.Block())
	return p.SyncOf(instr) != NoSync || l != nil && l != outer && outer.Has(l.Header) && p.synchronises(l)
}

func (p *Package) synchronises(l *flow.Loop) bool {
	if _, known := p.syncing[l]; !known {
		p.syncing[l] = slices.ContainsFunc(flow.Instructions(l.Blocks), func(in ssa.Instruction) bool { return ownSync(in) != NoSync })
	}
	return p.syncing[l]
}

// spunOn returns, for a pause in a loop such as "for !tryLock() { runtime.Gosched() }", the cause
// that the loop's condition gives. That says more than the pause does. Otherwise it returns nil.
func (p *Package) spunOn(pause ssa.Instruction) *Cause {
	if !pauses(pause) {
		return nil
	}
	l := p.Nest(pause.Parent()).Innermost(pause.Block())
	if l == nil {
		return nil
	}
	for _, instr := range l.Header.Instrs {
		if test, ok := instr.(*ssa.Call); ok && p.SyncOf(test) != NoSync && p.Summary(Callee(&test.Call)).Fence != nil {
			return p.Through(test, Callee(&test.Call), p.Summary(Callee(&test.Call)).Fence)
		}
	}
	return nil
}
