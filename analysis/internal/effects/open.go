package effects

import (
	"cmp"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/symbolic"
	"github.com/detpar/detpar/internal/directive"
)

// An Open is a call through an interface or a func value that a guard can look at.
// Its caller has been solved as if it stored no pointer and returned only fresh memory,
// so only code that keeps to that may run.
type Open struct {
	Kind    OpenKind
	Subject *symbolic.Expr // the interface or func value
	Self    refs           // what that points to
	Method  string         // as by types.Id; "" for a func value
	Args    []Argument
	Then    []string // as Summary.Inert, the methods called on its results
	When    []symbolic.Cond
	Cause   *Cause

	Instr ssa.Instruction // nil in a summary
}

// An OpenKind says what the subject has to hold.
type OpenKind uint8

// For all but the first, a region has counted the call's effects already.
const (
	AnyKnown OpenKind = iota
	StandardHash
	StandardModel
	StandardWriter
	StandardGenerator
	GatedReader

	// These have no subject.
	StandardLog
	InPipe // only a pipe can run it
	InLoop // only a loop can, of either kind
)

// Stream reports whether the kind is StandardWriter or a later one. Such a call keeps none
// of its operands, guard or no guard.
func (k OpenKind) Stream() bool { return k >= StandardWriter }

// need records an open call that has no subject.
func (s *solver) need(kind OpenKind, text string) {
	nobody := symbolicOperand(refs{{To: unknown}}, func() *symbolic.Expr { return symbolic.NewGlobal("log.std").Load() }, nil)
	if cause := s.because(text); !s.dispatch(nobody, request{kind: kind, cause: cause}) {
		s.fence(cause)
	}
}

// An Argument is what is known about one of an open call's.
type Argument struct {
	Refs  refs
	Value *symbolic.Expr
	Inert []string
}

func (o *Open) size() int {
	const most = 8 // of what is counted downwards
	n := most*most + len(o.Self) + len(o.Then) - min(len(o.When), most)
	for _, arg := range o.Args {
		if n += len(arg.Refs) - len(arg.Inert); arg.Value == nil {
			n++
		}
	}
	return n
}

// A request is an open call that may yet turn out to be known.
type request struct {
	kind   OpenKind
	method string
	args   []operand
	then   []string
	when   []symbolic.Cond
	cause  *Cause
	tag    string
}

// dynamic records the current instruction's own call through an interface or a func value.
func (s *solver) dynamic(call *ssa.CallCommon) {
	if call.IsInvoke() && isNodeMethod(call.Method) {
		s.readAll(call.Value)
		return
	} else if s.streamMethod(call) {
		return
	}
	r := request{args: s.operands(call.Args), then: s.thens[s.current]}
	text := "calls a func value"
	if call.IsInvoke() {
		r.method, text = call.Method.Id(), "calls "+call.Method.Name()+" through an interface"
	}
	r.cause = s.pkg.cause(s.current, text+", so the code that runs is not known", nil)
	var ok bool
	switch subject := s.operands([]ssa.Value{call.Value})[0]; {
	case call.IsInvoke() && isHash(unboxed(call.Value).Type()):
		ok = s.hashMethod(call)
	case convertsColour(call):
		ok = s.dispatch(subject, request{kind: StandardModel, cause: r.cause}) &&
			s.dispatch(r.args[0], request{method: "RGBA", cause: r.cause})
	default:
		for i, arg := range call.Args {
			r.args[i].inert = s.inertMethods(arg)
		}
		if ok = s.dispatch(subject, r); mayPoint(call.Signature().Results()) {
			s.yield(s.fresh())
			s.store(s.fresh(), s.fresh())
		}
	}
	if !ok {
		s.fence(r.cause)
	}
}

// convertsColour recognises a call such as color.GrayModel.Convert(c), which calls
// c.RGBA and returns a standard colour.
func convertsColour(call *ssa.CallCommon) bool {
	load, ok := call.Value.(*ssa.UnOp)
	if !ok || !call.IsInvoke() || call.Method.Name() != "Convert" {
		return false
	}
	model, ok := load.X.(*ssa.Global)
	return ok && model.Pkg.Pkg.Path() == "image/color" && strings.HasSuffix(model.Name(), "Model")
}

