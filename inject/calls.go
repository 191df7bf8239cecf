package inject

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/detpar/detpar/internal/plan"
)

// A callSite writes the code for a function whose calls are split.
type callSite struct {
	*plan.Calls
	g    *generator
	plan *plan.Site
	src  *source
	stem string
}

func (s *callSite) root() *plan.Linked { return s.Linked[0] }

func (s *callSite) twinName(name string) string { return s.g.prefix + callsInfix + s.stem + "_" + name }

func (g *generator) leafName(name string) string { return g.prefix + leafInfix + name }

// redirect sends the function's recursive calls to the leaves, so that only the outermost
// passes the hook.
func (s *callSite) redirect() {
	if s.Leaves != nil {
		s.src.calls.add(s.g.leafCalls(s.Leaves[0])...)
	}
}

func (g *generator) leafCalls(leaf plan.Leaf) (edits []edit) {
	for _, call := range leaf.Calls {
		edits = append(edits, rename(call.NameAt, call.Name, g.leafName(call.Name)))
	}
	return edits
}

// hook returns the insertion at the top of the function.
func (s *callSite) hook() edit {
	text, f := s.src.text, s.root().Func
	at := f.Body.Start + 1
	at += len(restOfLine.Find(text[at:]))
	at = len(text) - len(bytes.TrimLeft(text[at:], " \t\r\n"))

	call := namesIn(s.src.declaration(f)).fresh("detparCall")
	marker := fmt.Sprint(hookMarker, Format)
	if lineStart(text, at) <= f.Body.Start {
		marker += joinedMarker
	}
	lines := []string{
		fmt.Sprintf("if %sWorth%s(%s) { %s", s.g.prefix, s.stem, s.Size, marker),
		fmt.Sprintf("\tif %s := %sBegin%s(%s); %[1]s.Begun() {", call, s.g.prefix, s.stem, s.Size),
	}
	for _, line := range handOver(s.root(), forward(s.root().Forward, s.twinName(f.Name), call)) {
		lines = append(lines, "\t\t"+line)
	}
	indent, newline := layoutAt(text, at)
	return before(at, strings.Join(append(lines, "\t}", "}"), newline+indent+s.src.positions.directive(f.NameAt))+newline+indent)
}

// forward returns a call that passes on a function's own arguments, after any others.
func forward(f plan.Forward, name string, first ...string) string {
	if f.Receiver != "" {
		name = f.Receiver + "." + name
	}
	if f.TypeArgs != nil {
		name += "[" + strings.Join(f.TypeArgs, ", ") + "]"
	}
	return name + "(" + strings.Join(slices.Concat(first, f.Args), ", ") + ")"
}

// handOver returns the statements that end a function with a call.
func handOver(k *plan.Linked, call string) []string {
	if k.Func.Results.Empty() {
		return []string{call, "return"}
	}
	return []string{"return " + call}
}

func (s *callSite) write(w *writer) {
	where, slot := identify(s.plan, s.g.prefix, s.g.lines)
	rt, name := s.g.runtime.Name, s.g.prefix+"%s"+s.stem

	w.line("\n// "+name+" reports whether the calls in %s may be worth splitting.", "Worth", s.plan.Func)
	w.line("func "+name+"(size int) bool {\nreturn %s.WorthCalls(%d, size)\n}", "Worth", rt, slot)

	w.line("\n// "+name+" returns the links for %s, unless the original is to run.", "Begin", s.twinName(s.root().Func.Name))
	w.line("%s", digestLine(s.Digest))
	w.line("func "+name+"(size int) %s.Call {\nreturn %[2]s.Calls{\nName: %q, Slot: %d, Size: size,", "Begin", rt, where, slot)
	if s.Chains != 0 {
		w.line("Chains: %#x, InOrder: %t,", uint8(s.Chains), s.InOrder)
	}
	if s.UsesThread {
		w.line("UsesThread: true,")
	}
	if s.g.pkg.Options.Barrier == plan.ChainBarrier {
		w.line("ChainBarrier: true,")
	}
	if test := fusingTests[s.Fusing]; test != "" {
		w.line("Requires: %s.%s,", rt, test)
	}
	w.line("}.Begin()\n}")
}

// writeCalls writes what the call sites need of one file: their own functions, and the twins
// and leaves of the file's.
func (g *generator) writeCalls(w *writer, src *source) {
	written := map[int]bool{}
	for _, s := range g.calls {
		if s.src == src {
			s.write(w)
		}
		for _, k := range s.Linked {
			if k.Func.File == src.file.Name {
				s.newLinked(k, src).write(w)
			}
		}
		for _, leaf := range s.Leaves {
			if f := leaf.Func; f.File == src.file.Name && !written[f.NameAt] {
				written[f.NameAt] = true
				w.line("\n// %s is %s for a call that is not split any further.", g.leafName(f.Name), f.Name)
				w.line("%s", src.render(f.Decl, slices.Concat(g.leafCalls(leaf), g.loopHooks(f.File, f.Body), []edit{rename(f.NameAt, f.Name, g.leafName(f.Name))})...))
			}
		}
	}
}

// copiesFrom reports whether a call site, or a callee that is cut in two, needs code from a file.
func (g *generator) copiesFrom(file string) bool {
	halved := false
	g.halvesIn(file, func(*site, *plan.Half) { halved = true })
	return halved || slices.ContainsFunc(g.calls, func(s *callSite) bool {
		return slices.ContainsFunc(s.Linked, func(k *plan.Linked) bool { return k.Func.File == file })
	})
}
