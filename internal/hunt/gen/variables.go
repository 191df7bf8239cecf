package gen

import (
	"fmt"
	"slices"
	"strings"
)

// inputs gives the types of the world's fields that a case is handed.
var inputs = map[string]string{
	"n": "int", "k": "int", "flag": "bool", "a": "[]int", "b": "[]int", "c": "[]int", "xs": "[]int", "idx": "[]int", "starts": "[]int",
	"fs": "[]float64", "raw": "[]byte", "strs": "[]string", "files": "[]string", "rows": "[][]int", "items": "[]item", "ptrs": "[]*item",
	"head": "*item", "root": "*node", "m": "map[int]int", "p": "*int", "lim": "*int", "op": "shape", "fn": "func(int) int",
	"boxed": "[]interface{}", "out": "*bytes.Buffer", "sink": "io.Writer", "in": "io.Reader", "rng": "*rand.Rand", "mu": "*sync.Mutex",
	"q": "*level", "double": "*twin", "whole": "*[1600]int", "named": "ints", "tab": "table",
}

// A state is a variable that statements assign to. A local one starts as fresh, or zero.
type state struct{ typ, fresh string }

var states = map[string]state{
	"sum": {typ: "int"}, "last": {typ: "int"}, "best": {typ: "int"}, "at": {typ: "int"}, "count": {typ: "int32"},
	"fsum": {typ: "float64"}, "text": {typ: "string"}, "list": {typ: "[]int"}, "buf": {typ: "[]int"},
	"tmp": {"[]int", "make([]int, 4)"}, "one": {"[]int", "make([]int, 1)"}, "arr": {typ: "[64]int"}, "cell": {typ: "item"},
	"seen": {"map[int]int", "map[int]int{}"}, "funcs": {typ: "[]func() int"}, "refs": {typ: "[]*int"}, "kept": {typ: "[][]int"},
	"errs": {typ: "[]error"}, "line": {typ: "bytes.Buffer"}, "digest": {"hash.Hash32", "fnv.New32a()"},
}

// ownValues makes inputs within the function, where detpar sees who else can reach them.
// One may mention only the names before it in the alphabet, and states.
var ownValues = map[string][]string{
	"a": {
		"a := append([]int(nil), $w.a...)", "a := make([]int, len($w.a))", "var array [200]int; a := array[:]",
		"a := make([]int, 200); $kept = append($kept, a)", "a := make([]int, 200); $funcs = append($funcs, func() int { return int(fold(a)) })",
	},
	"b":  {"b := append([]int(nil), $w.b...)", "b := []int($a[1:])", "b := $w.b; if $w.flag { b = $a }"},
	"c":  {"c := make([]int, 200)", "c := same($a)", "c := $arr[:]"},
	"xs": {"xs := append([]int(nil), $w.xs...)", "xs := $b[:$w.n]"},
	"p":  {"p := new(int)", "p := &$sum", "p := &$a[3]", "p := &$cell.x"},
	"fn": {"fn := func(x int) int { return heavy(x + $last) }", "fn := func(x int) int { $sum++; return heavy(x) }", "fn := lib.Mix"},
	"op": {"var op shape = &lookup{$a}", "var op shape = square{2}", "var op shape = new(tally)"},
}

// expandIn fills in the variables of a template that is not part of a block.
func (g *generator) expandIn(f *function, template string) string {
	return placeholder.ReplaceAllStringFunc(template, func(word string) string {
		if word == "$w" {
			return f.world()
		}
		return g.variable(f, word[1:])
	})
}

// A function is one that is being written. It gains a parameter or a local for each variable
// that its statements use.
type function struct {
	caller  *function // nil for the one that the driver calls
	results results
	names   map[string]string // the expression for each variable
	params  []string          // declarations
	args    []string          // what the caller passes for them
	passed  []string          // what a recursive call passes
	locals  []string          // declarations
	shown   []string          // locals to print at the end
}

func newFunction(caller *function, r results) *function {
	return &function{caller: caller, results: r, names: map[string]string{}}
}

func (f *function) param(name, typ, arg string) string {
	if !slices.Contains(f.passed, name) {
		f.params, f.args, f.passed = append(f.params, name+" "+typ), append(f.args, arg), append(f.passed, name)
	}
	return name
}

func (f *function) world() string {
	if f.caller != nil {
		f.caller.world()
	}
	return f.param("w", "*world", "w")
}

// variable returns the expression by which f reaches an input or a state.
func (g *generator) variable(f *function, name string) string {
	if f.names[name] == "" {
		f.names[name] = g.bind(f, name)
	}
	return f.names[name]
}

func (g *generator) bind(f *function, name string) string {
	s, isState := states[name]
	typ := inputs[name] + s.typ
	if typ == "" {
		panic("no variable " + name)
	}
	if f.caller != nil {
		switch outer := g.variable(f.caller, name); {
		case strings.HasPrefix(outer, "w."):
			f.world()
			return outer
		case strings.HasPrefix(outer, self):
			return outer
		case isState:
			return "(*" + f.param(name, "*"+typ, "&"+outer) + ")"
		default:
			return f.param(name, typ, outer)
		}
	}

	if name == "files" {
		g.before = append(g.before, "w.makeFiles()", "defer w.showFiles()")
	}
	if made := ownValues[name]; made != nil && g.chance(22) {
		text := g.expandIn(f, g.choose(made))
		f.locals = append(f.locals, text+"; _ = "+name)
		if typ == "[]int" {
			f.shown = append(f.shown, name)
		}
		return name
	}
	switch n := g.pick(20); {
	case n < 12 && isState:
		f.locals = append(f.locals, strings.TrimSuffix(fmt.Sprintf("var %s %s = %s", name, typ, s.fresh), " = "))
		f.shown = append(f.shown, name)
		return name
	case n < 13:
		return f.param(name, typ, "w."+name)
	case n < 15 && isState:
		return "(*" + f.param(name, "*"+typ, "&w."+name) + ")"
	case n < 15:
		f.locals = append(f.locals, fmt.Sprintf("%s := %s.%[1]s; _ = %[1]s", name, f.world()))
		return name
	case n < 19:
		return f.world() + "." + name
	}
	g.decls = append(g.decls, fmt.Sprintf("var %s%s %s", self, name, typ))
	g.before = append(g.before, fmt.Sprintf("%s%s = w.%[2]s", self, name), fmt.Sprintf("defer func() { w.%s = %s%[1]s }()", name, self))
	return self + name
}
