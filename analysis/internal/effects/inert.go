package effects

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// A method of an interface value is inert if it only computes from a value that has no
// pointers, as a colour's RGBA does. Calling it has no effect that needs recording.

// maxInert is the size of the largest interface whose methods are looked at.
const maxInert = 2

// smallMethods returns the methods of a small interface type.
func smallMethods(t types.Type) (ids []string) {
	if iface, ok := t.Underlying().(*types.Interface); ok && kindOf(t) == "interface" && iface.NumMethods() <= maxInert && !flow.IsError(t) {
		for method := range iface.Methods() {
			ids = append(ids, method.Id())
		}
	}
	return ids
}

func (s *solver) inertMethods(v ssa.Value) []string {
	return slices.DeleteFunc(smallMethods(v.Type()), func(method string) bool { return !s.inert(v, method, 0) })
}

// inert reports whether a method of v is inert. If v comes from an open call, that is
// made a condition on the code which the call may run.
func (s *solver) inert(v ssa.Value, method string, depth int) bool {
	if v = unboxed(v); isNil(v) {
		return true
	} else if !types.IsInterface(v.Type()) {
		return s.pkg.inertType(v.Type(), method)
	}
	result := 0
	switch in := v.(type) {
	case *ssa.Phi:
		return depth < maxDerefs && !slices.ContainsFunc(in.Edges, func(edge ssa.Value) bool { return !s.inert(edge, method, depth+1) })
	case *ssa.Extract:
		v, result = in.Tuple, in.Index
	}
	call, ok := v.(*ssa.Call)
	if !ok || flow.Builtin(call) != "" {
		return false
	}
	// No guard sees a call that was made before the loop.
	switch callee, name := Callee(&call.Call), index(result)+method; {
	case callee != nil:
		sum := s.pkg.Summary(callee)
		return slices.Contains(sum.Inert, name) && (s.inside[call] && s.trusted(call) == "" || !sum.Opaque())
	case !s.inside[call] || !s.hopeful || s.trusted(call) != "":
		return false
	case !convertsColour(&call.Call) && !slices.Contains(s.thens[call], name):
		s.thens[call], s.changed = append(s.thens[call], name), true
	}
	return true
}

func (p *Package) inertType(t types.Type, method string) bool {
	fn := p.methodOf(t, method)
	if fn == nil || HasPointers(t) || tableEntry(fn) != nil || mayPoint(fn.Signature.Params()) || mayPoint(fn.Signature.Results()) {
		return false
	}
	sum := p.Summary(fn)
	return !p.underWay(fn) && !sum.Opaque() && sum.Accesses == nil && sum.Sentinels == nil && !sum.mayNotEnd()
}

// noteActive notes the methods of a result that are not known to be inert.
func (s *solver) noteActive(result int, v ssa.Value) {
	if !s.hopeful {
		return
	}
	for _, method := range smallMethods(v.Type()) {
		if name := index(result) + method; !slices.Contains(s.active, name) && !s.inert(v, method, 0) {
			s.active = append(s.active, name)
		}
	}
}

// inertResults returns the rest.
func (s *solver) inertResults(fn *ssa.Function) (names []string) {
	for i := range fn.Signature.Results().Len() {
		for _, method := range smallMethods(fn.Signature.Results().At(i).Type()) {
			if name := index(i) + method; !slices.Contains(s.active, name) {
				names = append(names, name)
			}
		}
	}
	return names
}
