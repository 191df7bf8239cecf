package inject

import (
	"fmt"
	"slices"
	"strings"

	"github.com/detpar/detpar/internal/plan"
)

// A callee that is cut in two has a copy of its start, which returns the rest:
//
//	func detparCallsScan_count(task *detpar.Task, path string) func(total int) int {
//		data, _ := os.ReadFile(task.Reads(path))
//		n := heavy(data)
//		return func(total int) int { return total + n }
//	}

func (s *site) halfName(h *plan.Half) string {
	nth := slices.Index(s.halves(), h)
	return s.prefix + callsInfix + s.stem + "_" + h.Func.Name + strings.Repeat("_", nth)
}

func (s *site) halves() (list []*plan.Half) {
	if s.Pipe != nil {
		for _, segment := range s.Pipe.Segments {
			for _, h := range hoistsOf(segment.Cut) {
				if h.Half != nil {
					list = append(list, h.Half)
				}
			}
		}
	}
	return list
}

// args returns the arguments of either half.
func (st *stage) args(h *plan.Half, late bool) (list []string) {
	for i, param := range h.Params {
		if param.Late == late {
			list = append(list, st.render(h.Args[i]))
		}
	}
	return list
}

func (st *stage) startCall(h *plan.Half) string {
	callee := st.src.render(h.Callee, append([]edit{rename(h.NameAt, h.Func.Name, st.halfName(h))}, st.edits...)...)
	return callee + "(" + strings.Join(append([]string{st.id("task")}, st.args(h, false)...), ", ") + ")"
}

// restCalls has the ordered stage call what the starts have returned.
func (p *pipe) restCalls(st *stage, c *plan.Cut) (edits []edit) {
	for _, h := range hoistsOf(c) {
		if h.Half != nil {
			edits = append(edits, replace(h.Span, p.item.hoists[h.Span]+"("+strings.Join(st.args(h.Half, true), ", ")+")"))
		}
	}
	return edits
}

func (s *site) writeHalf(w *writer, src *source, h *plan.Half) {
	f := h.Func
	task := namesIn(src.declaration(f)).fresh("task")
	early, late := []string{task + " *" + s.runtime + ".Task"}, []string{}
	for _, param := range h.Params {
		if text := param.Name + " " + src.render(param.Type); param.Late {
			late = append(late, text)
		} else {
			early = append(early, text)
		}
	}
	rest := fmt.Sprintf("func(%s) %s", strings.Join(late, ", "), src.render(f.Results))
	edits := []edit{
		rename(f.NameAt, f.Name, s.halfName(h)),
		replace(plan.Span{Start: f.Params.Start, End: f.Body.Start}, "("+strings.Join(early, ", ")+") "+rest+" "),
	}
	for _, t := range h.Tails {
		end := "\n}"
		if !t.Returns && !f.Results.Empty() {
			end = "\npanic(\"unreachable\")\n}"
		}
		edits = append(edits, before(t.Span.Start, "return "+rest+" {\n"), after(t.Span.End, end))
	}
	var shadows writer
	for _, name := range h.Shadows {
		shadows.line("%s := %[1]s\n_ = %[1]s", name)
	}
	edits = append(edits, before(h.Rest.Start, "return "+rest+" {\n"+shadows.String()))
	edits = slices.Concat(edits, aheadEdits(h.Ahead, task, s.prefix, src), []edit{after(h.Rest.End, "\n}")})
	w.line("\n// %s is the start of %s, for the loop in %s. It returns the rest.", s.halfName(h), f.Name, s.plan.Func)
	w.line("%s", src.render(f.Decl, edits...))
}

// halvesIn visits the halves of a file's functions, in the order of their sites.
func (g *generator) halvesIn(file string, visit func(*site, *plan.Half)) {
	for _, f := range g.pkg.Files {
		for _, s := range g.sites[f.Name] {
			for _, h := range s.halves() {
				if h.Func.File == file {
					visit(s, h)
				}
			}
		}
	}
}
