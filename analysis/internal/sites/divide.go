package sites

import (
	"cmp"
	"go/ast"
	"go/token"
	"slices"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/flow"
	"github.com/detpar/detpar/internal/plan"
)

// A pipe's body is divided between its top-level statements. Each resource ties together
// the statements that use it; ties that overlap make a block, which is one ordered stage.

// A division is what one attempt to divide the body has found.
type division struct {
	late    []ast.Expr
	delayed []ast.Stmt
	asides  []*ast.BlockStmt
	lifts   []*ast.CallExpr

	ties     []tie
	changers map[*variable]tie // of the variables that are only used by name
	tokens   map[*ast.CallExpr]*ast.CallExpr
	cursors  []listed
	exact    bool
	rereads  bool

	head     int // statements in it
	segments []*cut

	// These are made on demand.
	lastPanic *int        // the last statement that may panic
	furthest  []token.Pos // the exits that are in a later statement than all listed before them
}

// oneStage reports whether there can be only one ordered stage after the head.
func (d *division) oneStage() bool { return d.late != nil || d.delayed != nil || d.rereads }

// A tie is statements that have to be in one ordered stage.
type tie struct {
	lo, hi int
	last   bool // nothing that may stop the loop can come after that stage
	pins   []pin
}

// divide tries more and more ways of getting ordered work out of the heavy work's way.
func (s *site) divide() *plan.Refusal {
	s.scope.Unnumbered = true
	first := s.tryDivisions(nil)
	if flags := s.usefulFlags(); first != nil && flags != nil && s.tryDivisions(flags) == nil {
		return nil
	}
	return first
}

func (s *site) tryDivisions(flags []excuse) (first *plan.Refusal) {
	c := newChoices(plainGuards)
	for s.retry = true; s.retry; {
		s.proof = proof{choices: c, excuses: slices.Clone(flags)}
		if first = firstRefusal(s.findUses, s.excuseFences, s.resolveOpens, s.dropExcused, s.weigh, s.dropSharers); first != nil && !s.retry {
			return first
		}
	}
	s.pipe.heaviest = s.findHeaviest()
	for way := range 16 {
		d := division{}
		if way&1 != 0 {
			d.lifts = s.findLifts()
		}
		if way&2 != 0 {
			d.late = s.lateTests()
		}
		if way&4 != 0 {
			d.asides = s.findAsides()
		}
		if way&8 != 0 {
			d.delayed = s.findDelayed(d.asides)
		}
		if way&1 != 0 && d.lifts == nil || way&2 != 0 && d.late == nil || way&4 != 0 && d.asides == nil || way&8 != 0 && d.delayed == nil {
			continue
		}
		s.pipe.division = d
		refusal := s.tryDivision()
		if refusal == nil {
			return nil
		}
		first = cmp.Or(first, refusal)
	}
	return first
}

// dropSharers gives up the candidates that touch what the loop writes.
func (s *site) dropSharers() *plan.Refusal {
	if !slices.ContainsFunc(s.uses, func(u *use) bool { return u.by != nil }) {
		return nil
	}
	for _, w := range s.writes {
		for _, u := range s.uses {
			if c := cmp.Or(w.by, u.by); c != nil && (w.by != nil || u.places == nil && s.region.MayAlias(w.event.Access, u.event.Access)) {
				s.drop(c)
			}
		}
	}
	return nil
}

func (s *site) tryDivision() *plan.Refusal {
	s.findTies()
	s.cutSegments(s.blocks())
	for range len(s.body) + 1 { // each round that adds a tie moves a statement
		if !s.tieStrays() {
			return firstRefusal(s.weighStages, s.checkHead, s.checkViews)
		}
		s.cutSegments(s.blocks())
	}
	return s.refuse(plan.Dependence, mostlyInOrder, s.stmt.Pos(), "its stages cannot be told apart", "")
}

