package gen

import (
	"fmt"
	"slices"
	"strings"
)

// results is what a function returns.
type results int

const (
	anInt results = iota
	nothing
	intAndError
)

func (r results) String() string { return [...]string{"int", "", "(int, error)"}[r] }

func (r results) success(value string) string {
	return [...]string{"return " + value, "return", "return " + value + ", nil"}[r]
}

func (r results) failure(err string) string {
	return [...]string{"return len(" + err + ".Error())", "panic(" + err + ")", "return -1, " + err}[r]
}

// receive returns a template that makes a call, and leaves any result in $t.
func (r results) receive(call string) string {
	return [...]string{"$t := " + call, call, "$t, $u := " + call + "\nif $u != nil {\n$R\n}"}[r]
}

// within writes a function's body, and returns its declaration. again stands for the arguments
// that a recursive call hands on.
func (g *generator) within(f *function, name, firstParams string, body func() string) string {
	outer, depth := g.scope, g.depth
	g.scope, g.depth = scope{fn: f, index: "i", disturb: "$last++"}, 0
	text := body()
	g.scope, g.depth = outer, depth
	text = strings.ReplaceAll(text, again, strings.Join(f.passed, ", "))
	declared := f.results.String()
	if at := slices.Index(f.locals, "var sum int"); at >= 0 && f.results != nothing && g.chance(50) {
		declared, f.locals = [...]string{anInt: "(sum int)", intAndError: "(sum int, _ error)"}[f.results], slices.Delete(f.locals, at, at+1)
	}
	return fmt.Sprintf("func %s(%s%s) %s {\n%s\n%s\n}", name, firstParams, strings.Join(f.params, ", "), declared, strings.Join(f.locals, "\n"), text)
}

const again = "AGAIN"

// finish returns the end of a function's body.
func (g *generator) finish() string {
	if g.fn.results == nothing {
		return g.useUp(0)
	}
	last := g.expand(g.fn.results.success("$V"))
	return g.useUp(0) + "\n" + last
}

// A callee is a function of its own with drawn statements, which takes an index.
type callee struct {
	*function
	name string
}

func (g *generator) callee() callee {
	c := callee{newFunction(g.fn, results(g.pick(3))), g.fresh(self + "step")}
	decl := g.within(c.function, c.name, "i int, ", func() string {
		text := ""
		if g.chance(8) {
			text = "defer func() {\n" + g.from(ordered[:14]) + "\n}()\n"
		}
		return text + g.statements(0, 1) + "\n" + g.from(work) + "\n" + g.statements(0, 2) + g.finish()
	})
	g.decls = append(g.decls, decl)
	return c
}

func (c callee) on(index string) string {
	return c.results.receive(fmt.Sprintf("%s(%s, %s)", c.name, index, strings.Join(c.args, ", ")))
}

func (g *generator) call(index string) string { return g.expand(g.callee().on(index)) }
