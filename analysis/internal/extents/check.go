package extents

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
)

// Past these, a guess fails.
const (
	maxQueries      = 6000
	maxCallDepth    = 4
	maxInstructions = 1500 // of a function, with its debug references
)

// A checker tries one guess.
type checker struct {
	fx    *effects.Package
	guess *Proof
	root  *frame

	atoms   atom
	queries int
	slack   map[comparison]int64
	broken  map[balance]bool
	changed bool // a comparison has been weakened, so this round counts for nothing
	failed  map[int]bool
}

// A frame is one function, as called from one place.
type frame struct {
	fn      *ssa.Function
	caller  *frame
	callees map[*ssa.Call]*frame

	// These are for the current round.
	values  map[ssa.Value]form // of a slice, its length
	views   map[ssa.Value]view
	results map[ssa.Value][]form // of calls
	terms   map[*ssa.BasicBlock][]term
	returns func(s state, results []form)
}

// A view is a slice of one of the root's parameters.
type view struct {
	param  int
	offset form
}

// A state is what is known at a point.
type state struct {
	facts []form
	terms []term
}

func (s state) given(facts ...form) state {
	s.facts = append(slices.Clip(s.facts), facts...)
	return s
}

// naming adds a term, unless another has its value.
func (s state) naming(t term) state {
	if !slices.ContainsFunc(s.terms, func(old term) bool { return len(old.value.minus(t.value)) == 0 }) {
		s.terms = append(slices.Clip(s.terms), t)
	}
	return s
}

// check returns the parameters whose shapes it cannot show.
func check(fx *effects.Package, fn *ssa.Function, guess *Proof) map[int]bool {
	c := &checker{fx: fx, guess: guess, root: &frame{fn: fn}, slack: map[comparison]int64{}, broken: map[balance]bool{}, failed: map[int]bool{}}
	// What fails with the stronger facts of an early round fails later too.
	for c.changed = true; c.changed && len(c.failed) == 0; {
		c.changed, c.atoms = false, firstAtom
		f, s := c.root, state{facts: []form{{limit: 1, one: -1 << 16}}, terms: []term{{value: number(0)}}}
		f.reset()
		var args []form
		for i, param := range fn.Params {
			if args = append(args, c.value(f, param)); flow.IsSlice(param.Type()) {
				f.views[param], s = view{i, number(0)}, s.given(args[i])
			}
		}
		c.enter(f, s.given(guess.requires(args)...))
	}
	return c.failed
}

// requires returns what the guess needs of a call's arguments.
func (p *Proof) requires(args []form) (facts []form) {
	most := form{limit: 1, one: -1}
	for _, i := range p.params() {
		facts = append(facts, most.minus(args[i]))
	}
	for _, pair := range p.Longer {
		facts = append(facts, args[pair[0]].minus(args[pair[1]]))
	}
	if p.Ranged {
		// Lo has one more to spare, for the call after the last element.
		facts = append(facts, args[p.Lo], most.add(1).minus(args[p.Lo]), args[p.Hi].add(1), most.minus(args[p.Hi]))
	}
	return facts
}

// extent returns the indices of a parameter that the guess allows.
func (p *Proof) extent(param int, args []form) (lo, hi form) {
	if p.Shapes[param] == Length {
		return number(0), args[param]
	} else if p.Inclusive {
		return args[p.Lo], args[p.Hi].add(1)
	}
	return args[p.Lo], args[p.Hi]
}

func (f *frame) reset() {
	f.values, f.views, f.results, f.terms = map[ssa.Value]form{}, map[ssa.Value]view{}, map[ssa.Value][]form{}, map[*ssa.BasicBlock][]term{}
}

func (c *checker) proves(s state, goals ...form) bool {
	return !slices.ContainsFunc(goals, func(goal form) bool {
		c.queries++
		return c.queries > maxQueries || !implies(s.facts, goal)
	})
}

func (c *checker) fail(v view) {
	if c.guess.Shapes[v.param] != Capacity {
		c.failed[v.param] = true
	}
}

// touch checks an access to the elements of a view from lo up to hi.
func (c *checker) touch(s state, v view, lo, hi form) {
	if c.guess.Shapes[v.param] == Capacity {
		return
	}
	from, to := c.guess.extent(v.param, c.values(c.root, paramsOf(c.root.fn)))
	if !c.proves(s.given(hi.minus(lo).add(-1)), v.offset.plus(1, lo).minus(from), to.minus(v.offset).minus(hi)) {
		c.fail(v)
	}
}

func paramsOf(fn *ssa.Function) (list []ssa.Value) {
	for _, param := range fn.Params {
		list = append(list, param)
	}
	return list
}

func (c *checker) enter(f *frame, s state) {
	if len(flow.Instructions(f.fn.Blocks)) > maxInstructions || f.fn.Recover != nil {
		c.queries = maxQueries
		for _, v := range f.views {
			c.fail(v)
		}
		return
	}
	for _, param := range f.fn.Params {
		if flow.IsSlice(param.Type()) || isInt(param.Type()) {
			s = s.naming(term{subject{f, param, 0}, c.value(f, param)})
		}
	}
	c.walk(f, f.fn.Blocks[0], s)
}