// blocks merges the ties. The first block holds the header.
func (s *site) blocks() []tie {
	ties := slices.Clone(s.pipe.ties)
	slices.SortStableFunc(ties, func(a, b tie) int { return cmp.Compare(a.lo, b.lo) })
	list := []tie{{lo: inHead, hi: inHead}}
	for _, t := range ties {
		if t.last {
			t.hi = len(s.body) - 1
		}
		if b := &list[len(list)-1]; t.lo <= b.hi {
			b.hi, b.last, b.pins = max(b.hi, t.hi), b.last || t.last, append(b.pins, t.pins...)
		} else {
			t.pins = slices.Clone(t.pins)
			list = append(list, t)
		}
	}
	if s.pipe.oneStage() {
		heavy := s.pipe.heaviest
		if i := slices.IndexFunc(list, func(b tie) bool { return b.hi >= heavy }); i >= 0 {
			for _, later := range list[i+1:] {
				list[i].pins = append(list[i].pins, later.pins...)
			}
			list[i].hi, list = len(s.body)-1, list[:i+1]
		}
	}
	return list
}

// cutSegments puts a parallel stage before each block that heavy work precedes.
func (s *site) cutSegments(blocks []tie) {
	p := s.pipe
	s.pins, p.segments = nil, nil
	clear(p.halves)
	for _, b := range blocks {
		s.pins = append(s.pins, b.pins...)
		for v, t := range p.changers {
			for _, id := range v.idents {
				if at := s.unit(id.Pos()); b.lo <= t.lo && t.lo <= b.hi && b.lo <= at && at <= b.hi && s.repeated(id.Pos()) {
					s.pins = append(s.pins, s.variablePin(v, id))
				}
			}
		}
	}
	s.pins = slices.DeleteFunc(s.pins, func(p pin) bool { return s.putOff(p.pos) || s.lifted(p.pos) && blocks[0].hi == s.unit(p.pos) })
	slices.SortStableFunc(s.pins, func(a, b pin) int { return cmp.Compare(a.pos, b.pos) })

	// ends[0] is where the head ends, and the others where the segments do.
	ends, heavy := []int{blocks[0].hi + 1}, s.pipe.heaviest
	for _, b := range append(blocks[1:], tie{hi: len(s.body) - 1}) {
		last := &ends[len(ends)-1]
		if *last > b.hi {
			continue
		}
		gained, _ := s.split(extent{}, s.body[*last:b.hi+1]).stages()
		early := p.oneStage() && b.hi < heavy
		if s.heavy(s.gainOf(gained)) && !early {
			ends = append(ends, b.hi+1)
		} else {
			*last = b.hi + 1
		}
	}
	p.head, s.parallel, s.ordered = ends[0], nil, nil
	for i, end := range ends[1:] {
		c := s.split(extent{s.stmt.Pos(), s.stmt.End()}, s.body[ends[i]:end])
		parallel, ordered := c.stages()
		p.segments, s.parallel, s.ordered = append(p.segments, c), append(s.parallel, parallel...), append(s.ordered, ordered...)
	}
}

// gainOf returns the work that some parallel text takes out of the ordered stages.
func (s *site) gainOf(parallel []extent) (total effects.Cost) {
	for _, e := range parallel {
		for _, c := range s.costsIn(e) {
			if h := s.halfOf(c.pos); h != nil {
				total = total.Plus(h.cost)
			} else if !s.putOff(c.pos) {
				total = total.Plus(c.cost)
			}
		}
	}
	return total
}

// findHeaviest returns the statement with the most work that does not itself write what is shared.
func (s *site) findHeaviest() int {
	writes := map[token.Pos]bool{}
	for _, w := range s.writes {
		writes[w.pos] = true
	}
	best, most := 0, effects.Cost{}
	for i, stmt := range s.body {
		var own effects.Cost
		for _, c := range s.costsIn(stmt) {
			if !writes[c.pos] {
				own = own.Plus(c.cost)
			}
		}
		if !outweighs(most, own) {
			best, most = i, own
		}
	}
	return best
}

