package gen

import (
	"fmt"
	"go/version"
	"regexp"
	"slices"
	"strings"

	"pgregory.net/rapid"
)

// self stands for the case's name, which its place in a program decides.
const self = "CASE"

// A generator writes one case.
type generator struct {
	t       *rapid.T
	version string
	decls   []string // at package level
	before  []string // the driver's statements before the call
	serial  int      // for new names
	depth   int      // of expressions and blocks

	hazards  int // still to be placed
	nearMiss bool

	scope
}

// A scope is what statements can refer to.
type scope struct {
	fn      *function
	index   string
	values  []*value
	leave   []string // statements that end the iteration, other than a return
	disturb string
}

// A value is a local int.
type value struct {
	name string
	used bool
}

// pick returns a number below n, each as likely. rapid's own ranges favour their ends.
func (g *generator) pick(n int) int {
	fraction := 0
	for range 9 {
		if fraction *= 2; rapid.Bool().Draw(g.t, "bit") {
			fraction++
		}
	}
	return fraction * n >> 9
}

func (g *generator) chance(percent int) bool { return g.pick(100) >= 100-percent }

func (g *generator) since(v string) bool { return version.Compare("go"+g.version, "go"+v) >= 0 }

var versioned = regexp.MustCompile(`^1\.\d\d `)

// choose returns a template that the language version allows.
func (g *generator) choose(templates []string) string {
	text := templates[g.pick(len(templates))]
	if v := versioned.FindString(text); v != "" && !g.since(strings.TrimSpace(v)) {
		return templates[0]
	}
	return versioned.ReplaceAllString(text, "")
}

func (g *generator) from(templates []string) string { return g.expand(g.choose(templates)) }

func (g *generator) fresh(prefix string) string {
	g.serial++
	return fmt.Sprint(prefix, g.serial)
}

var placeholder = regexp.MustCompile(`\$[A-Za-z]+`)

// expand fills in a template. Its $t comes into scope afterwards.
func (g *generator) expand(template string) string {
	own := map[string]string{}
	name := func(letter string) string {
		if own[letter] == "" {
			own[letter] = g.fresh(letter)
		}
		return own[letter]
	}
	g.depth++
	text := placeholder.ReplaceAllStringFunc(template, func(word string) string {
		switch word = word[1:]; word {
		case "t", "u", "v", "j":
			return name(word)
		case "R":
			return g.fn.results.failure(name("u"))
		}
		return g.fill(word)
	})
	g.depth--
	if own["t"] != "" {
		g.values = append(slices.Clip(g.values), &value{name: own["t"]})
	}
	return text
}

func (g *generator) fill(word string) string {
	switch word {
	case "i":
		return g.index
	case "E":
		if g.depth > 5 {
			return g.index
		}
		return "(" + g.from(ints) + ")"
	case "H":
		return g.from(heavies)
	case "V":
		return g.result()
	case "F":
		return "(" + g.from(floats) + ")"
	case "C":
		return g.from(conditions)
	case "L":
		return g.from(rarely)
	case "O":
		return g.from(ordered)
	case "B":
		return g.block(1, 2)
	case "X":
		return g.exit()
	case "S":
		return g.expand(g.disturb)
	}
	return g.variable(g.fn, word)
}

// result returns an earlier result of heavy work, or new work.
func (g *generator) result() string {
	if len(g.values) == 0 || g.chance(12) {
		if g.depth > 4 {
			return "heavy(" + g.index + ")"
		}
		return g.fill("H")
	}
	v := g.values[len(g.values)-1-g.pick(min(2, len(g.values)))]
	v.used = true
	return v.name
}

func (g *generator) exit() string {
	switch n := g.pick(10); {
	case n < 5 && g.leave != nil:
		return g.choose(g.leave)
	case n < 7:
		return g.expand(g.fn.results.success("$E"))
	case n < 9:
		return g.expand(g.fn.results.failure("failure{$i}"))
	}
	return g.from(failures)
}

// block returns statements in a scope of their own.
func (g *generator) block(least, most int) string {
	outer := g.values
	text := g.statements(least, most) + g.useUp(len(outer))
	g.values = outer
	return text
}

// statements are drawn as a list, from which rapid can drop one.
func (g *generator) statements(least, most int) string {
	outer := g.t
	list := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) string {
		g.t = t
		return g.statement()
	}), least, most).Draw(outer, "statements")
	g.t = outer
	return strings.Join(list, "\n")
}

func (g *generator) statement() string {
	if g.hazards > 0 && g.chance(35) {
		return g.hazard()
	}
	switch n := g.pick(100); {
	case n < 20:
		return g.from(stores)
	case n < 45:
		return g.from(ordered)
	case n < 65 || g.depth > 1:
		return g.from(work)
	case n < 73:
		return g.from(scratch)
	case n < 93 || g.fn.caller != nil && g.fn.caller.caller != nil:
		return g.from(control)
	}
	return g.call("$i")
}

// hazard returns a hazard, if one is still to be placed.
func (g *generator) hazard() string {
	if g.hazards == 0 {
		return ""
	}
	g.hazards, g.nearMiss = g.hazards-1, true
	return g.from(hazards)
}

// useUp returns statements that make the values declared since some point visible.
func (g *generator) useUp(since int) (text string) {
	for _, v := range g.values[since:] {
		if !v.used {
			v.used = true
			sinks := [][]string{stores[:7], ordered[:2], ordered[7:9], ordered[13:14]}
			text += "\n" + g.expand(strings.ReplaceAll(g.choose(sinks[g.pick(len(sinks))]), "$V", v.name))
		}
	}
	return text
}
