package inject

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/detpar/detpar/internal/plan"
)

// A site writes the code for one loop.
type site struct {
	*plan.Loop
	plan    *plan.Site
	src     *source
	runtime string
	barrier plan.Barrier
	prefix  string
	lines   map[string]Lines // by file

	stem, worthFunc, loopFunc, label string

	roles

	// The hook learns of these through a struct, whose fields are named here.
	resumes            []plan.Exit // one for each way of going on
	ran, exit, outcome string
	results            []string
}

func (g *generator) newSite(p *plan.Site, stem, label string) *site {
	s := &site{
		Loop: p.Loop, plan: p, src: g.sources[p.Pos.File], runtime: g.runtime.Name, barrier: g.pkg.Options.Barrier, prefix: g.prefix, lines: g.lines,
		stem: stem, worthFunc: g.prefix + "Worth" + stem, loopFunc: g.prefix + "Loop" + stem, label: label,
		roles: newRoles(g.runtime.Name),
	}
	s.reserveNames()

	fields := namer{}
	for _, v := range s.outputs() {
		fields.take(v.Name)
	}
	s.ran, s.exit, s.outcome = fields.fresh("ran"), fields.fresh("exit"), s.fresh("detparOut")
	for range s.Results {
		s.results = append(s.results, fields.fresh("result"))
	}
	for _, e := range s.Exits {
		if e.Resume != "" && s.code(e) == 0 {
			s.resumes = append(s.resumes, e)
		}
	}
	return s
}

// reserveNames takes every name in the text that the site's code will hold.
func (s *site) reserveNames() {
	for _, span := range append([]plan.Span{s.Stmt}, s.Consts...) {
		s.names.reserve(string(s.src.text[span.Start:span.End]))
	}
	code, cuts := slices.Clone(s.Results), []*plan.Cut{s.Cut}
	if s.Pipe != nil {
		cuts = append(cuts, &plan.Cut{Hoists: s.Pipe.Lifts})
		for _, segment := range s.Pipe.Segments {
			cuts = append(cuts, segment.Cut)
		}
	}
	if s.walks() {
		code = append(code, s.Pipe.Walk.Type)
	}
	for _, c := range cuts {
		for _, h := range hoistsOf(c) {
			code = append(code, h.Results...)
		}
	}
	for _, v := range s.Vars {
		s.names.take(v.Name)
		code = append(code, v.Type)
	}
	for _, t := range s.TypeParams {
		s.names.take(t.Name)
		code = append(code, t.Constraint)
	}
	for _, c := range code {
		s.names.reserve(c.Text)
	}
	// A callee may use a global that the loop does not name.
	guards := slices.Concat(s.Guards.Conditions, s.Guards.Calm)
	for _, d := range s.Guards.Definitions {
		guards = append(guards, d.Value)
	}
	for _, a := range s.Advances {
		guards = append(guards, a.Step)
	}
	for _, sc := range s.Scratch {
		guards = append(guards, join(sc.Parts, func(p plan.ScratchPart) string { return p.Count }))
	}
	s.names.reserve(placeholder.ReplaceAllString(strings.Join(guards, " "), ""))
	if r := s.Header.Range; r != nil {
		s.names.reserve(r.Name)
	}
}

func hoistsOf(c *plan.Cut) []plan.Hoist {
	if c == nil {
		return nil
	}
	list := slices.Clone(c.Hoists)
	for _, p := range c.Parallel {
		if p.Fork != nil {
			list = slices.Concat(list, hoistsOf(p.Fork.Then), hoistsOf(p.Fork.Else))
		}
	}
	return list
}

func (s *site) walks() bool { return s.Pipe != nil && s.Pipe.Walk != nil }

// code returns the number by which the hook knows an exit, or 0 for a plain break.
func (s *site) code(e plan.Exit) int {
	return 1 + slices.IndexFunc(s.resumes, func(r plan.Exit) bool { return r.Resume == e.Resume && r.Values.Empty() == e.Values.Empty() })
}

