package extents

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
)

// smallFunction is the most blocks of a callee that is followed only for its result.
const smallFunction = 12

func (c *checker) call(f *frame, call *ssa.Call, s state) state {
	args, callee := c.values(f, call.Call.Args), effects.Callee(&call.Call)
	switch name := flow.Builtin(call); {
	case name == "len" && flow.IsSlice(call.Call.Args[0].Type()):
		f.values[call] = args[0]
		return s.given(args[0])
	case name == "append" && len(args) == 2 && flow.IsSlice(call.Call.Args[1].Type()):
		c.escape(f, call, s)
		return c.made(f, call, args[0].plus(1, args[1]), s)
	case name == "min" || name == "max":
		return c.choose(f, call, args, s)
	case callee == c.root.fn:
		c.recurse(f, call, args, s)
	case callee != nil && c.follows(f, call, callee):
		return c.inline(f, call, callee, args, s)
	default:
		c.escape(f, call, s)
	}
	return s
}

func (c *checker) choose(f *frame, call *ssa.Call, args []form, s state) state {
	if !isInt(call.Type()) {
		return s
	}
	result, sign := term{subject{f, call, 0}, c.value(f, call)}, int64(1)
	if flow.Builtin(call) == "max" {
		sign = -1
	}
	for _, arg := range args {
		c.weaken(s, []term{{result.subject, arg}})
	}
	for _, arg := range args {
		s = s.given(form{}.plus(sign, arg.minus(result.value)))
	}
	return c.assume(s, []term{result})
}

func (c *checker) recurse(f *frame, call *ssa.Call, args []form, s state) {
	allowed := c.proves(s, c.guess.requires(args)...)
	for i, arg := range call.Call.Args {
		v, ok := f.views[arg]
		switch {
		case !ok:
		case !allowed || c.guess.Shapes[i] == Capacity || comesBack(c.fx, call, i):
			c.fail(v)
		default:
			lo, hi := c.guess.extent(i, args)
			c.touch(s, v, lo, hi)
		}
	}
}

func (c *checker) follows(f *frame, call *ssa.Call, callee *ssa.Function) bool {
	depth := 0
	for outer := f; outer != nil; outer, depth = outer.caller, depth+1 {
		if outer.fn == callee || depth == maxCallDepth {
			return false
		}
	}
	viewed := slices.ContainsFunc(call.Call.Args, func(arg ssa.Value) bool { return f.views[arg].offset != nil })
	return callee.Blocks != nil && callee.Recover == nil && callee.FreeVars == nil && !effects.InTable(callee) &&
		(viewed || isInt(call.Type()) && len(callee.Blocks) <= smallFunction)
}

func (c *checker) inline(f *frame, call *ssa.Call, callee *ssa.Function, args []form, s state) state {
	if f.callees == nil {
		f.callees = map[*ssa.Call]*frame{}
	}
	if f.callees[call] == nil {
		f.callees[call] = &frame{fn: callee, caller: f}
	}
	g := f.callees[call]
	g.reset()
	for i, param := range callee.Params {
		g.values[param] = args[i]
		if v, ok := f.views[call.Call.Args[i]]; ok {
			if g.views[param] = v; comesBack(c.fx, call, i) {
				c.fail(v)
			}
		}
	}
	integers := func(values []form) (list []term) {
		for i, value := range values {
			if isInt(callee.Signature.Results().At(i).Type()) {
				list = append(list, term{subject{f, call, i}, value})
			}
		}
		return list
	}
	// The callee's parameters are what its results are most likely to be bounded by.
	bounds := s
	for i, param := range callee.Params {
		if isInt(param.Type()) {
			bounds = bounds.naming(term{subject{g, param, 0}, args[i]})
		}
	}
	g.returns = func(at state, results []form) { c.weaken(state{at.facts, bounds.terms}, integers(results)) }
	c.enter(g, s)

	results := make([]form, callee.Signature.Results().Len())
	for i := range results {
		results[i] = c.fresh()
	}
	if f.results[call] = results; len(results) == 1 {
		f.values[call] = results[0]
	}
	return state{c.assume(bounds, integers(results)).facts, append(slices.Clip(s.terms), integers(results)...)}
}
