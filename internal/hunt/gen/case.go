package gen

import (
	"fmt"
	"regexp"
	"strings"

	"pgregory.net/rapid"
)

// A Case is the declarations around one site.
type Case struct {
	NearMiss bool
	host     string // the function that the site is in
	text     string
}

func (c Case) String() string { return string(source("p", "f", c)) }

var sliceParam = regexp.MustCompile(`\b(a|c|xs) \[\]int`)

// Cases draws cases that are valid in a language version, such as "1.21".
func Cases(version string) *rapid.Generator[Case] {
	return rapid.Custom(func(t *rapid.T) Case {
		g := &generator{t: t, version: version}
		if g.chance(30) {
			g.hazards = 1
		}
		f, host := newFunction(nil, results(g.pick(3))), self
		decl := g.within(f, self, "", func() (text string) {
			switch n := g.pick(100); {
			case n < 58:
				text = g.loop(g.body)
			case n < 64: // what one loop leaves, the next finds
				text = "{\n" + strings.Replace(g.loop(g.body), Marker, "", 1) + "\n}\n" + g.loop(g.body)
			case n < 74:
				text = g.loop(func() string { return g.call("$i") + "\n" + g.statements(0, 1) + "\n" })
			case n < 76:
				text = g.mapLoop()
			case n < 87:
				text = g.run()
			default:
				g.index = "3"
				text, host = g.recursion()
			}
			return g.observed(text)
		})
		call := fmt.Sprintf("%s(%s)", self, strings.Join(f.args, ", "))
		switch n := g.pick(10); {
		case n == 8 && host == self:
			decl, call, host = strings.Replace(decl, "func ", "func (tally) ", 1), "(tally{})."+call, "tally."+self
		case n == 9 && g.since("1.18"):
			signature, rest, _ := strings.Cut(decl, "\n")
			signature = sliceParam.ReplaceAllString(strings.Replace(signature, "(", "[S ~[]int](", 1), "$1 S")
			decl, call = signature+"\n"+rest, strings.Replace(call, "(", "[[]int](", 1)
		}
		if f.results != nothing {
			call = "show(" + call + ")"
		}
		driver := fmt.Sprintf("//detpar:off\nfunc %srun(w *world) {\n%s\n%s\n}", self, strings.Join(g.before, "\n"), call)
		return Case{g.nearMiss, host, strings.Join(append([]string{decl}, append(g.decls, driver)...), "\n\n")}
	})
}

// observed adds what shows the function's own variables, in one of the ways that decide
// whether they can be seen after an exit.
func (g *generator) observed(body string) string {
	show := "show(" + strings.Join(g.fn.shown, ", ") + ")"
	switch n := g.pick(10); {
	case n < 5:
		body += "\n" + show
	case n < 6 && g.fn.shown != nil:
		body += "\n" + strings.Repeat("_, ", len(g.fn.shown)-1) + "_ = " + strings.Join(g.fn.shown, ", ")
	case n < 9:
		body = "defer func() { " + show + " }()\n" + body
	default:
		g.before = append(g.before, "w.recovers = true")
		body = "defer func() {\nshow(recover())\n" + show + "\n}()\n" + body
	}
	if body += "\n" + g.fn.results.success("0"); !g.chance(10) {
		return body
	} else if body = fmt.Sprintf("func() %v {\n%s\n}()", g.fn.results, body); g.fn.results == nothing {
		return body
	}
	return "return " + body
}
