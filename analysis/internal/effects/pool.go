package effects

// After a thousand appends a slice may be in any of a thousand arrays, and each use of it
// would cost that much. So allocations that find a set crowded become one, the pool. From then
// on their instructions yield the pool, and the fixed point carries that wherever they went.

// crowd is the most allocations that one pointer tells apart.
const crowd = 32

// pool stands for many allocations, and so no one instruction makes it.
var pool = Root{Kind: rootFresh, Index: -1}

// crowdedOut reports whether r is to be left out of a set, since the pool will stand for it.
func (h *heap) crowdedOut(set refs, r Ref) bool {
	if len(set) < crowd || !r.To.Fresh() || r.To.Root == pool {
		return false
	} else if h.pooled[r.To.Root] || !h.pools {
		return h.pooled[r.To.Root]
	}
	others := 0
	for _, old := range set {
		if old.At != r.At || !old.To.Fresh() || old.To.Root == pool {
			continue
		} else if old.To.Root == r.To.Root {
			return false
		}
		others++
	}
	if others >= crowd {
		h.pooled[r.To.Root] = true
		h.change(r.To.Root)
	}
	return others >= crowd
}
