package effects

import (
	"go/types"

	"golang.org/x/tools/go/ssa"
)

// lookers name a caller by number. Each gives the argument that holds the number,
// and the number that means the calling function.
var lookers = map[string]struct{ arg, self int }{
	"runtime.Caller": {0, 0}, "log.Output": {0, 1}, "(*log.Logger).Output": {1, 1},
}

// FramesAbove returns how far above its own function an instruction is known to look.
func (p *Package) FramesAbove(instr ssa.Instruction) int {
	call, ok := instr.(*ssa.Call)
	if !ok || Callee(&call.Call) == nil {
		return 0
	}
	callee := Callee(&call.Call)
	if obj, ok := callee.Object().(*types.Func); ok {
		if l, looks := lookers[obj.FullName()]; looks && l.arg < len(call.Call.Args) {
			if n, constant := call.Call.Args[l.arg].(*ssa.Const); constant {
				return int(n.Int64()) - l.self
			}
		}
	}
	return p.Summary(callee).Above - 1
}
