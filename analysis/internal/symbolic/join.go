package symbolic

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// maxHull is how far apart the constants of a loose join may be.
const maxHull = 16

// Join returns, for each address, one that stands for it and for its neighbours in the
// list: p[i], p[i+1] and p[i+2] all become p[i+t], with t below 3. The result takes in
// nothing else, unless loose is set and the addresses lie behind different pointers.
func Join(list []*Expr, loose bool) []*Expr {
	shapes, offsets := make([]string, len(list)), make([][]int64, len(list))
	for i, e := range list {
		shapes[i] = e.anonymous().respine(func(elem *Expr) *Expr {
			_, n := elem.Args[1].Offset()
			offsets[i] = append(offsets[i], n)
			return Const(-n)
		}).key()
		e.respine(func(elem *Expr) *Expr { // one cruder index has to serve for all
			if shapes[i] += ";"; !Same(elem.Args[1], elem.Args[2]) {
				shapes[i] += elem.Args[2].anonymous().key()
			}
			return Const(0)
		})
	}
	groups := map[string]*neighbours{}
	for i, shape := range shapes {
		if groups[shape] == nil {
			groups[shape] = &neighbours{first: i}
		}
		groups[shape].offsets = append(groups[shape].offsets, offsets[i])
	}
	out := slices.Clone(list)
	for i, e := range list {
		if strings.HasPrefix(shapes[i], ";") || len(offsets[i]) == 0 {
			continue
		}
		near := groups[shapes[i]]
		first := near.first
		lo, hi := near.run(offsets[i])
		if loose && e.indirect() {
			lo, hi = near.hull(offsets[i])
		}
		level := 0
		joined := list[first].respine(func(*Expr) *Expr {
			by := Const(lo[level] - offsets[first][level])
			if n := hi[level] - lo[level] + 1; n > 1 {
				by = by.Plus(node(Below, fmt.Sprint("near", level), Const(n)))
			}
			level++
			return by
		})
		if joined != nil {
			out[i] = joined
		}
	}
	return out
}

// neighbours is the offsets of the addresses of one shape.
type neighbours struct {
	first   int // in the list
	offsets [][]int64
	starts  []int // once they are sorted, where each run begins
}

// run widens the last of an address's offsets for as long as it has a neighbour.
func (n *neighbours) run(own []int64) (lo, hi []int64) {
	last := len(own) - 1
	if n.starts == nil {
		slices.SortFunc(n.offsets, slices.Compare)
		for i, o := range n.offsets {
			if i == 0 || !slices.Equal(o[:last], n.offsets[i-1][:last]) || o[last] > n.offsets[i-1][last]+1 {
				n.starts = append(n.starts, i)
			}
		}
		n.starts = append(n.starts, len(n.offsets))
	}
	at, _ := slices.BinarySearchFunc(n.offsets, own, slices.Compare)
	next, _ := slices.BinarySearch(n.starts, at+1)
	return n.offsets[n.starts[next-1]], n.offsets[n.starts[next]-1]
}

func (n *neighbours) hull(own []int64) (lo, hi []int64) {
	lo, hi = slices.Clone(own), slices.Clone(own)
	for _, other := range n.offsets {
		for level, at := range other {
			if lo[level], hi[level] = min(lo[level], at), max(hi[level], at); hi[level]-lo[level] > maxHull {
				return n.run(own)
			}
		}
	}
	return lo, hi
}

func (e *Expr) key() string {
	if e == nil {
		return ""
	}
	return e.Key
}

// indirect reports whether an address lies behind a pointer that is not always the same.
func (e *Expr) indirect() bool {
	for ; e.Op != Input && e.Op != Global && len(e.Args) > 0; e = e.Args[0] {
		if e.Op == Load && !e.Fixed() {
			return true
		}
	}
	return false
}

// anonymous is the same for addresses that differ only in the names of their variables.
func (e *Expr) anonymous() *Expr {
	names := map[string]int{}
	var rename func(*Expr) (*Expr, bool)
	rename = func(part *Expr) (*Expr, bool) {
		if part.Op == Elem {
			return part.Args[0].Replace(rename).At(part.Args[1].Replace(rename)), true
		}
		if part.Op != Counter && part.Op != Below && part.Op != Either {
			return nil, false
		}
		if names[part.Key] == 0 {
			names[part.Key] = len(names) + 1
		}
		out := Expr{Op: part.Op, Name: fmt.Sprint(names[part.Key]), N: part.N}
		for _, arg := range part.Args {
			out.Args = append(out.Args, arg.Replace(rename))
		}
		return build(out), true
	}
	return e.Replace(rename)
}

// respine moves the index of each element on the way to an address, the outermost
// array first, by what shift returns. A cruder index stays as it is.
func (e *Expr) respine(shift func(elem *Expr) *Expr) *Expr {
	if e == nil || e.Op != Load && e.Op != Field && e.Op != Elem && e.Op != Unbox {
		return e
	}
	base := e.Args[0].respine(shift)
	if e.Op != Elem {
		return node(e.Op, e.Name, base)
	}
	index, cruder := e.Args[1].Plus(shift(e)), e.Args[2]
	if Same(cruder, e.Args[1]) {
		cruder = index
	}
	return node(Elem, "", base, index, cruder)
}

// Distinct returns the list without repeats, given that names of variables do not matter.
func Distinct(list []*Expr) (out []*Expr) {
	seen := map[string]bool{}
	for _, e := range list {
		key := e.Identity()
		e.respine(func(elem *Expr) *Expr {
			key += ";" + elem.Args[2].Identity()
			return Const(0)
		})
		if !seen[key] {
			seen[key], out = true, append(out, e)
		}
	}
	return out
}

// Identity is the same for expressions that take the same values.
func (e *Expr) Identity() string { return cmp.Or(e.anonymous(), e).key() }
