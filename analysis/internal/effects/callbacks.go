package effects

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A standIn is an argument that a function of the table makes up for the user's
// code. As an instruction it is the call of that function, so it never looks fixed.
type standIn struct {
	ssa.Instruction
	typ types.Type
}

func (*standIn) Name() string                  { return "standIn" }
func (v *standIn) Type() types.Type            { return v.typ }
func (*standIn) Referrers() *[]ssa.Instruction { return nil }

// runCode applies the user's code that a function runs because of argument i, or
// says why it cannot.
func (s *solver) runCode(e *entry, i int, args []ssa.Value) (objection string) {
	r, arg := e.role(i), args[i]
	code, objection := s.pkg.codeRun(e, r, arg)
	if code == nil {
		return objection
	}
	call, ok := s.current.(*ssa.Call)
	if !ok {
		return "runs other code when the function returns"
	}

	var receiver, rest refs
	switch {
	case r.has(called):
		for j, other := range args {
			if e.role(j).has(listed | filled | iterated) {
				rest.addAll(s.held(other))
			} else if e.role(j).has(passed) {
				rest.addAll(s.refsOf(other).flat())
			} else if e.role(j).has(walked) {
				rest.addAll(s.reachable(s.refsOf(other).flat()))
			}
		}
		receiver = rest
	case r.has(sorted):
		receiver = s.refsOf(unboxed(arg))
	case r.has(visitor):
		receiver, rest = s.refsOf(unboxed(arg)), s.reachable(s.refsOf(args[1]).flat())
	default:
		receiver, rest = s.reachable(s.refsOf(arg).flat()), s.fresh()
		if r.has(decoded) && kindOf(args[0].Type()) == "slice" { // they are given parts of the input
			rest.addAll(s.refsOf(args[0]))
		}
	}
	for _, f := range code {
		s.callBack(f, receiver, rest)
	}
	if r.has(encoded) { // it reads the text that they return
		s.access(s.refsOf(call).offset(stepElem), types.Typ[types.Byte], false, nil)
	}
	return ""
}

// callBack applies a call of f whose first and other arguments point as given.
func (s *solver) callBack(f ssa.Value, first, rest refs) {
	call := &ssa.CallCommon{Value: f}
	signature := call.StaticCallee().Signature
	params := slices.Collect(signature.Params().Variables())
	if signature.Recv() != nil {
		params = slices.Insert(params, 0, signature.Recv())
	}
	for i, param := range params {
		v := &standIn{s.current, param.Type()}
		call.Args, s.inside[v] = append(call.Args, v), true
		if HasPointers(v.typ) {
			if s.values[v] = rest; i == 0 {
				s.values[v] = first
			}
		}
	}

	from := len(s.events)
	s.call(call)
	for i := from; i < len(s.events); i++ {
		s.events[i].via = nil // it is no operand of this instruction
	}
	for _, v := range call.Args {
		delete(s.inside, v)
		delete(s.values, v)
	}
}

// codeRun returns the functions and closures that an argument makes a function of
// the table run, or says why they are not known.
func (p *Package) codeRun(e *entry, r role, arg ssa.Value) (code []ssa.Value, objection string) {
	switch {
	case r.has(encoded | decoded):
		methods, objection := p.methodsCalled(e, r, arg)
		for _, method := range methods {
			code = append(code, method)
		}
		return code, objection
	case r.has(sorted):
		return p.sortMethods(e, unboxed(arg).Type())
	case r.has(visitor):
		return p.visitMethod(arg)
	case !r.has(called):
		return nil, ""
	}
	arg = unconverted(arg)
	callee := Callee(&ssa.CallCommon{Value: arg})
	switch {
	case callee == nil:
		return nil, "calls a func value, so the code that runs is not known"
	case !e.outOfLine && p.Summary(callee).Floats != (Floats{}):
		return nil, "may be inlined along with float arithmetic in its callback"
	}
	return []ssa.Value{arg}, ""
}

// sortMethods returns the methods by which a value of type t is sorted.
func (p *Package) sortMethods(e *entry, t types.Type) (code []ssa.Value, objection string) {
	for _, name := range e.methods {
		sel := p.prog.MethodSets.MethodSet(t).Lookup(nil, name)
		var fn *ssa.Function
		if sel != nil && p.fixed(sel.Obj()) {
			fn = p.prog.MethodValue(sel)
		}
		if fn == nil {
			return nil, "calls " + name + " through an interface, so the code that runs is not known"
		}
		code = append(code, fn)
	}
	return code, ""
}

// fixed reports whether a declaration is the same in every build.
func (p *Package) fixed(obj types.Object) bool { return p.builds == nil || p.builds.Fixed(obj) }

// endlessWithin returns the reason that code which a function of the table runs
// might not end, or nil.
func (p *Package) endlessWithin(e *entry, args []ssa.Value) *Cause {
	if e.formats {
		return p.formatting(args).endless
	}
	for i, arg := range args {
		code, _ := p.codeRun(e, e.role(i), arg)
		for _, f := range code {
			callee := Callee(&ssa.CallCommon{Value: f})
			if sum := p.Summary(callee); sum.mayNotEnd() {
				return &Cause{Text: "calls " + p.nameOf(callee) + ", and that might not end"}
			}
		}
	}
	return nil
}
