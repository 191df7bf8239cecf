package verify

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A baseline is the sequential runs that others are held against.
type baseline struct {
	way
	ignore *regexp.Regexp
	runs   []*outcome
}

// times matches clock readings and durations, which the promise leaves out.
var times = regexp.MustCompile(`\b\d\d:\d\d:\d\d(\.\d+)?|\b(\d+h)?(\d+m)?\d+(\.\d+)? ?(ns|µs|us|ms|s)\b`)

func timeless(line string) string { return times.ReplaceAllString(line, "TIME") }

// A rule says how a line is compared.
type rule int

const (
	exactly rule = iota
	withoutTimes
	notAtAll
	impossible // it varies by itself, and is not a log
)

// partsOf returns the parts of some outcomes, in order of appearance.
func partsOf(outcomes ...*outcome) (list []part) {
	seen := map[string]bool{}
	for _, o := range outcomes {
		for _, p := range o.parts {
			if !seen[p.name] {
				seen[p.name], list = true, append(list, p)
			}
		}
	}
	return list
}

// A numbered line keeps its place when others are ignored.
type numbered struct {
	number int
	text   string
}

// lines returns each part of an outcome as lines.
func (b *baseline) lines(o *outcome) map[string][]numbered {
	all := map[string][]numbered{}
	for _, p := range o.parts {
		n := 0
		for text := range strings.Lines(p.text) {
			if n++; b.ignore == nil || !b.ignore.MatchString(strings.TrimRight(ignorable(p, text), "\r\n")) {
				all[p.name] = append(all[p.name], numbered{n, text})
			}
		}
	}
	return all
}

// ignorable is what -ignore is matched against: a line, or the name of a value.
func ignorable(p part, text string) string {
	if p.whole {
		return p.name
	}
	return text
}

func at(lines []numbered, i int) numbered {
	if i < len(lines) {
		return lines[i]
	}
	return numbered{}
}

// each visits the lines of the sequential runs, and of got unless that is nil, until
// visit returns something. It passes the first run's line, and one to set beside it.
func (b *baseline) each(got *outcome, visit func(p part, r rule, want, other numbered) string) string {
	outcomes := b.runs
	if got != nil {
		outcomes = append(slices.Clip(outcomes), got)
	}
	var split []map[string][]numbered
	for _, o := range outcomes {
		split = append(split, b.lines(o))
	}
	for _, p := range partsOf(outcomes...) {
		// Where the sequential runs differ in length, lines stop corresponding.
		count, ragged, lost := 0, false, false
		for i, lines := range split {
			count = max(count, len(lines[p.name]))
			ragged = ragged || i < len(b.runs) && len(lines[p.name]) != len(split[0][p.name])
		}
		for i := range count {
			want := at(split[0][p.name], i)
			r, other := exactly, want
			for _, lines := range split[1:len(b.runs)] {
				switch line := at(lines[p.name], i); {
				case line.text == want.text:
				case timeless(line.text) == timeless(want.text):
					r = max(r, withoutTimes)
				default:
					r, other = impossible, line
				}
			}
			if lost = lost || ragged && r == impossible; p.log && (r == impossible || lost) {
				r = notAtAll
			} else if p.log {
				r = withoutTimes
			}
			if got != nil {
				other = at(split[len(b.runs)][p.name], i)
			}
			if found := visit(p, r, want, other); found != "" {
				return found
			}
		}
	}
	return ""
}

// compare returns the first difference, or "".
func (b *baseline) compare(got *outcome) string {
	if got.timedOut {
		return got.parts[0].text + "; the sequential run took " + b.runs[0].took.String()
	}
	return b.each(got, func(p part, r rule, want, line numbered) string {
		if line.text == want.text || r == notAtAll || r == withoutTimes && timeless(line.text) == timeless(want.text) {
			return ""
		}
		return describe(p, "sequential", want, "parallel", line)
	})
}

// unstable returns the first thing that keeps the sequential runs from being a baseline.
func (b *baseline) unstable() string {
	return b.each(nil, func(p part, r rule, first, later numbered) string {
		if r != impossible {
			return ""
		}
		return "two sequential runs differ, so there is nothing to compare with\n" +
			indent(describe(p, "one run", first, "another", later)+"\ntry: make it deterministic, or leave this out with -ignore REGEXP")
	})
}

func (b *baseline) notes() (notes []string) {
	skipped, timed := 0, 0
	b.each(nil, func(p part, r rule, _, _ numbered) string {
		if r == notAtAll {
			skipped++
		} else if r == withoutTimes && !p.log {
			timed++
		}
		return ""
	})
	if failed := b.runs[0].failed; failed != "" {
		notes = append(notes, "every run failed, the sequential ones too: "+failed)
	}
	if skipped > 0 {
		notes = append(notes, fmt.Sprint("log lines left out, since they vary between sequential runs: ", skipped))
	}
	if timed > 0 {
		notes = append(notes, fmt.Sprint("lines of stdout compared without the times in them: ", timed))
	}
	return notes
}

func describe(p part, aName string, a numbered, bName string, b numbered) string {
	where := p.name
	if !p.whole {
		where += fmt.Sprint(", line ", max(a.number, b.number))
	}
	same := 0
	for same < min(len(a.text), len(b.text)) && a.text[same] == b.text[same] {
		same++
	}
	if strings.TrimSuffix(a.text, "\n") != strings.TrimSuffix(b.text, "\n") {
		a.text, b.text = strings.TrimSuffix(a.text, "\n"), strings.TrimSuffix(b.text, "\n")
	}
	return fmt.Sprintf("%s:\n    %-11s %s\n    %-11s %s", where, aName+":", excerpt(a, same), bName+":", excerpt(b, same))
}

// excerpt quotes a line around an offset, so that what a program prints stays text.
func excerpt(line numbered, offset int) string {
	const context = 60
	if line.number == 0 {
		return "nothing"
	}
	from, to := max(0, offset-context), min(len(line.text), offset+context)
	text := fmt.Sprintf("%q", line.text[from:to])
	if from > 0 {
		text = "..." + text
	}
	if to < len(line.text) {
		text += "..."
	}
	return text
}
