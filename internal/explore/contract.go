package explore

import (
	"slices"
	"strings"
)

const maxLinks = 8

// A contract is what callers may rely on, knowing only which calls have begun and
// returned. Links are numbered in the order that their Extend calls began.
type contract struct {
	links, waits uint8
	owed         [maxLinks]uint8 // signals that have not begun
	free         [maxLinks]uint8 // holders that are in no call on the link

	// orders holds, end to end, the orders of the chain that fit all seen so far.
	// There are several when Extend calls have raced: either may have won, but all
	// waiters must agree.
	orders string
}

func newContract() contract {
	c := contract{links: 1, orders: "\x00"}
	c.owed[0], c.free[0] = 1, 1
	return c
}

// extend adds a link before link, or before any of its racing neighbours there.
func (c *contract) extend(link uint8, racing func(uint8) bool) (added uint8) {
	var orders []string
	for order := range slices.Chunk([]byte(c.orders), int(c.links)) {
		for at := slices.Index(order, link); ; at-- {
			orders = append(orders, string(slices.Insert(slices.Clone(order), at, c.links)))
			if at == 0 || !racing(order[at-1]) {
				break
			}
		}
	}
	slices.Sort(orders)
	c.orders = strings.Join(orders, "")
	c.owed[c.links] = 1
	c.links++
	return c.links - 1
}

// observe keeps the orders in which link is ready, or those in which it is not,
// and reports whether any are left.
func (c *contract) observe(link uint8, ready bool) bool {
	kept := ""
	for rest := c.orders; rest != ""; rest = rest[c.links:] {
		if order := rest[:c.links]; c.readyIn(order, link) == ready {
			kept += order
		}
	}
	c.orders = kept
	return kept != ""
}

func (c *contract) readyIn(order string, link uint8) bool {
	for i := 0; c.owed[order[i]] == 0; i++ {
		if order[i] == link {
			return true
		}
	}
	return false
}

func (c *contract) encode(buf []byte) []byte {
	buf = append(buf, c.links, c.waits, uint8(len(c.orders)/int(c.links)))
	buf = append(buf, c.owed[:c.links]...)
	buf = append(buf, c.free[:c.links]...)
	return append(buf, c.orders...)
}

func (c *contract) decode(buf []byte) (rest []byte) {
	*c = contract{links: buf[0], waits: buf[1]}
	n := int(c.links)
	size, buf := n*int(buf[2]), buf[3:]
	copy(c.owed[:], buf[:n])
	copy(c.free[:], buf[n:2*n])
	c.orders = string(buf[2*n:][:size])
	return buf[2*n+size:]
}