// reopen records a callee's open call, the nth.
func (a *application) reopen(o *Open, n int) {
	r := request{kind: o.Kind, method: o.Method, then: o.Then, cause: a.through(a.callee, o.Cause), tag: a.Tag + strconv.Itoa(n) + "."}
	var possible bool
	if r.when, possible = a.bound(o.When); !possible {
		return
	}
	for _, arg := range o.Args {
		r.args = append(r.args, a.operand(arg))
	}
	if !a.dispatch(a.operand(Argument{Refs: o.Self, Value: o.Subject}), r) && !a.assume(r.when, r.cause) {
		a.fence(r.cause)
	}
}

func (a *application) operand(arg Argument) operand {
	if v := arg.Value; v != nil && v.Op == symbolic.Input && v.Name == "" && a.args[v.N].value != nil {
		op := a.args[v.N]
		op.inert = a.inertMethods(op.value)
		return op
	} else if v != nil && v.Op == symbolic.Input && v.Name == "" {
		return a.args[v.N]
	}
	return symbolicOperand(a.resolveAll(arg.Refs), func() *symbolic.Expr { return a.Bind(arg.Value) }, arg.Inert)
}

func symbolicOperand(to refs, value func() *symbolic.Expr, inert []string) operand {
	return operand{refs: to, inert: inert, part: func(path string) *symbolic.Expr {
		if path != "" {
			return nil
		}
		return value()
	}}
}

// dispatch records a call on a subject, and reports false if no guard could vouch for it.
func (s *solver) dispatch(subject operand, r request) bool {
	v := subject.value
	if phi, ok := v.(*ssa.Phi); ok && s.inside[phi] && !slices.ContainsFunc(phi.Block().Preds, phi.Block().Dominates) {
		return !slices.ContainsFunc(s.operands(phi.Edges), func(edge operand) bool { return !s.dispatch(edge, r) })
	}
	switch {
	case v != nil && isNil(v): // it panics
		return true
	case r.kind == StandardHash && v != nil && makesHash(v):
		return true
	case r.kind.Stream():
		return s.dispatchStream(subject, r)
	case r.kind != AnyKnown:
	case v != nil && r.then == nil && standardEntry(v):
		return s.entryMethod(r.method)
	case r.then == nil && slices.Contains(subject.inert, r.method):
		return true
	case v != nil:
		if fn, self := s.target(v, r.method); fn != nil {
			floats := s.pkg.Summary(fn).Floats
			s.Fusible = s.Fusible || floats.Crosses()
			return s.run(fn, self, r)
		} else if r.then == nil && s.inert(v, r.method, 0) {
			return true
		}
	}
	return s.hopeful && s.trust == "" && s.record(s.symbol(subject, "", s.current), subject.refs.flat(), r)
}

func (s *solver) dispatchStream(subject operand, r request) bool {
	if subject.value != nil && r.kind < StandardLog {
		done, rest := s.inView(subject.value, r.kind)
		if done {
			return true
		}
		subject = s.operands([]ssa.Value{rest})[0]
	}
	switch {
	case s.trust == directive.Ordered:
		return false
	case s.trust == directive.Pure && r.kind != InPipe, !s.hopeful && s.Piped && r.kind == InPipe:
		return true
	case !s.hopeful:
		// The stream's own code may be the user's, but it is given nothing of ours.
		s.fenced = cmp.Or(s.fenced, r.cause)
		s.leak(nil)
		return true
	case !s.record(s.symbol(subject, "", s.current), subject.refs.flat(), r):
		return false
	}
	if s.site != nil {
		s.guardedStream(r.kind, subject.refs.flat())
	}
	return true
}

// target returns the function that a call on v is sure to run, or nil, and the receiver
// or the bindings.
func (s *solver) target(v ssa.Value, method string) (*ssa.Function, []operand) {
	if method != "" {
		v = unboxed(v)
		return s.pkg.methodOf(v.Type(), method), s.operands([]ssa.Value{v})
	}
	call := &ssa.CallCommon{Value: unconverted(v)}
	return Callee(call), s.operands(inputsOf(call))
}

