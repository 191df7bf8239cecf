package summary

// maxHeight gives a room 2^48 links. Heights go 0, 1, 3, 7.
const maxHeight = 7

// A room is the unused flags of a link: a run in one word, and then those further
// up. Its links are all taken from the same end, the one where this run lies.
type room struct {
	word   *word
	lo, hi uint8 // the slots from lo to hi-1; never empty
	height uint8 // levels of words that each flag is to have below it
	outer  *room

	// Once a chain is long, one allocation serves a whole word's links.
	links *[width]Link
}

func (r *room) mask() uint64 { return (1<<(r.hi-r.lo) - 1) << r.lo }

// take makes a link of the room's first or last leaf, and returns the room that is
// left, or nil.
func (r *room) take(last bool) (*Link, *room) {
	for {
		slot := r.lo
		if last {
			r.hi--
			slot = r.hi
		} else {
			r.lo++
		}
		rest := r
		if r.lo == r.hi {
			rest = r.outer
		}
		if r.height == 0 {
			return r.link(slot), rest
		}
		r = &room{word: newWord(r.word, 1<<slot), hi: width, height: r.height - 1, outer: rest}
		if r.height == 0 {
			r.links = new([width]Link)
		}
	}
}

func (r *room) link(slot uint8) *Link {
	if r.links == nil {
		return &Link{word: r.word, slot: slot}
	}
	l := &r.links[slot]
	l.word, l.slot = r.word, slot
	return l
}