func (s *site) inputs() []*plan.Var {
	return slices.DeleteFunc(slices.Clone(s.Vars), func(v *plan.Var) bool { return !v.Outer })
}

func (s *site) outputs() []*plan.Var {
	return slices.DeleteFunc(slices.Clone(s.Vars), func(v *plan.Var) bool { return !v.Output })
}

// simple reports whether all that the hook learns is that the loop ran.
func (s *site) simple() bool { return len(s.outputs()) == 0 && len(s.resumes) == 0 }

// renames returns the edits that make the user's text refer to generated variables.
func (s *site) renames(byPointer func(*plan.Var) bool) (edits []edit) {
	for _, v := range s.Vars {
		name := v.Name
		if v.Pointer && (v.Outer || byPointer != nil && byPointer(v)) {
			name = "(*" + name + ")"
		}
		for _, at := range v.Uses {
			if name != v.Source {
				edits = append(edits, rename(at, v.Source, name))
			}
		}
	}
	return edits
}

// here gives generated code the loop's position, where positions are kept.
func (s *site) here() string { return s.src.positions.directive(s.plan.Offset) }

func (s *site) text(span plan.Span) string { return s.src.render(span, s.renames(nil)...) }

func (s *site) signature(name string, vars []*plan.Var) string {
	if len(s.TypeParams) > 0 {
		name += "[" + join(s.TypeParams, func(t plan.TypeParam) string { return t.Name + " " + s.src.code(t.Constraint) }) + "]"
	}
	return "func " + name + "(" + join(vars, func(v *plan.Var) string { return v.Name + " " + s.storage(v) }) + ")"
}

// storage returns the type in which a variable is passed or carried.
func (s *site) storage(v *plan.Var) string {
	if v.Pointer {
		return "*" + s.src.code(v.Type)
	}
	return s.src.code(v.Type)
}

var fusingTests = map[plan.Fusing]string{plan.FusesAlike: "FusesAlike", plan.Unfused: "Unfused"}

func (s *site) write(w *writer) {
	if s.walks() {
		s.writeWalk(w)
		return
	}
	where, slot := identify(s.plan, s.loopFunc, s.lines)

	w.line("\n// %s reports whether the loop in %s may be worth splitting.", s.worthFunc, s.plan.Func)
	w.line("%s bool {", s.signature(s.worthFunc, s.Estimate.Vars))
	if s.Estimate.Trips == 0 {
		s.writePrelude(w)
	}
	w.line("return %s.Worth(%d, %s, %s)\n}", s.runtime, slot, s.trips(), s.Estimate.Cost)

	w.line("\n// %s runs the loop in %s on several goroutines, or leaves it to the original.", s.loopFunc, s.plan.Func)
	w.line("%s", digestLine(s.Digest))
	w.line("%s (%s) {", s.signature(s.loopFunc, s.inputs()), s.resultDecl())
	s.writePrelude(w)
	s.writeAlone(w, slot)
	s.writeBegin(w, where, slot, "return")
	if names := strings.Join(s.shared(), ", "); names != "" {
		w.line("{\n%s := %s // on the heap only from here", names, names)
		defer w.line("}")
	}
	if s.Pipe == nil {
		s.writeRun(w)
	} else {
		if s.Header.Counter == nil && !s.Pipe.Init.Empty() {
			w.line("%s", s.text(s.Pipe.Init))
		}
		s.newPipe().write(w)
	}
	s.writeReturn(w)
	w.line("}")
}

func (s *site) writeBegin(w *writer, where string, slot uint32, otherwise string) {
	w.line("%s, %s := %s.Begin(%q, %d, %s, %s)", s.id("loop"), s.id("ok"), s.runtime, where, slot, s.trips(), s.Estimate.Cost)
	refused := "!" + s.id("ok")
	if test := fusingTests[s.Fusing]; test != "" {
		refused += fmt.Sprintf(" || !%s.Guard(%s.%s)", s.id("loop"), s.runtime, test)
	}
	w.line("if %s {\n%s\n}", refused, otherwise)
	if s.barrier == plan.ChainBarrier {
		w.line("%s.UseChainBarrier()", s.id("loop"))
	}
	if s.UsesThread {
		w.line("%s.UsesThread()", s.id("loop"))
	}
}

