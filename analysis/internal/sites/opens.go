package sites

import (
	"fmt"
	"go/types"
	"slices"
	"strings"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/guard"
	"github.com/detpar/detpar/analysis/internal/symbolic"
	"github.com/detpar/detpar/internal/plan"
)

// An open is a call through an interface or a func value, and the code that a guard may
// allow it to run.
type open struct {
	*effects.Open
	candidates []*candidate
}

type candidate struct {
	*effects.Candidate
	of *open
}

func (o *open) cost() (most effects.Cost) {
	for _, c := range o.candidates {
		most = effects.Cost{Ops: max(most.Ops, c.Cost.Ops), Open: most.Open || c.Cost.Open}
	}
	return most
}

// fusible reports whether the compiler might know the callee, and fuse its floats with the loop's.
func (o *open) fusible() bool {
	return slices.ContainsFunc(o.candidates, func(c *candidate) bool {
		return c.Fusible || o.Subject.Op == symbolic.Input && c.Floats.Crosses()
	})
}

func (s *site) findOpens() {
	s.boxed = map[string]types.Type{}
	for i := range s.region.Opens {
		o := &open{Open: &s.region.Opens[i]}
		if o.Kind != effects.AnyKnown {
			s.opens = append(s.opens, o)
			continue
		}
		if t := s.scope.TypeOf(o.Subject); t != nil {
			for _, c := range s.region.Candidates(o.Open, t) {
				// Such a call cannot be cut in two, so its stores have to go ahead.
				stuck := func(e effects.Event) bool {
					return e.Write && !e.Loc.Fresh() && (e.Places == nil || !guard.Moves(e.Places[0]))
				}
				if !slices.ContainsFunc(c.Events, stuck) && (c.Type == nil || s.nameable(c.Type)) && (c.Unstoppable == nil || !s.exits.normal().IsValid()) {
					o.candidates = append(o.candidates, &candidate{c, o})
				}
				if c.Type != nil {
					s.boxed[effects.TypeKey(c.Type)] = c.Type
				}
			}
		}
		s.opens = append(s.opens, o)
	}
}

func (s *site) drop(c *candidate) { s.dropped[c], s.retry = true, true }

// resolveOpens keeps the candidates that a guard can recognise.
func (s *site) resolveOpens() *plan.Refusal {
	for _, o := range s.opens {
		if s.excused(o.When) {
			continue
		}
		left := &open{o.Open, slices.DeleteFunc(slices.Clone(o.candidates), func(c *candidate) bool { return s.dropped[c] })}
		if !s.inspectable(*o.Open) || o.Kind == effects.AnyKnown && len(left.candidates) == 0 {
			if !s.excuse(o.When, s.posOf(o.Instr)) {
				return fenced(o.Cause)
			}
			continue
		}
		for _, c := range left.candidates {
			if c.Type == nil && s.funcName(c.Func, left) == nil || slices.ContainsFunc(c.Opens, func(o effects.Open) bool { return !s.inspectable(o) }) {
				s.drop(c)
			}
		}
		s.resolved = append(s.resolved, left)
	}
	return nil
}

func (s *site) inspectable(o effects.Open) bool {
	if o.Kind.Stream() {
		return s.streamInspectable(o)
	}
	subject := s.scope.Leaf(o.Subject, guard.NoTables)
	if subject == nil {
		return false
	}
	return !flow.IsTypeParam(s.scope.TypeOf(subject)) && (o.Kind != effects.StandardModel || s.scope.Plain(subject))
}

// exclusive reports whether two uses are made by different types in one interface.
func exclusive(a, b *use) bool {
	return a.by != nil && b.by != nil && a.by.Type != nil && b.by.Type != nil &&
		a.by.of.Subject.Fixed() && a.by.of.Subject.Equal(b.by.of.Subject) && !types.Identical(a.by.Type, b.by.Type)
}

func (s *site) guardOpens() {
	s.guardStreams()
	for _, o := range s.resolved {
		if o.Kind.Stream() {
			continue
		}
		s.guardOpen(o)
		for _, c := range o.candidates {
			for i := range c.Opens {
				s.guardOpen(&open{Open: &c.Opens[i]})
			}
		}
	}
}

func (s *site) guardOpen(o *open) {
	w, subject := s.guards, s.scope.Leaf(o.Subject, guard.NoTables)
	require := func(test, text string) {
		s.require(test, s.note(s.posOf(o.Instr), s.scope.LabelValue(subject)+" "+text))
	}
	if o.Kind == effects.StandardHash {
		require(w.Cells(subject)+".HoldsHash()", "is a hash of the standard library")
		return
	}
	if o.Kind == effects.StandardModel {
		require("$rt.PlainModel("+w.Value(subject)+")", "is a model of the standard library")
		return
	}
	var labels, args []string
	var funcs []plan.FuncName
	for _, c := range o.candidates {
		if c.Type != nil {
			code, _ := s.typeText(s.file, c.Type)
			labels, args = append(labels, code.Text), append(args, "(*"+w.Code(code)+")(nil)")
		} else {
			labels, funcs = append(labels, s.funcLabel(c.Func)), append(funcs, *s.funcName(c.Func, o))
		}
	}
	test := ".Holds(\n" + strings.Join(args, ",\n") + ",\n)"
	if funcs != nil {
		lists := &w.Out.Funcs
		if !slices.ContainsFunc(*lists, func(list []plan.FuncName) bool { return slices.Equal(list, funcs) }) {
			*lists = append(*lists, funcs)
		}
		test = fmt.Sprintf(".Calls($funcs%d)", slices.IndexFunc(*lists, func(list []plan.FuncName) bool { return slices.Equal(list, funcs) }))
	}
	require(w.Cells(subject)+test, "holds "+strings.Join(slices.Compact(labels), " or "))
}