func (c *checker) walk(f *frame, b *ssa.BasicBlock, s state) {
	if len(b.Preds) == 1 {
		s = s.given(c.branch(f, b.Preds[0], b)...)
	}
	s = c.run(f, b, c.assumeSums(f, b, c.assume(s, c.phis(f, b, -1))))
	for _, child := range b.Dominees() {
		if len(c.failed) == 0 && !isLatch(child) {
			c.walk(f, child, s)
		}
	}
}

// run goes through a block, and checks the edges that leave it.
func (c *checker) run(f *frame, b *ssa.BasicBlock, s state) state {
	for _, instr := range b.Instrs {
		s = c.step(f, instr, s)
	}
	f.terms[b] = s.terms
	for _, next := range b.Succs {
		for i, pred := range next.Preds {
			if pred != b || len(next.Preds) == 1 {
				continue
			}
			taken := s.given(c.branch(f, b, next)...)
			if isLatch(next) {
				c.forget(f, next, i)
				c.run(f, next, taken)
				continue
			}
			c.weaken(state{taken.facts, f.terms[next.Idom()]}, c.phis(f, next, i))
			c.weakenSums(f, next, i, taken)
		}
	}
	return s
}

// isLatch reports whether a block only joins some paths on their way round a loop. It is run
// for each of them, since each may step other counters.
func isLatch(b *ssa.BasicBlock) bool {
	return len(b.Preds) > 1 && len(b.Succs) == 1 && b.Succs[0] != b && b.Succs[0].Dominates(b) && !slices.ContainsFunc(b.Preds, b.Dominates)
}

// forget prepares to run a latch from one of its edges.
func (c *checker) forget(f *frame, latch *ssa.BasicBlock, edge int) {
	for _, instr := range latch.Instrs {
		if phi, ok := instr.(*ssa.Phi); ok {
			f.values[phi] = c.value(f, phi.Edges[edge])
		} else if v, ok := instr.(ssa.Value); ok {
			delete(f.values, v)
		}
	}
}

func (c *checker) step(f *frame, instr ssa.Instruction, s state) state {
	switch in := instr.(type) {
	case *ssa.DebugRef:
	case *ssa.BinOp:
		return c.operate(f, in, s)
	case *ssa.IndexAddr:
		if !flow.IsSlice(in.X.Type()) {
			break
		}
		i := c.value(f, in.Index)
		s = s.given(i, c.value(f, in.X).minus(i).add(-1))
		if v, ok := f.views[in.X]; ok {
			c.touch(s, v, i, i.add(1))
		}
	case *ssa.Slice:
		return c.cut(f, in, s)
	case *ssa.MakeSlice:
		return c.made(f, in, c.value(f, in.Len), s)
	case *ssa.Extract:
		if results := f.results[in.Tuple]; results != nil {
			f.values[in] = results[in.Index]
		}
	case *ssa.Return:
		if f.returns != nil {
			f.returns(s, c.values(f, in.Results))
		}
	case *ssa.Call:
		return c.call(f, in, s)
	case *ssa.Phi: // its edges are checked where they leave from
	case *ssa.If, *ssa.Jump:
		c.leave(f, in.Block(), s)
	default:
		if in, ok := instr.(*ssa.Convert); ok {
			c.convert(f, in, s)
		}
		c.escape(f, instr, s)
	}
	return s
}

func (c *checker) leave(f *frame, b *ssa.BasicBlock, s state) {
	for _, next := range b.Succs {
		for _, instr := range next.Instrs {
			if phi, ok := instr.(*ssa.Phi); ok {
				c.escapeOne(f, phi, phi.Edges[slices.Index(next.Preds, b)], s)
			}
		}
	}
}

// escape checks the views that an instruction uses in ways that are not followed.
func (c *checker) escape(f *frame, instr ssa.Instruction, s state) {
	for _, operand := range instr.Operands(nil) {
		c.escapeOne(f, instr, *operand, s)
	}
}

func (c *checker) escapeOne(f *frame, user ssa.Instruction, x ssa.Value, s state) {
	v, ok := f.views[x]
	if !ok {
		return
	}
	if c.touch(s, v, number(0), c.value(f, x)); !(container{c.fx, map[ssa.Value]bool{}}).allows(user, x) {
		c.fail(v)
	}
}

// made notes the length of a new slice, which loops are likely to run up to.
func (c *checker) made(f *frame, v ssa.Value, length form, s state) state {
	f.values[v] = length
	return s.naming(term{subject{f, v, 0}, length}).given(length)
}

func (c *checker) cut(f *frame, in *ssa.Slice, s state) state {
	if !flow.IsSlice(in.X.Type()) {
		return s
	}
	lo, hi := number(0), c.value(f, in.X)
	if in.Low != nil {
		lo = c.value(f, in.Low)
	}
	if in.High != nil {
		hi = c.value(f, in.High)
	}
	if v, ok := f.views[in.X]; ok {
		f.views[in] = view{v.param, v.offset.plus(1, lo)}
	}
	f.values[in] = hi.minus(lo)
	return s.given(lo, f.values[in])
}
