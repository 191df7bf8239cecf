package effects

import (
	"slices"
	"strings"
)

type rootKind uint8

const (
	rootInput   rootKind = iota // a parameter or captured variable; of a region, a value from outside
	rootGlobal                  // a package-level variable
	rootFresh                   // allocated by the code in question
	rootOutput                  // stdout, stderr and other open files
	rootUnknown                 // anything that unknown code can reach
)

// A Root is where an access path starts.
type Root struct {
	Kind  rootKind
	Index int    // of an input or an allocation
	Name  string // of a global, with its package's path
}

// A Loc is a set of memory cells. Each step of its path ends in a slash.
type Loc struct {
	Root Root
	Path string
}

// The steps that are not field names.
const (
	stepDeref = "*/"
	stepElem  = "[]/"
	stepMap   = "{}/"
	stepDeep  = "~/" // the cell so far and all that it reaches; always last
)

// Longer paths are cut short with stepDeep, so that there are only so many.
const (
	maxDerefs = 4
	maxSteps  = 12
)

var unknown = Loc{Root{Kind: rootUnknown}, stepDeep}

// Fresh reports whether the code in question allocated the memory.
func (l Loc) Fresh() bool { return l.Root.Kind == rootFresh }

// Output reports whether l stands for open files and not for memory.
func (l Loc) Output() bool { return l.Root.Kind == rootOutput }

// Array returns the whole of the outermost array or slice that holds l.
func (l Loc) Array() Loc {
	object := strings.LastIndex(l.Path, stepDeref) + 1
	if i := strings.Index(l.Path[object:], stepElem); i >= 0 {
		l.Path = l.Path[:object+i]
	}
	return l
}

// Overlaps reports whether two locations have a cell in common by name.
func (l Loc) Overlaps(m Loc) bool { return l.Root == m.Root && overlap(l.Path, m.Path) }

// Guessed reports whether a location stands for all that unknown code might read.
func (l Loc) Guessed() bool { return l.Root.Kind == rootUnknown }

// Deep reports whether a location takes in all that some cell leads to.
func (l Loc) Deep() bool { return strings.HasSuffix(l.Path, stepDeep) }

// indirect reports whether a pointer from outside leads to l, so that l may have
// other names.
func (l Loc) indirect() bool { return !l.Fresh() && (l.Deep() || strings.Contains(l.Path, stepDeref)) }

func steps(path string) []string {
	list := strings.SplitAfter(path, "/")
	return list[:len(list)-1]
}

func (l Loc) extend(path string) Loc {
	for step := range strings.SplitAfterSeq(path, "/") {
		if step == "" || l.Deep() {
			break
		}
		if strings.Count(l.Path, "/") >= maxSteps || step == stepDeref && strings.Count(l.Path, stepDeref) >= maxDerefs {
			step = stepDeep
		}
		l.Path += step
	}
	return l
}

// widened gives up on everything after the first dereference.
func (l Loc) widened() Loc {
	if l.Output() {
		return l
	}
	if before, _, ok := strings.Cut(l.Path, stepDeref); ok && l.Root.Kind == rootInput {
		return Loc{l.Root, before + stepDeref + stepDeep}
	}
	return Loc{l.Root, stepDeep}
}

// covers reports whether every cell of m is a cell of l.
func (l Loc) covers(m Loc) bool {
	return l.Root == m.Root && (l.Path == m.Path || l.Deep() && strings.HasPrefix(m.Path, strings.TrimSuffix(l.Path, stepDeep)))
}

// Holds reports whether m is l or a part of it, with no pointer between them.
func (l Loc) Holds(m Loc) bool {
	return l.Root == m.Root && !l.Deep() && !m.Deep() && encloses(l.Path, m.Path)
}

// overlap reports whether two paths from one root name a cell in common.
func overlap(p, q string) bool { return encloses(p, q) || encloses(q, p) }

func encloses(outer, inner string) bool {
	outer, deep := strings.CutSuffix(outer, stepDeep)
	rest, ok := strings.CutPrefix(inner, outer)
	return ok && (deep || !strings.Contains(rest, stepDeref))
}

// A Ref says that the pointer at path At within a value may point to To. If At
// names a whole struct or array, that goes for every pointer in it.
type Ref struct {
	At string
	To Loc
}

type refs []Ref

func pointerTo(root Root) refs { return refs{{To: Loc{Root: root}}} }

// maxRefs is the size past which a set's new members are widened.
const maxRefs = 24

func (s *refs) add(r Ref) bool {
	if s.has(r) {
		return false
	}
	if len(*s) >= maxRefs {
		if r.To = r.To.widened(); s.has(r) {
			return false
		}
	}
	*s = append(*s, r)
	return true
}

// has is the analysis's hottest loop, so it tests the cheapest difference first.
func (s refs) has(r Ref) bool {
	for i := range s {
		if old := &s[i]; old.To.Root.Index == r.To.Root.Index && strings.HasPrefix(r.At, old.At) && old.To.covers(r.To) {
			return true
		}
	}
	return false
}

func (s *refs) addAll(more refs) {
	for _, r := range more {
		s.add(r)
	}
}

// part returns the pointers of the field or element at path.
func (s refs) part(path string) (out refs) {
	for _, r := range s {
		if rest, ok := strings.CutPrefix(r.At, path); ok {
			out.add(Ref{rest, r.To})
		} else if strings.HasPrefix(path, r.At) {
			out.add(Ref{"", r.To})
		}
	}
	return out
}

// within returns the pointers of a value that holds this one at path.
func (s refs) within(path string) (out refs) {
	for _, r := range s {
		out = append(out, Ref{path + r.At, r.To})
	}
	return out
}

// flat forgets where in the value each pointer is.
func (s refs) flat() refs { return s.offset("") }

// offset returns pointers to the field or element at path of each target.
func (s refs) offset(path string) (out refs) {
	for _, r := range s {
		out.add(Ref{"", r.To.extend(path)})
	}
	return out
}

func (s refs) locs() (list []Loc) {
	for _, r := range s {
		list = append(list, r.To)
	}
	return list
}

// meets reports whether a target has a cell in common with one of the objects.
func (s refs) meets(objects []Loc) bool {
	return slices.ContainsFunc(s, func(r Ref) bool { return slices.ContainsFunc(objects, r.To.Overlaps) })
}
