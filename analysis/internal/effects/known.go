package effects

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// known applies a table entry to a call.
func (s *solver) known(callee *ssa.Function, e *entry, args []ssa.Value) {
	if cause := s.useArgs(callee, e, args); cause != nil {
		s.fence(s.through(callee, cause))
		return
	}
	s.useWorld(e, args)
	if mayPoint(callee.Signature.Results()) {
		s.yieldResults(e, args)
	}
}

// useWorld records what a call does to output, files and the process.
func (s *solver) useWorld(e *entry, args []ssa.Value) {
	if e.prints || e.logs || e.noReturn {
		s.output()
	}
	if e.logs {
		s.need(StandardLog, "writes to a log whose effects are not known")
	}
	if e.noReturn {
		s.need(InPipe, "does not return")
	}
	if e.lists {
		s.readFiles(listingCell)
	}
	if e.seeded {
		s.touch(pointerTo(Root{Kind: rootGlobal, Name: "math/rand.globalRand"}), Access{Cell: generatorCell, Write: true}, nil)
	}
	for i := range args {
		if e.readsPath(i, args) {
			s.readFiles(contentsCell)
		} else if e.role(i).has(saved) {
			s.touch(outside, Access{Cell: filesCell, Write: true}, nil)
		}
	}
}

// useArgs records what a call does with its arguments, or says why it cannot.
func (s *solver) useArgs(callee *ssa.Function, e *entry, args []ssa.Value) *Cause {
	if e.fence {
		return &Cause{Text: "does not return"}
	}
	if objection := e.unmet(s.pkg, args); objection != "" {
		return &Cause{Text: objection}
	}
	if e.formats {
		if cause := s.format(callee, args); cause != nil {
			return cause
		}
		args = args[:len(args)-1]
	}
	if e.scans {
		if !s.scan(args[len(args)-1]) {
			return &Cause{Text: "is given something other than pointers to numbers and strings"}
		}
		args = args[:len(args)-1]
	}
	for i, arg := range args {
		objection := s.use(e.role(i), arg, args)
		if objection == "" && e.role(i).has(runsCode) {
			objection = s.runCode(e, i, args)
		}
		if objection != "" {
			return &Cause{Text: objection}
		}
	}
	return nil
}

// use records the accesses that a role stands for, or says why it cannot.
func (s *solver) use(r role, arg ssa.Value, args []ssa.Value) (objection string) {
	switch v := unboxed(arg); {
	case r.has(writer):
		return s.useStream(arg, StandardWriter)
	case r.has(reader):
		return s.useStream(arg, GatedReader)
	case r.has(drawn):
		return s.useStream(v, StandardGenerator)
	case r.has(peeked):
		s.touch(s.refsOf(v), Access{Cell: sourceCell}, nil)
	case r.has(closed):
		if !s.openedHere(v) {
			s.writeHandle(v)
		}
	case r.has(iterated):
		if v = collectionOf(arg); v == nil {
			return "runs an iterator whose code is not known"
		}
		s.useElements(v, false)
	case r.has(listed | filled | appended):
		if kind := kindOf(v.Type()); kind != "slice" && kind != "map" {
			return "is given a value that is not known to be a slice"
		}
		if s.useElements(v, r.has(filled)); r.has(appended) {
			s.appendTo(v)
		}
	case r.has(updated | decoded):
		s.writeAll(v)
	case r.has(assigned):
		pointer, ok := flow.Core(v.Type()).(*types.Pointer)
		if !ok {
			return "writes through a value that is not known to be a pointer"
		}
		s.access(s.refsOf(v), pointer.Elem(), true, v)
		s.store(s.refsOf(v), s.reachable(s.refsOf(args[0]).flat()))
	case !r.has(passed | called | sorted | visitor):
		s.readAll(v)
	}
	return ""
}

// useElements records reads, and perhaps writes, of a map or of a slice up to its length.
func (s *solver) useElements(v ssa.Value, write bool) {
	if kindOf(v.Type()) == "map" {
		s.useMap(v, write)
		return
	}
	addr, t := s.elements(v)
	if s.access(addr, t, false, v); write {
		s.access(addr, t, true, v)
	}
}

// held returns the pointers in the elements of a slice, a map or a known iterator.
func (s *solver) held(v ssa.Value) refs {
	if of := collectionOf(v); of != nil {
		v = of
	}
	if v = unboxed(v); kindOf(v.Type()) == "map" {
		return s.deref(s.refsOf(v).offset(stepMap))
	}
	return s.contents(s.elements(v)).flat()
}

// collectionOf returns the map or slice that a standard iterator runs over, or nil.
func collectionOf(iterator ssa.Value) ssa.Value {
	if call, ok := iterator.(*ssa.Call); ok && isCallOf(call, "maps.All", "maps.Keys", "maps.Values", "slices.All", "slices.Values") {
		return call.Call.Args[0]
	}
	return nil
}

// yieldResults says what the results of a call may point to.
func (s *solver) yieldResults(e *entry, args []ssa.Value) {
	fresh := s.fresh()
	s.yield(fresh)
	s.store(fresh, fresh) // the results may have several levels
	for i, arg := range args {
		r := e.role(i)
		if r.has(returned) {
			if s.yield(s.refsOf(arg)); kindOf(arg.Type()) == "slice" && !r.has(appended|filled) {
				s.store(fresh.offset(stepElem), s.refsOf(arg))
			}
		}
		if r.has(exposed) {
			s.yield(s.reachable(s.refsOf(arg).flat()))
		}
		if r.has(picked) {
			s.yield(s.held(arg))
		}
		if r.has(copied) {
			if s.store(fresh, s.held(arg)); i > 0 && e.role(0).has(appended) {
				s.store(s.refsOf(args[0]).offset(stepElem), s.held(arg))
			}
		}
		if r.has(kept) {
			if s.store(fresh, s.refsOf(arg).flat()); e.role(0).has(updated) {
				s.store(s.refsOf(args[0]), s.refsOf(arg).flat())
			}
		}
	}
	if e.joins || e.formats && e.failure { // %w keeps its operand
		s.store(fresh, s.held(args[len(args)-1]))
	}
}
