package sites

import (
	"fmt"
	"go/token"
	"strings"

	"github.com/detpar/detpar/analysis/internal/effects"
	"github.com/detpar/detpar/analysis/internal/limits"
	"github.com/detpar/detpar/internal/plan"
)

// The summaries that several steps give.
const (
	noTripCount    = "has no trip count at entry"
	sharesVariable = "has iterations that share a variable"
	mostlyInOrder  = "must do most of its work in order"
	holdsFence     = "does something that nothing may move across"
	dependsOnTags  = "depends on build tags"
	formatsUnknown = "formats an error whose methods are not known"
	cannotCancel   = "could not cancel work that runs ahead of an exit"
)

func firstRefusal(steps ...func() *plan.Refusal) *plan.Refusal {
	for _, step := range steps {
		if refusal := step(); refusal != nil {
			return refusal
		}
	}
	return nil
}

func (p *planner) refuse(kind plan.Kind, summary string, pos token.Pos, detail, try string) *plan.Refusal {
	return &plan.Refusal{Kind: kind, Summary: summary, Chain: []plan.Note{p.note(pos, detail)}, Try: try}
}

func (p *planner) unsupported(pos token.Pos, detail, try string) *plan.Refusal {
	return p.refuse(plan.Unsupported, "cannot be moved to a generated file", pos, detail, try)
}

func (p *planner) pastLimit(what string, excess *limits.Excess) *plan.Refusal {
	return p.refuse(plan.Unsupported, excess.Summary, excess.Pos, what+" "+excess.Text, excess.Try)
}

func (p *planner) note(pos token.Pos, text string) plan.Note {
	return plan.Note{Pos: p.effects.Position(pos), Text: text}
}

// maxChain is the most links that a refusal shows from either end of a chain of calls.
const maxChain = 20

// chain turns a cause into notes. Its first link is in the loop's body.
func chain(cause *effects.Cause) (notes []plan.Note) {
	links := 0
	for c := cause; c != nil; c = c.Next {
		links++
	}
	skipped := links - 2*maxChain
	for i, c := 0, cause; c != nil; i, c = i+1, c.Next {
		switch {
		case i == 0:
			notes = append(notes, plan.Note{Pos: c.Pos, Text: strings.TrimSpace("the body " + c.Text)})
		case skipped < 2 || i < maxChain || i >= maxChain+skipped:
			notes = append(notes, plan.Note{Pos: c.Pos, Text: strings.TrimSpace(c.Who + " " + c.Text)})
		case i == maxChain:
			notes = append(notes, plan.Note{Pos: c.Pos, Text: fmt.Sprintf("and so on, through %d more calls", skipped)})
		}
	}
	return notes
}

func lastOf(cause *effects.Cause) *effects.Cause {
	for cause.Next != nil {
		cause = cause.Next
	}
	return cause
}
