package report

import (
	"fmt"
	"strings"
)

// Explain returns the verdict on every site, the heaviest first.
func (r Report) Explain() string {
	var b strings.Builder
	for _, s := range r.document().Sites {
		fmt.Fprintf(&b, "%s: %s: %s", s.Position, s.Verdict, s.Summary)
		if s.Share != nil {
			fmt.Fprintf(&b, " (%s of the time)", percent(*s.Share))
		}
		b.WriteString("\n" + details(s.Notes, s.Next) + "\n")
	}
	return b.String() + r.Shares() + r.Tally() + "\n"
}

// Shares returns a line for each profile, on how much of it is now parallel.
func (r Report) Shares() (text string) {
	for _, p := range r.profiles() {
		text += p.String() + "\n"
	}
	return text
}

// Warnings returns the directives that have no effect, and the bugs that detpar ran into.
func (r Report) Warnings() (text string) {
	for _, w := range r.warnings() {
		text += w.String() + "\n" + details(w.Notes, w.Next)
	}
	return text
}

func details(notes []note, next string) (text string) {
	for _, n := range notes {
		text += "    " + n.String() + "\n"
	}
	if next != "" {
		text += "    " + next + "\n"
	}
	return text
}

func (n note) String() string {
	if n.Position == nil {
		return n.Said()
	}
	return n.Position.String() + ": " + n.Said()
}

// Said returns the note without its position.
func (n note) Said() string {
	if n.Topic == "" {
		return n.Text
	}
	return string(n.Topic) + ": " + n.Text
}