// methodOf returns a concrete type's method, or nil.
func (p *Package) methodOf(t types.Type, id string) *ssa.Function {
	for sel := range p.prog.MethodSets.MethodSet(t).Methods() {
		if sel.Obj().Id() != id || types.IsInterface(t) || !p.fixed(sel.Obj()) {
			continue
		}
		if fn := p.prog.MethodValue(sel); fn != nil {
			return cmp.Or(fn.Origin(), fn)
		}
	}
	return nil
}

// run applies a function in place of an open call, if it keeps to the terms.
func (s *solver) run(fn *ssa.Function, self []operand, r request) bool {
	sum := s.pkg.Summary(fn)
	if !keepsTerms(fn, sum, r.then) {
		return false
	}
	args := slices.Concat(r.args, self)
	if r.method != "" {
		args = slices.Concat(self, r.args)
	}
	if sum.mayNotEnd() || s.pkg.underWay(fn) {
		s.Unstoppable = cmp.Or(s.Unstoppable, s.through(fn, &Cause{Text: "might not end"}))
	}
	first := len(s.events)
	s.apply(fn, sum, args, r.tag+"run.")
	for i := first; i < len(s.events); i++ {
		s.events[i].callee = cmp.Or(s.events[i].callee, fn)
	}
	return true
}

func keepsTerms(fn *ssa.Function, sum *Summary, then []string) bool {
	if e := tableEntry(fn); e != nil {
		return e.readOnly() && then == nil && fn.Signature.Recv() == nil && !mayPoint(fn.Signature.Params())
	}
	shows := func(r Ref) bool {
		n, _ := strconv.Atoi(symbolic.Steps(r.At)[0])
		return !r.To.Fresh() && !(sum.PlainErrors && flow.IsError(fn.Signature.Results().At(n).Type())) // nothing can change those
	}
	return sum.Fence == nil && !slices.ContainsFunc(sum.Results, shows) &&
		!slices.ContainsFunc(sum.Stores, func(e Edge) bool { return !e.From.Fresh() || !e.To.Fresh() }) &&
		!slices.ContainsFunc(then, func(method string) bool { return !slices.Contains(sum.Inert, method) })
}

// record adds an open call, or widens a like one of the same instruction.
func (s *solver) record(subject *symbolic.Expr, self refs, r request) bool {
	if !subject.Leaf() {
		return false
	}
	o := Open{Kind: r.kind, Subject: subject, Self: self, Method: r.method, Then: r.then, When: s.conds(r.when), Cause: r.cause, Instr: s.current}
	for _, arg := range r.args {
		o.Args = append(o.Args, Argument{arg.refs, s.symbol(arg, "", s.current), arg.inert})
	}
	i := slices.IndexFunc(s.Opens, func(old Open) bool {
		// Where the call is matters only in a loop's own text.
		return symbolic.Same(old.Subject, subject) && old.Kind == o.Kind && old.Method == o.Method && (s.site == nil || old.Instr == o.Instr)
	})
	if i < 0 {
		s.Opens = append(s.Opens, o)
		return len(s.Opens) <= maxProvisos || s.site != nil
	}
	s.Opens[i].widen(o)
	return true
}

func (o *Open) widen(other Open) {
	o.Self.addAll(other.Self)
	o.Then = slices.Compact(slices.Sorted(slices.Values(slices.Concat(o.Then, other.Then))))
	o.When = common(o.When, other.When)
	for i, more := range other.Args {
		arg := &o.Args[i]
		arg.Refs = slices.Clone(arg.Refs)
		arg.Refs.addAll(more.Refs)
		arg.Inert = slices.DeleteFunc(slices.Clone(arg.Inert), func(method string) bool { return !slices.Contains(more.Inert, method) })
		if !symbolic.Same(arg.Value, more.Value) {
			arg.Value = nil
		}
	}
}
