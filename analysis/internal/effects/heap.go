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
	steps   int // pointers stored and loaded, and accesses made through them

	// Callees ask the same questions many times. Answers hold until their root changes, or
	// outside memory does.
	cells   map[Root]map[string]*answer
	version int

	outside []Root // the roots that are not fresh

	pooled map[Root]bool // see crowdedOut
	pools  bool          // more may be added

	// disturbed is set by news that could matter to the code that made the first settled allocations.
	settled   int
	disturbed bool
}

// change notes news about a root, or with the unknown one about any.
func (h *heap) change(root Root) {
	h.changed, h.disturbed = true, h.disturbed || root.Kind != rootFresh || root.Index < h.settled
	if h.version++; root.Kind == rootFresh {
		delete(h.cells, root)
	} else if len(h.cells) > 0 {
		h.cells = map[Root]map[string]*answer{} // clearing would cost its greatest size each time
	}
}

func newHeap() *heap {
	return &heap{stored: map[Root]*refs{}, escaped: map[Root]bool{}, cells: map[Root]map[string]*answer{}, pooled: map[Root]bool{}}
}

func (h *heap) store(addr, value refs) {
	if len(value) == 0 {
		return
	}
	h.steps += len(addr) * len(value)
	for _, a := range addr {
		root := a.To.Root
		if h.stored[root] == nil {
			h.stored[root], h.roots = new(refs), append(h.roots, root)
			if !a.To.Fresh() {
				h.outside = append(h.outside, root)
			}
		}
		stored, shared := h.stored[root], !a.To.Fresh() || h.escaped[root]
		for _, v := range value {
			r := Ref{a.To.extend(v.At).Path, v.To}
			if !stored.has(r) && !h.crowdedOut(*stored, r) && stored.add(r) {
				h.change(root)
			}
			if shared {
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
	h.change(l.Root)
	for _, r := range h.entries(l.Root) {
		h.escape(r.To)
	}
}

// leak hands a value to unknown code.
func (h *heap) leak(value refs) {
	if !h.opaque {
		h.opaque = true
		h.change(unknown.Root)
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
		targets := h.cell(a.To).targets
		h.steps += len(targets)
		out.addAll(targets)
	}
	return out
}

// An answer is what the pointers in a cell may point to.
type answer struct {
	targets refs
	deep    refs // each with all that it reaches; made on demand
}

func (h *heap) cell(at Loc) *answer {
	if known := h.cells[at.Root][at.Path]; known != nil {
		return known
	}
	var out refs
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
	if h.cells[at.Root] == nil {
		h.cells[at.Root] = map[string]*answer{}
	}
	h.cells[at.Root][at.Path] = &answer{targets: out}
	return h.cells[at.Root][at.Path]
}

// storedByOtherNames returns what may have reached an escaped allocation's cell
// through an outside pointer to it.
func (h *heap) storedByOtherNames(at Loc) (out refs) {
	if h.opaque {
		return refs{{To: unknown}}
	}
	for _, root := range h.outside {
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
		next := h.cell(out[i].To)
		if next.deep == nil {
			next.deep = next.targets.offset(stepDeep)
		}
		h.steps += len(next.deep)
		out.addAll(next.deep)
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
