package symbolic

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
)

// An Op is a kind of expression.
type Op uint8

// The kinds, and what their parts mean.
const (
	Input  Op = iota // number N; Name is a path of fields within its value
	Global           // the address of the variable Name, with its package's path
	Load             // what is at the address Args[0]
	Unbox            // the address of the value in the interface Args[0], if of type Name

	Field  // the address of field Name of the struct at Args[0]
	Elem   // the address of element Args[1] of a slice or array; Args[2] is a cruder index
	Window // a slice of Args[0] with the offset, length and capacity Args[1:]

	Sum // of Terms
	Len
	Cap
	Fit    // Args[0], provided that the type Name holds it
	Binary // Args[0] Name Args[1], for an operator that is not +, - or *
	Min
	Max
	Trips // of a loop from Args[0], while Name Args[1], in steps of Args[2]

	// These take many values. Name tells one from another.
	Iteration // of the site
	Counter   // the iteration of an inner loop, with the operands of its Trips; N is the test
	Below     // from 0 up to Args[0]
	Either    // Args[0] or Args[1]
	Unknown   // an index about which nothing is known
	phi       // a loop's phi, until it has a closed form
)

// An Expr is a value. Booleans and nil count as 0 and 1. It is never changed.
type Expr struct {
	Op    Op
	Name  string
	N     int
	Args  []*Expr
	Terms []Term

	Key  string
	Size int // of the tree
}

// maxSize keeps an expression that reuses its parts from growing exponentially.
const maxSize = 600

func build(e Expr) *Expr {
	var key strings.Builder
	fmt.Fprintf(&key, "%c%s:%d(", 'a'+e.Op, e.Name, e.N)
	e.Size = 1
	for i, arg := range e.Args {
		if arg == nil {
			return nil
		}
		if e.Op != Elem || i < 2 {
			key.WriteString(arg.Key + ",")
		} else if arg.Equal(e.Args[1]) {
			continue
		}
		e.Size += arg.Size
	}
	for _, t := range e.Terms {
		fmt.Fprintf(&key, "%d*%s,", t.By, t.key())
		for _, f := range t.Factors {
			e.Size += f.Size
		}
	}
	if e.Size > maxSize {
		return nil
	}
	if e.Key = key.String() + ")"; len(e.Key) > 64 {
		e.Key = fmt.Sprintf("%c%.12x", 'a'+e.Op, sha256.Sum256([]byte(e.Key)))
	}
	return &e
}

func node(op Op, name string, args ...*Expr) *Expr {
	return build(Expr{Op: op, Name: name, Args: args})
}

// NewInput returns a whole input.
func NewInput(n int) *Expr { return build(Expr{Op: Input, N: n}) }

// NewGlobal returns the address of a package-level variable.
func NewGlobal(name string) *Expr { return node(Global, name) }

// NewIteration returns the number of the site's iteration.
func NewIteration() *Expr { return node(Iteration, "") }

// Load returns what is at an address.
func (e *Expr) Load() *Expr { return node(Load, "", e) }

// Unbox returns the address of the value of the named type in an interface.
func (e *Expr) Unbox(typ string) *Expr { return node(Unbox, typ, e) }

// Fields returns the address that a path such as "Rect/Min/" leads to from an address.
func (e *Expr) Fields(path string) *Expr {
	for _, name := range Steps(path) {
		e = node(Field, name, e)
	}
	return e
}

// Within returns a field of an input's value.
func (e *Expr) Within(path string) *Expr {
	if e == nil || e.Op != Input {
		return nil
	}
	return build(Expr{Op: Input, N: e.N, Name: e.Name + path})
}

// Boxed returns the interface whose value an address is in, or nil.
func (e *Expr) Boxed() *Expr {
	for e.Op == Field {
		e = e.Args[0]
	}
	if e.Op != Unbox {
		return nil
	}
	return e.Args[0]
}

// Steps returns the names in a path.
func Steps(path string) []string {
	return strings.FieldsFunc(path, func(r rune) bool { return r == '/' })
}

// Same reports whether two known expressions are equal.
func Same(a, b *Expr) bool { return a != nil && b != nil && a.Key == b.Key }

// Equal is Same as a method.
func (e *Expr) Equal(f *Expr) bool { return Same(e, f) }

// Leaf reports whether e is read from somewhere, and not computed.
func (e *Expr) Leaf() bool { return e != nil && (e.Op == Input || e.Op == Load) }

// Parts returns the operands of e, less the cruder index of an element.
func (e *Expr) Parts() []*Expr {
	if e.Op == Elem {
		return e.Args[:2]
	}
	parts := slices.Clip(e.Args)
	for _, t := range e.Terms {
		parts = append(parts, t.Factors...)
	}
	return parts
}

// Contains reports whether a test holds for e or any part of it.
func (e *Expr) Contains(is func(*Expr) bool) bool {
	return e != nil && (is(e) || slices.ContainsFunc(e.Parts(), func(part *Expr) bool { return part.Contains(is) }))
}

// Has reports whether e or any part of it is of one of the kinds.
func (e *Expr) Has(ops ...Op) bool {
	return e.Contains(func(part *Expr) bool { return slices.Contains(ops, part.Op) })
}

// Fixed reports whether e has one value throughout.
func (e *Expr) Fixed() bool {
	return e != nil && !e.Has(Iteration, Counter, Below, Either, Unknown, phi)
}

// rewrite rebuilds e from the bottom up. If with reports true, its result stands for
// a whole part; tag is added to the names that tell variables apart.
func (e *Expr) rewrite(tag string, with func(*Expr) (*Expr, bool)) *Expr {
	if e == nil {
		return nil
	}
	if out, ok := with(e); ok {
		return out
	}
	if e.Op == Sum {
		total := Const(0)
		for _, t := range e.Terms {
			product := Const(t.By)
			for _, f := range t.Factors {
				product = product.Times(f.rewrite(tag, with))
			}
			total = total.Plus(product)
		}
		return total
	}
	out := Expr{Op: e.Op, Name: e.Name, N: e.N}
	for _, arg := range e.Args {
		out.Args = append(out.Args, arg.rewrite(tag, with))
	}
	switch a := out.Args; e.Op {
	case Elem:
		return a[0].elem(a[1], a[2])
	case Window:
		return a[0].window(a[1], a[2], a[3])
	case Len:
		return a[0].Len()
	case Cap:
		return a[0].Cap()
	case Fit:
		return a[0].fit(e.Name)
	case Binary:
		return binary(e.Name, a[0], a[1])
	case Trips:
		return trips(a[0], e.Name, a[1], a[2])
	case Counter, Below, Either:
		out.Name = tag + e.Name
	}
	return build(out)
}

// Replace returns e with what the function gives for each part that it reports true for.
func (e *Expr) Replace(with func(*Expr) (*Expr, bool)) *Expr { return e.rewrite("", with) }