// shared names the parameters and results that tasks assign to. Go would move them to
// the heap on entry, even for a call that Begin turns away.
func (s *site) shared() (names []string) {
	for _, v := range s.inputs() {
		if v.Output || !v.Pointer && slices.ContainsFunc(s.Scratch, func(sc *plan.Scratch) bool { return sc.Var == v }) {
			names = append(names, v.Name)
		}
	}
	if len(s.resumes) > 0 {
		names = append(names, s.id("out"))
	}
	return names
}

// leave returns the statement that ends the loop's function.
func (s *site) leave() string {
	if len(s.resumes) > 0 {
		return "return " + s.id("out")
	}
	return "return"
}

// writePrelude declares the local constants and runs the header's first statement.
func (s *site) writePrelude(w *writer) {
	for _, decl := range s.Consts {
		w.line("%s", s.src.render(decl))
	}
	c := s.Header.Counter
	if c == nil || c.Init.Empty() {
		return
	}
	w.line("%s", s.text(c.Init))
	for _, v := range c.Declared {
		if !slices.ContainsFunc(v.Uses, func(at int) bool { return c.Tested.Contains(at) || c.Limit.Span.Contains(at) }) {
			w.line("_ = %s", v.Name)
		}
	}
}

// trips returns the estimate of the trip count. It leaves out the step.
func (s *site) trips() string {
	if s.Estimate.Trips > 0 {
		return strconv.Itoa(s.Estimate.Trips)
	}
	if r := s.Header.Range; r != nil {
		return s.length(s.text(r.Operand))
	}
	c := s.Header.Counter
	from, to := parenthesised(s.text(c.Tested)), parenthesised(s.operand(c.Limit))
	if strings.HasPrefix(c.Test, ">") || c.Test == "!=" && c.Down {
		from, to = to, from
	}
	if c.Kind != "int" || c.Var.Type.Text != "int" {
		from, to = "int("+from+")", "int("+to+")"
	}
	if c.Test == "<=" || c.Test == ">=" {
		return to + "-" + from + "+1"
	}
	return to + "-" + from
}

// length returns the trip count of a range over x.
func (s *site) length(x string) string {
	if s.Header.Range.Kind != "" {
		return "int(" + x + ")"
	}
	return "len(" + x + ")"
}

func (s *site) operand(op plan.Operand) string {
	if op.Untyped {
		return s.src.code(s.Header.Counter.Var.Type) + "(" + s.text(op.Span) + ")"
	}
	return s.text(op.Span)
}

func (s *site) resultDecl() string {
	if s.simple() {
		return s.id("ran") + " bool"
	}
	var w writer
	w.line("%s struct {\n%s bool", s.id("out"), s.ran)
	for _, v := range s.outputs() {
		w.line("%s %s", v.Name, s.src.code(v.Type))
	}
	if len(s.resumes) > 0 {
		w.line("%s int", s.exit)
	}
	for i, t := range s.Results {
		w.line("%s %s", s.results[i], s.src.code(t))
	}
	return w.String() + "}"
}

func (s *site) writeReturn(w *writer) {
	if s.simple() {
		w.line("return true")
		return
	}
	for _, v := range s.outputs() {
		value := v.Name
		if i := s.advanceOf(v); i >= 0 {
			value = s.advanced(i, s.id("loop")+".Reached()")
		} else if c := s.Header.Counter; c != nil && c.Var == v && s.Pipe == nil {
			value = s.counterAt(s.id("loop") + ".Reached()")
		}
		w.line("%s.%s = %s", s.id("out"), v.Name, value)
	}
	w.line("%s.%s = true\n%s", s.id("out"), s.ran, s.leave())
}
