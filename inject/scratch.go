package inject

import (
	"strconv"
	"strings"

	"github.com/detpar/detpar/internal/plan"
)

var resets = map[plan.Reset]string{
	plan.Overwritten: "Overwritten", plan.Filled: "Filled", plan.Emptied: "Emptied", plan.Cleared: "Cleared", plan.Restarted: "Reset",
}

func (s *site) scratch(i int) string { return s.nth(s.Scratch[i].Var.Name+"Scratch", i) }

// writeScratch describes the scratch in the guard, where a nil pointer does no harm.
func (s *site) writeScratch(w, guard *writer) {
	for i, sc := range s.Scratch {
		text := "&" + sc.Var.Name
		if sc.Var.Pointer {
			text = sc.Var.Name
		}
		text = "$loop.Scratch(" + text + ")"
		for _, p := range sc.Parts {
			var args []string
			if p.Reset == plan.Filled {
				args = append(args, p.Count)
			}
			for _, step := range p.Path {
				if step == plan.Deref {
					args = append(args, "$rt.Deref")
				} else {
					args = append(args, strconv.Itoa(step))
				}
			}
			text += "." + resets[p.Reset] + "(" + strings.Join(args, ", ") + ")"
		}
		w.line("var %s *%s.Scratch", s.scratch(i), s.runtime)
		guard.line("%s = %s", s.scratch(i), s.expand(text))
	}
}

// writeOwnLoop writes a task's parallel stage, in which its copies hide the scratch.
func (st *stage) writeOwnLoop(w *writer, body string) {
	task := st.id("task")
	if st.Scratch != nil && st.Cut != nil {
		w.line("{")
		defer w.line("}")
	}
	var back writer
	for i, sc := range st.Scratch {
		name, own := sc.Var.Name, task+".Own("+st.scratch(i)+").(*"+st.src.code(sc.Var.Type)+")"
		if !sc.Var.Pointer {
			own = "*" + own
		}
		if w.line("%s := %s", name, own); sc.Changes {
			back.line("%s = %s", own, name)
		}
	}
	st.writeLoop(w, task+".Lo", task+".Hi", body)
	w.WriteString(back.String())
}
