package sites

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/detpar/detpar/analysis/internal/affine"
	"github.com/detpar/detpar/internal/plan"
)

// maxGuards keeps the checks cheap beside the work, and the code readable.
const maxGuards = 200

// placeGuards keeps the conflicts that involve the parallel stage, and has that
// stage's stores undone where they could be seen after a stop.
func (s *site) placeGuards() *plan.Refusal {
	if refusal := s.guardSentinels(); refusal != nil {
		return refusal
	}
	s.placeUndo()
	for _, pair := range s.conflicts {
		w, u := pair[0], pair[1]
		if !s.isParallel(w.pos) && !s.isParallel(u.pos) {
			continue
		}
		g := plan.Guard{A: s.footprint(w.footprint, true, false), B: s.footprint(u.footprint, u.event.Write, false)}
		if slices.Contains(s.loop.Guards, g) || slices.Contains(s.loop.Guards, plan.Guard{A: g.B, B: g.A}) {
			continue
		}
		if s.loop.Guards = append(s.loop.Guards, g); len(s.loop.Guards) > maxGuards {
			return s.refuse(plan.Unsupported, "needs too many guards", w.pos, fmt.Sprintf("over %d pairs of accesses might overlap", maxGuards), "split the loop")
		}
		text := "what is written to " + w.footprint.Slice + " does not overlap what other iterations use of " + u.footprint.Slice
		if g.A == g.B {
			text = "iterations write different elements of " + w.footprint.Slice
		}
		if !slices.ContainsFunc(s.remarks, func(r plan.Remark) bool { return r.Text == text }) {
			s.remark(plan.OnGuard, s.note(u.pos, text))
		}
	}
	return nil
}

// guardSentinels checks at entry that fmt will run no code of the user's when it is
// given a package-level error.
func (s *site) guardSentinels() *plan.Refusal {
	for _, e := range s.region.Sentinels {
		notes := chain(e.Cause)
		if !s.importable(e.Path) || s.written(e.Access(), false) {
			return &plan.Refusal{Kind: plan.Fence, Summary: "formats an error whose methods are not known", Chain: notes,
				Try: "leave " + e.Name + " as it was declared while the loop runs, or format the error after the loop"}
		}
		name := plan.Code{Text: e.Name}
		if e.Path != s.pass.Pkg.Path() {
			i := s.importOf(s.file, e.Path, e.Package)
			name = plan.Code{Text: strings.TrimPrefix(i.Name+"."+e.Name, ".."), Imports: []plan.Import{i}}
		}
		s.loop.PlainErrors = append(s.loop.PlainErrors, name)
		s.remark(plan.OnGuard, plan.Note{Pos: notes[0].Pos, Text: name.Text + " was made by errors.New or fmt.Errorf"})
	}
	return nil
}

func (s *site) placeUndo() {
	stores := slices.DeleteFunc(slices.Clone(s.writes), func(w *use) bool { return !s.isParallel(w.pos) || !s.needsUndo(w) })
	if len(stores) == 0 {
		return
	}
	i := slices.IndexFunc(stores, func(w *use) bool { return w.needsCalm })
	if i >= 0 {
		s.remark(plan.OnGuard, s.note(stores[i].pos, "no iteration can panic, since this store could not be taken back"))
		stores = nil
	}
	for _, w := range stores {
		if i := s.footprint(w.footprint, true, true); !s.loop.Footprints[i].Undo {
			s.loop.Footprints[i].Undo = true
			s.remark(plan.OnUndo, s.note(w.pos, "stores to "+w.footprint.Slice+" are taken back if an earlier iteration stops the loop"))
		}
	}
	if s.calm != nil {
		s.loop.Calm = &plan.Calm{Conditions: s.calm.conditions}
		for _, f := range s.calm.inBounds {
			if i := s.footprint(f, false, false); !slices.Contains(s.loop.Calm.InBounds, i) {
				s.loop.Calm.InBounds = append(s.loop.Calm.InBounds, i)
			}
		}
	}
}

// needsUndo reports whether anything can see a store that went ahead: code after
// an exit or a panic, or the task itself when it is repeated.
func (s *site) needsUndo(w *use) bool {
	return !s.region.Private(w.event.Loc) || len(s.loop.Tails) > 0 || s.defers() || s.region.Raises ||
		slices.ContainsFunc(s.uses, func(u *use) bool { return !u.event.Write && s.region.MayAlias(w.event.Access, u.event.Access) })
}

// footprint returns the index in the plan of a footprint.
func (s *site) footprint(f *affine.Footprint, write, exact bool) int {
	repeats := f.Moving()
	if exact { // a loop that runs no times makes it empty
		repeats = f.Repeats
	}
	// One that has been described already, perhaps more exactly, will do.
	for _, key := range []string{f.Key(), keyWith(f, repeats)} {
		if i, ok := s.footprints[key]; ok && (!exact || key == f.Key()) {
			s.loop.Footprints[i].Write = s.loop.Footprints[i].Write || write
			return i
		}
	}
	out := plan.Footprint{Name: lastName(f.Slice), Slice: f.Slice, Write: write, Anywhere: f.Anywhere, Fields: f.Fields}
	if !f.Anywhere {
		out.Start, out.Stride = f.Start.String(), f.Stride.String()
	}
	for _, r := range slices.Backward(repeats) {
		out.Repeats = append(out.Repeats, plan.Repeat{Stride: r.Stride.String(), Span: r.Span.String(), Step: r.Step})
	}
	s.footprints[keyWith(f, repeats)] = len(s.loop.Footprints)
	s.loop.Footprints = append(s.loop.Footprints, out)
	return len(s.loop.Footprints) - 1
}

func keyWith(f *affine.Footprint, repeats []affine.Repeat) string {
	with := *f
	with.Repeats = repeats
	return with.Key()
}

// lastName returns the last identifier before any index: "pix" for "img.pix[:]".
func lastName(expr string) string {
	expr, _, _ = strings.Cut(expr, "[")
	words := strings.FieldsFunc(expr, func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return words[len(words)-1]
}
