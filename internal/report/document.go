package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/detpar/detpar/internal/plan"
)

// documentVersion changes only if a field goes or changes its meaning.
const documentVersion = 1

// A document is the whole report. The text and the page are made from it, and
// docs/explain.md describes it as JSON.
type document struct {
	Version    int           `json:"version"`
	Parallel   int           `json:"parallel"`
	Sequential int           `json:"sequential"`
	Sites      []site        `json:"sites"`
	Profiles   []profileInfo `json:"profiles"`
	Warnings   []warning     `json:"warnings"`
}

type position struct {
	File   string `json:"file"`
	Line   int    `json:"line"`
	Column int    `json:"column"`
}

func (p position) String() string { return plan.Position(p).String() }

type site struct {
	Position position  `json:"position"`
	LastLine int       `json:"lastLine"`
	Function string    `json:"function"`
	Kind     string    `json:"kind"`
	Verdict  string    `json:"verdict"`
	Reason   plan.Kind `json:"reason,omitempty"`
	Summary  string    `json:"summary"`
	Weight   int64     `json:"weight"`
	Share    *float64  `json:"share,omitempty"`
	Stages   []stage   `json:"stages,omitempty"`
	Notes    []note    `json:"notes"`
	Next     string    `json:"next"`
}

var kinds = map[plan.What]string{plan.ALoop: "loop", plan.ARun: "calls", plan.ARecursion: "recursion"}

type stage struct {
	Ordered bool  `json:"ordered"`
	Lines   []int `json:"lines"`
}

type note struct {
	Position *position  `json:"position,omitempty"`
	Topic    plan.Topic `json:"topic,omitempty"`
	Text     string     `json:"text"`
}

type warning struct {
	note
	Notes []note `json:"notes,omitempty"`
	Next  string `json:"next,omitempty"`
}

type profileInfo struct {
	File     string  `json:"file"`
	Parallel float64 `json:"parallelShare"`
}

func (p profileInfo) String() string {
	return fmt.Sprintf("parallel sites hold %s of the time in %s", percent(p.Parallel), p.File)
}

// JSON writes the report as one document.
func (r Report) JSON(w io.Writer) error {
	e := json.NewEncoder(w)
	e.SetIndent("", "\t")
	return e.Encode(r.document())
}

func (r Report) document() document {
	d := document{Version: documentVersion, Sites: []site{}, Profiles: r.profiles(), Warnings: r.warnings()}
	for _, s := range r.Sites() {
		if d.Sites = append(d.Sites, r.site(s)); s.Parallel() {
			d.Parallel++
		}
	}
	d.Sequential = len(d.Sites) - d.Parallel
	return d
}

func (r Report) site(s *plan.Site) site {
	last := s.Pos
	last.Line = s.LastLine
	out := site{
		Position: position(r.Position(s.Pos)), LastLine: r.Position(last).Line,
		Function: s.Func, Summary: s.Title(), Kind: kinds[s.What], Weight: s.Weight,
	}
	if share, ok := r.Times.Share(s); ok {
		out.Share = &share
	}
	if !s.Parallel() {
		out.Verdict, out.Reason, out.Notes, out.Next = "sequential", s.Refusal.Kind, r.notes(s.Refusal.Chain), next(s.Refusal)
		out.Summary += " " + s.Refusal.Summary
		return out
	}
	out.Verdict, out.Stages, out.Next = "parallel", r.stages(s), "nothing to do; small inputs run the original loop"
	if s.Calls != nil {
		out.Next = "nothing to do; calls that prove small are made in order"
	}
	if len(out.Stages) > 1 {
		out.Summary += ", " + Count(len(out.Stages), "stage")
	}
	for _, remark := range s.Remarks {
		n := r.note(remark.Note)
		n.Topic = remark.Topic
		out.Notes = append(out.Notes, n)
	}
	return out
}

func next(why *plan.Refusal) string {
	if why.Try == "" {
		return "nothing to do"
	}
	return "try: " + why.Try
}

func (r Report) stages(s *plan.Site) []stage {
	if s.Calls != nil {
		var spans []plan.Span
		for _, run := range s.Calls.Linked[0].Runs {
			for _, call := range run.Futures {
				spans = append(spans, call.Span)
			}
		}
		return []stage{{Lines: r.lines(s, spans)}}
	}
	if p := s.Loop.Pipe; p != nil {
		return r.pipeStages(s, p)
	} else if s.Loop.Cut == nil {
		return []stage{{Lines: r.lines(s, []plan.Span{s.Loop.Body})}}
	}
	parallel, ordered := s.Loop.Cut.Stages()
	return []stage{{Lines: r.lines(s, parallel)}, {Ordered: true, Lines: r.lines(s, ordered)}}
}

func (r Report) pipeStages(s *plan.Site, p *plan.Pipe) []stage {
	list := []stage{{Ordered: true, Lines: r.lines(s, []plan.Span{{Start: s.Offset, End: s.Offset + 1}, p.Head, p.Step})}}
	for _, segment := range p.Segments {
		parallel, ordered := segment.Cut.Stages()
		for _, d := range p.Delayed {
			ordered = append(ordered, d.Span)
		}
		if list = append(list, stage{Lines: r.lines(s, parallel)}); segment.Ordered {
			list = append(list, stage{Ordered: true, Lines: r.lines(s, slices.Concat(p.Late, ordered))})
		}
	}
	return list
}

// lines returns the lines on disk that hold some spans of a site.
func (r Report) lines(s *plan.Site, spans []plan.Span) (lines []int) {
	f := r.Program.Sources[s.Pos.File]
	breaks := func(from, to int) int { return bytes.Count(f.Text[from:to], []byte("\n")) }
	for _, span := range spans {
		if span.Empty() {
			continue
		}
		text := f.Text[span.Start:span.End]
		start := span.End - len(bytes.TrimLeft(text, " \t\r\n"))
		first := s.Pos.Line + breaks(s.Offset, start)
		for i := range 1 + bytes.Count(bytes.TrimSpace(text), []byte("\n")) {
			lines = append(lines, f.Lines.Hooked(first+i))
		}
	}
	slices.Sort(lines)
	return slices.Compact(lines)
}

func (r Report) note(n plan.Note) note {
	if n.Pos.File == "" {
		return note{Text: n.Text}
	}
	return note{Position: new(position(r.Position(n.Pos))), Text: n.Text}
}

func (r Report) notes(chain []plan.Note) []note {
	list := []note{}
	for _, n := range chain {
		list = append(list, r.note(n))
	}
	return list
}

func (r Report) profiles() []profileInfo {
	list := []profileInfo{}
	if r.Times != nil {
		for _, p := range r.Times.Profiles {
			list = append(list, profileInfo{Path(r.Dir, p.Name), p.Parallel()})
		}
	}
	return list
}

func (r Report) warnings() []warning {
	list := []warning{}
	for _, n := range r.Program.Faults {
		list = append(list, warning{note: r.note(n)})
	}
	if r.Times != nil {
		for _, err := range r.Times.Ignored {
			list = append(list, warning{note: note{Text: err.Error() + ", so it was ignored"}})
		}
	}
	for _, pkg := range r.Program.Packages {
		for _, n := range pkg.Plan.Mistakes {
			list = append(list, warning{note: r.note(n)})
		}
		for _, m := range pkg.TwinPlan.Marked {
			if why := pkg.TwinPlan.WhyNot(m); why != nil {
				list = append(list, warning{r.note(plan.Note{Pos: m.Pos, Text: m.Complaint(why)}), r.notes(why.Chain), next(why)})
			}
		}
	}
	return list
}
