package sites

import (
	"go/ast"
	"slices"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/analysis/internal/guard"
	"github.com/detpar/detpar/analysis/internal/symbolic"
)

// streamInspectable is inspectable for a stream, a generator, or a call that has no subject.
func (s *site) streamInspectable(o effects.Open) bool {
	switch o.Kind {
	case effects.StandardLog, effects.InLoop:
		return true
	case effects.InPipe:
		return s.pipe != nil
	}
	subject := s.fixedLeaf(o.Subject)
	if subject == nil {
		return false
	}
	return o.Kind != effects.GatedReader || s.pipe != nil && (effects.Gateable(s.scope.TypeOf(subject)) || s.directOperand(o) != nil)
}

// fixedLeaf returns what a guard may call a value that all iterations share, or nil.
func (s *site) fixedLeaf(e *symbolic.Expr) *symbolic.Expr {
	if leaf := s.scope.Leaf(e, guard.NoTables); leaf != nil && leaf.Fixed() && s.scope.Plain(leaf) {
		return leaf
	}
	return nil
}

// directOperand returns the reader in a call that could be given a gate in its place, or nil.
func (s *site) directOperand(o effects.Open) ast.Expr {
	call := callsIn(flow.BodyOf(s.stmt))[o.Instr.Pos()]
	if call == nil || !effects.ReadsDirectly(o.Instr) || effects.Gateable(s.scope.TypeOf(o.Subject)) {
		return nil
	}
	operand := call.Args[0]
	if method, ok := call.Fun.(*ast.SelectorExpr); ok && s.info.Selections[method] != nil {
		if len(s.info.Selections[method].Index()) > 1 {
			return nil // the reader is an embedded field, which the call does not name
		}
		operand = method.X
	}
	if !s.lastingPath(operand) {
		return nil
	}
	return operand
}

// guardStreams checks the writers first, since the other tests ask where those end.
func (s *site) guardStreams() {
	each := func(kind effects.OpenKind, test, text string) {
		for _, o := range s.resolved {
			if subject := s.scope.Leaf(o.Subject, guard.NoTables); o.Kind == kind && (kind != effects.GatedReader || s.directOperand(*o.Open) == nil) {
				s.require(test+"("+s.guards.Value(subject)+")", s.note(s.posOf(o.Instr), s.scope.LabelValue(subject)+" "+text))
			}
		}
	}
	each(effects.StandardWriter, "$loop.Sink", "is a writer of the standard library, all the way down")
	if i := slices.IndexFunc(s.resolved, func(o *open) bool { return o.Kind == effects.StandardLog }); i >= 0 {
		s.require("$loop.Sink("+s.guards.Code(s.qualified(s.file, "log", "log", "Writer"))+"())",
			s.note(s.posOf(s.resolved[i].Instr), "the log goes to a writer of the standard library"))
	}
	for _, u := range s.uses {
		if s.pipe != nil && u.event.Handle() && s.handleOf(u) != nil {
			s.require("$loop.Sink("+s.guards.Value(s.handleOf(u))+")", s.note(u.pos, "what is read ahead is not the file "+s.scope.LabelValue(s.handleOf(u))))
		}
	}
	s.guardBuffers()
	each(effects.StandardGenerator, "$rt.Generator", "draws from a source of the standard library")
	each(effects.GatedReader, "$loop.Source", "splits its input in a standard way, and is only read ahead where that cannot block or show")
	for _, o := range s.resolved {
		if o.Kind == effects.GatedReader && s.directOperand(*o.Open) != nil {
			subject := s.scope.Leaf(o.Subject, guard.NoTables)
			s.require("$loop.Direct("+s.guards.Value(subject)+")", s.note(s.posOf(o.Instr), s.scope.LabelValue(subject)+" is only read ahead where that cannot block or show"))
			s.pipe.out.Gated = append(s.pipe.out.Gated, s.spanOf(s.directOperand(*o.Open)))
		}
	}
}

// guardBuffers checks that no writer ends in a bytes.Buffer over bytes that other stages use.
func (s *site) guardBuffers() {
	for _, u := range s.uses {
		e := u.event
		if !e.MayBeBytes() || e.Stream != effects.AnyKnown || e.Trusted || !s.runsAhead(u) || s.pipe != nil && s.isView(u) {
			continue
		}
		if !slices.ContainsFunc(s.writes, func(w *use) bool {
			return (w.event.Stream == effects.StandardWriter || w.event.Stream == effects.StandardLog) && s.region.MayShare(w.event.Loc, e.Loc)
		}) {
			continue
		}
		places := u.places
		if places == nil {
			places = s.placesOf(u)
		}
		if places == nil {
			s.require("$loop.Unbuffered()", s.note(u.pos, "no writer ends in a bytes.Buffer that already has an array, which this might read"))
		}
		for _, place := range places {
			s.guardBuffer(u, place)
		}
	}
}

func (s *site) guardBuffer(u *use, place *symbolic.Expr) {
	s.require("$loop.Spared("+s.footprint(u, place)+")", s.note(u.pos, "no writer ends in a bytes.Buffer that overlaps "+s.scope.Label(place)))
}

// runsAhead reports whether a use may happen before an earlier iteration's output.
func (s *site) runsAhead(u *use) bool {
	if s.pipe == nil {
		return s.isParallel(u.pos)
	}
	return !s.inAside(u.pos) && (s.stageOf(u.pos) != s.lastStage() || s.halfAt(u.pos) != nil)
}
