package report

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/detpar/detpar/internal/plan"
)

var (
	//go:embed page/page.html
	pageTemplate string
	//go:embed page/page.css
	pageStyle string
	//go:embed page/page.js
	pageScript string
)

// IsPage reports whether HTML wrote a file.
func IsPage(text []byte) bool {
	return bytes.Contains(text[:min(len(text), 200)], []byte(`<meta name="generator" content="detpar">`))
}

type page struct {
	document
	Tally   string
	Reasons map[plan.Kind]int
	Files   []*listing

	Style  template.CSS
	Script template.JS
	Policy string
}

// A listing is a source file with the sites' marks on it.
type listing struct {
	Name  string
	Lines []line
}

type line struct {
	Number int
	Text   string
	Stage  string // of the parallel site that it is in
	Owner  int    // that site
	Marks  []mark
}

// A mark is something said about a line on behalf of a site.
type mark struct {
	Site        int
	Class, Text string
}

// HTML returns the report as a page that needs no other file.
func (r Report) HTML() ([]byte, error) {
	hash := sha256.Sum256([]byte(pageScript))
	p := page{
		document: r.document(), Tally: r.Tally(), Reasons: map[plan.Kind]int{},
		Style: template.CSS(pageStyle), Script: template.JS(pageScript),
		Policy: "default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-" + base64.StdEncoding.EncodeToString(hash[:]) + "'",
	}
	for _, s := range p.Sites {
		if s.Reason != "" {
			p.Reasons[s.Reason]++
		}
	}
	files := r.annotate(p.Sites)
	anchors := map[string]int{}
	for i, name := range slices.Sorted(maps.Keys(files)) {
		p.Files, anchors[name] = append(p.Files, files[name]), i
	}

	t, err := template.New("page").Funcs(template.FuncMap{
		"percent": percent, "ranges": ranges, "picture": picture, "base": filepath.Base,
		"anchor": func(pos position) string {
			if files[pos.File] == nil {
				return ""
			}
			return fmt.Sprintf("f%d-%d", anchors[pos.File], pos.Line)
		},
	}).Parse(pageTemplate)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = t.Execute(&out, p)
	return out.Bytes(), err
}

// annotate returns the files that the sites mention, by the reader's name for them.
func (r Report) annotate(sites []site) map[string]*listing {
	texts, files := map[string][]byte{}, map[string]*listing{}
	for name, f := range r.Program.Sources {
		texts[Path(r.Dir, name)] = f.Disk
	}
	at := func(file string, number int) *line {
		if files[file] == nil && texts[file] != nil {
			files[file] = newListing(file, string(texts[file]))
		}
		if files[file] == nil || number < 1 || number > len(files[file].Lines) {
			return new(line) // in a dependency
		}
		return &files[file].Lines[number-1]
	}
	for i, s := range sites {
		l := at(s.Position.File, s.Position.Line)
		l.Marks = slices.Insert(l.Marks, 0, mark{i, s.Verdict, s.Verdict + ": " + s.Summary})
		for _, n := range s.Notes {
			if n.Position != nil && *n.Position != s.Position && s.Reason != plan.Nested {
				l := at(n.Position.File, n.Position.Line)
				l.Marks = append(l.Marks, mark{i, "remark", n.Said()})
			}
		}
		for _, st := range s.Stages {
			for _, number := range st.Lines {
				l := at(s.Position.File, number)
				switch l.Owner = i; {
				case !st.Ordered:
					l.Stage = "par"
				case l.Stage == "":
					l.Stage = "ord"
				default:
					l.Stage = "both"
				}
			}
		}
	}
	return files
}

func newListing(name, text string) *listing {
	l := &listing{Name: name}
	for text := range strings.Lines(strings.TrimPrefix(text, "\ufeff")) {
		l.Lines = append(l.Lines, line{Number: len(l.Lines) + 1, Text: strings.TrimRight(text, "\r\n")})
	}
	return l
}

// ranges turns 3, 4, 5, 9 into "lines 3–5, 9".
func ranges(lines []int) string {
	var parts []string
	for i := 0; i < len(lines); i++ {
		first := i
		for i+1 < len(lines) && lines[i+1] == lines[i]+1 {
			i++
		}
		if parts = append(parts, fmt.Sprint(lines[first])); i > first {
			parts[len(parts)-1] += fmt.Sprint("–", lines[i])
		}
	}
	if len(lines) == 1 {
		return "line " + parts[0]
	}
	return "lines " + strings.Join(parts, ", ")
}
