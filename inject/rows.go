package inject

import (
	"fmt"
	"slices"
	"strings"

	"github.com/detpar/detpar/internal/plan"
)

// writeUnfused declares the test for row loops with floats. With one iteration set apart,
// a compiler that fuses might pick other products and sums.
func (s *site) writeUnfused(w *writer) {
	if slices.ContainsFunc(s.RowLoops, func(l *plan.RowLoop) bool { return l.Floats }) {
		w.line("%s := %s.Unfused()", s.id("unfused"), s.runtime)
	}
}

// writeAlone has a loop keep its rows even where no helper is free.
func (s *site) writeAlone(w *writer, slot uint32) {
	if !s.Alone {
		return
	}
	alone, ok := s.id("alone"), s.id("ok")
	st := s.newStage("next", false)
	st.unfused = true
	w.line("if %s, %s := %s.BeginAlone(%d, %s, %s); %[2]s && %[3]s.Unfused() {", alone, ok, s.runtime, slot, s.trips(), s.Estimate.Cost)
	w.line("%s\n%s.End()\nreturn true\n}", strings.TrimSpace(st.render(s.Stmt)), alone)
}

// rowEdits replaces the inner loops of a span that keep their rows.
func (st *stage) rowEdits(span plan.Span) (edits []edit) {
	for _, l := range st.RowLoops {
		if span.Contains(l.Stmt.Start) {
			edits = append(edits, replace(l.Stmt, st.rowLoop(l)))
		}
	}
	return edits
}

func (st *stage) rowLoop(l *plan.RowLoop) string {
	kept := slices.Clone(st.edits)
	written := func(span plan.Span) string { return strings.TrimSpace(st.src.render(span, st.edits...)) }
	withRows := func(span plan.Span) string { return strings.TrimSpace(st.src.render(span, kept...)) }

	var w writer
	w.line("%s {\n%s\n// The other iterations have the same rows.", written(l.Head), written(l.Body))
	for i, row := range l.Rows {
		name := st.nth("row", i)
		w.line("%s := %s", name, written(row.Uses[0]))
		for _, use := range row.Uses {
			kept = append(kept, replace(use, name))
		}
	}
	post, test := written(l.Post), withRows(l.Test)
	if !l.Key.Empty() {
		if l.Slice {
			test = "len(" + test + ")"
		}
		post, test = written(l.Key)+"++", written(l.Key)+" < "+test
	}
	w.line("for %s; %s; %s {", post, test, post)
	if !l.Value.Empty() {
		w.line("%s = %s[%s]", written(l.Value), withRows(l.Test), written(l.Key))
	}
	w.WriteString(withRows(l.Body) + "\n}\nbreak\n}")
	if !l.Floats || st.unfused {
		return w.String()
	}
	return fmt.Sprintf("if %s {\n%s\n} else {\n%s\n}", st.id("unfused"), w.String(), written(l.Stmt))
}
