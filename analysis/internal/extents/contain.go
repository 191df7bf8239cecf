package extents

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
)

// A container shows, with no arithmetic, that bounds checks keep a slice's uses within its length.
type container struct {
	fx   *effects.Package
	seen map[ssa.Value]bool
}

func (c container) holds(v ssa.Value) bool {
	if c.seen[v] {
		return true
	}
	c.seen[v] = true
	return !slices.ContainsFunc(*v.Referrers(), func(user ssa.Instruction) bool { return !c.allows(user, v) })
}

func (c container) allows(user ssa.Instruction, v ssa.Value) bool {
	switch user := user.(type) {
	case *ssa.DebugRef, *ssa.IndexAddr, *ssa.BinOp, *ssa.Return: // the call follows a result
		return true
	case *ssa.Slice:
		return !effects.MayLengthen(user) && c.holds(user)
	case *ssa.Phi, *ssa.ChangeType:
		return c.holds(user.(ssa.Value))
	case *ssa.Call:
		for i, arg := range user.Call.Args {
			if arg == v && !c.passes(user, i) {
				return false
			}
		}
		return true
	}
	return false
}

func (c container) passes(call *ssa.Call, arg int) bool {
	if name := flow.Builtin(call); name != "" {
		return slices.Contains([]string{"len", "cap", "copy", "clear"}, name) || name == "append" && arg == 1
	}
	callee := effects.Callee(&call.Call)
	if callee == nil || callee.Blocks == nil || effects.InTable(callee) {
		return effects.KeepsToLength(&call.Call, arg)
	}
	return c.holds(callee.Params[arg]) && (!comesBack(c.fx, call, arg) || flow.IsSlice(call.Type()) && c.holds(call))
}

// comesBack reports whether the caller may go on to use an argument through a result.
func comesBack(fx *effects.Package, call *ssa.Call, arg int) bool {
	_, returns := fx.Retains(&call.Call, arg)
	return returns && slices.ContainsFunc(*call.Referrers(), func(user ssa.Instruction) bool { return !flow.IsDebugRef(user) })
}