// weighStages refuses a division that leaves too little in parallel. Input and output count
// for little: the table only guesses at them, and the runtime measures them.
func (s *site) weighStages() *plan.Refusal {
	moves := map[token.Pos]bool{}
	for _, w := range s.writes {
		callee := effects.CalleeOf(w.event.Instr)
		own := callee != nil && !effects.InTable(callee)
		moves[w.pos] = moves[w.pos] || w.event.Vouched() && !s.effects.Cost(w.event.Instr).Open || !own && (w.event.Stream != effects.AnyKnown || w.event.Loc.Output())
	}
	var ordered effects.Cost
	heaviest := costAt{}
	for _, c := range s.costs {
		if inParallel(s.stageOf(c.pos)) || s.halfAt(c.pos) != nil || s.inAside(c.pos) {
			continue
		} else if moves[c.pos] {
			c.cost = effects.Cost{Ops: min(c.cost.Ops, heavyOps/4)}
		}
		if ordered = ordered.Plus(c.inOrder()); !s.inHeader(c.pos) && c.cost.Ops >= heaviest.cost.Ops {
			heaviest = c
		}
	}
	parallel := s.gainOf(s.parallel)
	if s.heavy(parallel) && (outweighs(parallel, ordered) || s.all && !ordered.Open) {
		return nil
	} else if len(s.pins) == 0 {
		return s.tooLight("what could be parallel", int64(parallel.Ops), heavyOps)
	}
	p := s.obstacle(heaviest.pos)
	if marked := slices.IndexFunc(s.pins, func(p pin) bool { return p.crosses && p.marked }); marked >= 0 {
		p = &s.pins[marked]
	} else if at := s.body[s.pipe.heaviest]; s.firstPin(at) != nil {
		p = s.firstPin(at)
	} else if before := slices.IndexFunc(s.pins, func(p pin) bool { return p.crosses }); before >= 0 {
		p = &s.pins[before]
	}
	return &plan.Refusal{Kind: plan.Dependence, Summary: mostlyInOrder, Chain: p.reason(), Try: p.try}
}

// checkHead refuses a head that could not be copied, or that code which is put off cannot follow.
func (s *site) checkHead() *plan.Refusal {
	head := s.body[:s.pipe.head]
	for _, stmt := range head {
		for node := range ast.Preorder(stmt) {
			if _, labelled := node.(*ast.LabeledStmt); labelled {
				return s.unsupported(node.Pos(), "a label stands before the heavy work", "move that code to a function of its own")
			}
		}
	}
	for _, d := range s.pipe.closers {
		if s.stageOf(d.Pos()) == inHead {
			return s.unsupported(d.Pos(), "this call is deferred before the heavy work can start", "move the body into a function of its own")
		}
	}
	if s.pipe.search != nil && s.ordered != nil {
		return s.refuse(plan.Dependence, mostlyInOrder, s.pipe.search.Pos(), "the condition needs the result of each iteration before the next can start", "")
	}
	if s.pipe.lifts != nil && s.unit(s.pipe.lifts[0].Pos()) != s.pipe.head-1 {
		return s.refuse(plan.Dependence, mostlyInOrder, s.pipe.lifts[0].Pos(), "this call cannot be made before the rest of its statement", "")
	}
	if s.pipe.delayed != nil && flow.Within(extentOf(head), s.pipe.delayed[0].Pos()) {
		return s.refuse(plan.Dependence, mostlyInOrder, s.pipe.delayed[0].Pos(), "this would be seen after an earlier iteration has stopped the loop", "move it after the heavy work")
	}
	if s.pipe.late != nil && (!s.quiet(extentOf(head)) || slices.ContainsFunc(s.pipe.lifts, func(call *ast.CallExpr) bool { return !s.quiet(call) })) {
		return s.refuse(plan.Dependence, mostlyInOrder, s.pipe.late[0].Pos(), "the condition needs the result of each iteration before the next can start", "")
	}
	return nil
}
