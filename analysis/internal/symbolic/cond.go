package symbolic

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/detpar/detpar/analysis/internal/flow"
)

// A Cond compares a flag, that is, a variable that the code only reads, with a constant.
type Cond struct {
	Flag *Expr
	Test token.Token
	N    int64
}

// Not returns the opposite.
func (c Cond) Not() Cond { return Cond{c.Flag, flow.Negation[c.Test], c.N} }

func (c Cond) equal(d Cond) bool { return Same(c.Flag, d.Flag) && c.Test == d.Test && c.N == d.N }

// Among reports whether a list has the condition.
func (c Cond) Among(list []Cond) bool { return slices.ContainsFunc(list, c.equal) }

// never reports whether the flag is a constant for which the condition is false.
func (c Cond) never() bool {
	n, constant := c.Flag.Constant()
	holds := map[token.Token]bool{
		token.LSS: n < c.N, token.LEQ: n <= c.N, token.GTR: n > c.N, token.GEQ: n >= c.N, token.EQL: n == c.N, token.NEQ: n != c.N,
	}
	return constant && !holds[c.Test]
}

// Conds returns a callee's conditions in the caller's terms, less those that no guard
// could test. It reports false if they cannot all hold.
func (b Binding) Conds(list []Cond) (out []Cond, possible bool) {
	for _, c := range list {
		if c.Flag = b.Bind(c.Flag); c.never() {
			return nil, false
		} else if c.Usable() {
			out = append(out, c)
		}
	}
	return out, true
}

// Usable reports whether a guard could test the condition once for all iterations.
func (c Cond) Usable() bool { return c.Flag.Leaf() && c.Flag.Fixed() }

// maxConds bounds a block's conditions, since each case of a switch adds one to all later
// cases. The nearest and the farthest are kept.
const maxConds = 32

// Conds returns conditions that hold whenever a block runs, the innermost first.
func (f *Frame) Conds(b *ssa.BasicBlock) []Cond {
	list, ok := f.conds[b]
	if ok || b.Idom() == nil || f.Site != nil && b == f.Site.Header {
		return list
	}
	list = f.Conds(b.Idom())
	if branch, ok := b.Idom().Instrs[len(b.Idom().Instrs)-1].(*ssa.If); ok && len(b.Preds) == 1 {
		if c := f.cond(branch.Cond, b.Idom()); c.Usable() && (f.Site != nil || !f.isMainPart(b)) {
			if b != b.Idom().Succs[0] {
				c = c.Not()
			}
			if list = append([]Cond{c}, list...); len(list) > maxConds {
				list = slices.Delete(list, maxConds/2, maxConds/2+1)
			}
		}
	}
	f.conds[b] = list
	return list
}

func (f *Frame) cond(v ssa.Value, b *ssa.BasicBlock) Cond {
	test, ok := v.(*ssa.BinOp)
	if !ok || !f.inside(v) {
		return Cond{f.Value(v, b), token.NEQ, 0}
	}
	c, ok := test.Y.(*ssa.Const)
	if !ok {
		return Cond{}
	}
	flag := f.Value(test.X, b)
	if kind, basic := flow.Core(test.X.Type()).(*types.Basic); basic && kind.Info()&types.IsBoolean == 0 {
		flag = f.closed(f.ordered(test.X, b), b)
	} else if !basic && !c.IsNil() {
		return Cond{}
	}
	n, constant := f.constant(c).Constant()
	if !constant || flow.Negation[test.Op] == token.ILLEGAL {
		return Cond{}
	}
	return Cond{flag, test.Op, n}
}

// isMainPart reports whether a branch leads to the bulk of a function, as the one past
// a test for a trivial case does. Without it there would be nothing to share.
func (f *Frame) isMainPart(branch *ssa.BasicBlock) bool {
	fn := branch.Parent()
	if f.bulks == nil {
		f.bulks = make([]bulk, len(fn.Blocks))
		for _, b := range fn.DomPostorder() {
			f.addBulk(b)
		}
	}
	behind := f.bulks[branch.Index]
	// One that only traces or logs has no loop behind its test, and little else in it.
	return behind.weight > f.weight-behind.weight && (behind.loops || len(f.Nest.Loops) == 0 && fn.Signature.Results().Len() > 0)
}

// A bulk is the code that a block dominates.
type bulk struct {
	weight float64
	loops  bool
}

func (f *Frame) addBulk(b *ssa.BasicBlock) {
	own := bulk{weight: float64(len(b.Instrs))}
	for l := f.Nest.Innermost(b); l != nil; l = l.Parent {
		own = bulk{own.weight * 8, own.loops || l.Header == b}
	}
	f.weight += own.weight
	for _, child := range b.Dominees() {
		own = bulk{own.weight + f.bulks[child.Index].weight, own.loops || f.bulks[child.Index].loops}
	}
	f.bulks[b.Index] = own
}
