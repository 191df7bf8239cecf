package guard

import "github.com/detpar/detpar/analysis/internal/symbolic"

// A Comparer is compare for many places. An unrolled loop has p[8*i], p[8*i+1] and so on, and
// the verdict on two of those depends only on how far apart they are.
type Comparer struct {
	shapes   map[string]int32
	verdicts map[comparison]Verdict
}

// A Place is an address, as a shape and the constant in its last index.
type Place struct {
	addr   *symbolic.Expr
	shape  int32
	depth  int // of that index, among the steps to the address
	offset int64
}

type comparison struct {
	a, b int32
	gap  int64
	from int64 // the first offset, unless both are in one index
}

// NewComparer returns one that knows no places.
func NewComparer() *Comparer { return &Comparer{map[string]int32{}, map[comparison]Verdict{}} }

// Places prepares addresses for comparing.
func (c *Comparer) Places(addrs []*symbolic.Expr) (list []Place) {
	for _, addr := range addrs {
		p, shape, e := Place{addr: addr}, "", addr
		for ; e.Op == symbolic.Field; e = e.Args[0] {
			shape += e.Name + "/"
		}
		if shape += " "; e.Op == symbolic.Elem {
			var rest *symbolic.Expr
			rest, p.offset = e.Args[1].Offset()
			p.depth = len(spine(e))
			shape, e = shape+rest.Key+" ", e.Args[0]
		}
		if shape += e.Key; c.shapes[shape] == 0 {
			c.shapes[shape] = int32(len(c.shapes) + 1)
		}
		p.shape = c.shapes[shape]
		list = append(list, p)
	}
	return list
}

// Compare returns the worst verdict on a place of each list.
func (c *Comparer) Compare(first, second []Place) Verdict {
	worst := Apart
	for _, a := range first {
		for _, b := range second {
			key := comparison{a: a.shape, b: b.shape, gap: a.offset - b.offset}
			if a.depth != b.depth {
				key.from = a.offset
			}
			v, known := c.verdicts[key]
			if !known {
				v = compare(a.addr, b.addr)
				c.verdicts[key] = v
			}
			if v == Shared {
				return v
			}
			if v == Unsure {
				worst = v
			}
		}
	}
	return worst
}
