package effects

import "strings"

// A heap records the pointers that the code in question stores. What outside
// memory held beforehand is named by extending its path.
type heap struct {
	roots   []Root // in the order first stored to, for repeatable results
	stored  map[Root]*refs
	escaped map[Root]bool // allocations that outside memory leads to
	opaque  bool          // unknown code has run
	changed bool

	// Callees ask the same questions many times. Answers hold until the next change.
	cells   map[Loc]refs
	version int
}

func (h *heap) change() {
	h.changed = true
	h.version++
	clear(h.cells)
}

func newHeap() *heap {
	return &heap{stored: map[Root]*refs{}, escaped: map[Root]bool{}, cells: map[Loc]refs{}}
}

func (h *heap) store(addr, value refs) {
	for _, a := range addr {
		for _, v := range value {
			at := a.To.extend(v.At)
			if h.stored[at.Root] == nil {
				h.stored[at.Root] = new(refs)
				h.roots = append(h.roots, at.Root)
			}
			if h.stored[at.Root].add(Ref{at.Path, v.To}) {
				h.change()
			}
			if !at.Fresh() || h.escaped[at.Root] {
				h.escape(v.To)
			}
		}
	}
}

func (h *heap) escape(l Loc) {
	if !l.Fresh() || h.escaped[l.Root] {
		return
	}
	h.escaped[l.Root] = true
	h.change()
	for _, r := range h.entries(l.Root) {
		h.escape(r.To)
	}
}

// leak hands a value to unknown code.
func (h *heap) leak(value refs) {
	if !h.opaque {
		h.opaque = true
		h.change()
	}
	for _, r := range value {
		h.escape(r.To)
	}
}

func (h *heap) entries(r Root) refs {
	if s := h.stored[r]; s != nil {
		return *s
	}
	return nil
}

// deref returns what the pointers in the cells at addr may point to.
func (h *heap) deref(addr refs) (out refs) {
	for _, a := range addr {
		out.addAll(h.cell(a.To))
	}
	return out
}

func (h *heap) cell(at Loc) refs {
	out, known := h.cells[at]
	if known {
		return out
	}
	for _, e := range h.entries(at.Root) {
		if overlap(e.At, at.Path) {
			out.add(Ref{To: e.To})
		}
	}
	if !at.Fresh() {
		out.add(Ref{To: at.extend(stepDeref)})
	} else if h.escaped[at.Root] {
		out.addAll(h.storedByOtherNames(at))
	}
	h.cells[at] = out
	return out
}

// storedByOtherNames returns what may have reached an escaped allocation's cell
// through an outside pointer to it.
func (h *heap) storedByOtherNames(at Loc) (out refs) {
	if h.opaque {
		return refs{{To: unknown}}
	}
	for _, root := range h.roots {
		for _, e := range h.entries(root) {
			other := Loc{root, e.At}
			if slot := slotOf(other); other.indirect() && (slot == "" || slotOf(at) == "" || strings.Contains(at.Path, slot)) {
				out.add(Ref{To: e.To})
			}
		}
	}
	return out
}

// reachable returns everything that the targets of from lead to, and themselves.
func (h *heap) reachable(from refs) refs {
	out := from.offset(stepDeep)
	for i := 0; i < len(out); i++ {
		out.addAll(h.deref(out[i : i+1]).offset(stepDeep))
	}
	return out
}

// linked is reachable without what is stored under other names.
func (h *heap) linked(from Loc) refs {
	out := refs{{To: from.extend(stepDeep)}}
	for i := 0; i < len(out); i++ {
		for _, e := range h.entries(out[i].To.Root) {
			if overlap(e.At, out[i].To.Path) {
				out.add(Ref{To: e.To.extend(stepDeep)})
			}
		}
	}
	return out
}

// follow returns the locations that a path leads to from the targets of from.
func (h *heap) follow(from refs, path string) refs {
	for _, step := range steps(path) {
		switch step {
		case stepDeref:
			from = h.deref(from)
		case stepDeep:
			from = h.reachable(from)
		default:
			from = from.offset(step)
		}
	}
	return from
}

// followValue is follow for a path that starts within a value, not in memory.
func (h *heap) followValue(value refs, path string) refs {
	before, after, ok := strings.Cut(path, stepDeref)
	if !ok {
		return h.reachable(value.flat())
	}
	return h.follow(value.part(before).flat(), after)
}
