package scaling

import (
	"strconv"
	"strings"
)

// An axis is a way in which a program can grow.
type axis struct {
	name    string
	n       int    // ten times this is within the limits
	verdict string // on the first site in f, at every size
	write   func(n int) string
}

// repeat writes a line n times. # stands for its number, and @ for the next.
func repeat(n int, line string) string {
	var b strings.Builder
	for i := range n {
		b.WriteString(strings.ReplaceAll(strings.ReplaceAll(line, "#", strconv.Itoa(i)), "@", strconv.Itoa(i+1)) + "\n")
	}
	return b.String()
}

// grow returns a program in which each «line» is repeated, and $ stands for the size.
func grow(text string) func(int) string {
	return func(n int) string {
		parts := strings.Split(strings.NewReplacer("$", strconv.Itoa(n), "»", "«").Replace(text), "«")
		for i := 1; i < len(parts); i += 2 {
			parts[i] = repeat(n, parts[i])
		}
		return strings.Join(parts, "")
	}
}

func counted(body string) string {
	return "func f(in, out []int) (list []int, err error) {\nfor i, x := range in {\n_ = i\nx = heavy(x)\n" + body + "\n}\nreturn list, nil\n}\n"
}

func piped(body string) string {
	return "func f(sc *bufio.Scanner, out []int) (list []int, err error) {\nfor i := 0; sc.Scan(); i++ {\nx := heavy(len(sc.Text()))\n" +
		body + "\nfmt.Println(x)\n}\nreturn list, nil\n}\n"
}

// refused has a fence, so that explain plans it again with each directive.
func refused(body string) string {
	return "var done chan int\n" + counted(body+"\ndone <- x")
}

func callee(body string) string {
	return "func g(i, x int, out []int) (list []int, err error) {\n" + body + "\nreturn append(list, x), nil\n}\n" +
		counted("part, _ := g(i, x, out)\nlist = append(list, part...)")
}

// calling is a loop that calls g0.
var calling = counted("out[i] = g0(x)")

var statements = []struct{ name, body string }{
	{"arithmetic", "«x = x*3 + #»\nout[i] = x"},
	{"nested", "for j := range x {\n«x ^= j + #»}\nout[i] = x"},
	{"variables", "v0 := x\n«v@ := v# ^ x»\nout[i] = v$"},
	{"stores", "«out[i*$+#] = x»"},
	{"updates", "«out[i] = x + #»"},
	{"calls", "«x += heavy(x + #)»\nout[i] = x"},
	{"ifs", "«if x > # { x ^= i }»\nout[i] = x"},
	{"switch", "switch x {\n«case #: x = heavy(#)»}\nout[i] = x"},
	{"prints", "«fmt.Println(x, #)»"},
	{"exits", "«if x == # { return nil, nil }»\nout[i] = x"},
	{"appends", "«list = append(list, x)»"},
	{"allocations", "c0 := &cell{}\n«c@ := &cell{x, c#}»\nout[i] = c$.n"},
	{"floats", "y := float64(x)\n«y = y*1.5 + in0[0]»\nout[i] = int(y)"},
	{"literal", "table := []int{\n«x + #,»}\nout[i] = table[x]"},
}

func axes() []axis {
	list := []axis{
		{"functions/loops", 200, parallel, grow(counted("out[i] = x") + "«func f#(in, out []int) {\nfor i, x := range in {\nout[i] = heavy(x)\n}\n}»")},
		{"functions/pipes", 200, parallel, grow(piped("") + "«func f#(sc *bufio.Scanner) {\nfor sc.Scan() {\nfmt.Println(heavy(len(sc.Text())))\n}\n}»")},
		{"functions/runs", 200, parallel, grow(counted("out[i] = x") + "«func f#(x, y int) int { return heavy(x) + heavy(y) }»")},
		{"functions/recursions", 200, parallel, grow(counted("out[i] = x") + "«func f#(x int) int {\nif x < 2 {\nreturn x\n}\nreturn f#(x-1) + f#(x-2)\n}»")},
		{"functions/callers", 200, parallel, grow(counted("out[i] = x") + "«func g#(in []int) (sum int) {\nfor _, x := range in {\nsum += heavy(x)\n}\nreturn sum\n}\nfunc h#(in []int) int { return g#(in) }»")},
		{"functions/scratch", 100, parallel, grow(counted("out[i] = x") + "«type t# struct{ buf []int }\nfunc (t *t#) f(in, out []int) {\nfor i, x := range in {\nt.buf = append(t.buf[:0], x)\nout[i] = heavy(t.buf[0])\n}\n}»")},
		{"functions/directives", 200, parallel, grow(counted("out[i] = x") + "«//detpar:pure\nfunc g#(x int) int { return heavy(x) }\nfunc f#(in, out []int) {\nfor i, x := range in {\n//detpar:pure\nout[i] = g#(x)\n}\n}»")},
		{"graph/chain", 200, parallel, grow(calling + "«func g#(x int) int { return g@(x) + 1 }»func g$(x int) int { return heavy(x) }")},
		{"graph/cancelled", 200, parallel, grow(counted("if g0(x) == 0 { break }") + "«func g#(x int) int { return g@(x) + 1 }»func g$(x int) int { for x > 1 { x /= 3 }; return x }")},
		{"graph/fenced", 200, "fence", grow(calling + "«func g#(x int) int { return g@(x) + heavy(x) }»var c chan int\nfunc g$(x int) int { return <-c }")},
		{"graph/wide", 200, parallel, grow(calling + "«func h#(x int) int { return x*x + # }»func g0(x int) int {\n«x = h#(x)»return x\n}")},
		{"graph/ring", 200, parallel, grow("var limit int\n" + calling + "«func g#(x int) int { return g@(x) + heavy(x) }»func g$(x int) int { if x > limit { return g0(x/2) }; return x }")},
		{"graph/methods", 200, parallel, grow("type shape interface{ area(int) int }\nvar s shape\n" + counted("out[i] = s.area(x)") +
			"«type t# int\nfunc (t t#) area(x int) int { return heavy(x + int(t)) }\nfunc f#(s shape, out []int) {\nfor i := range out {\nout[i] = s.area(i)\n}\n}»")},
		{"graph/closures", 200, parallel, grow("func f(fn func(int) int, out []int) {\nfor i := range out {\nout[i] = fn(i)\n}\n}\n" +
			"«func m#() func(int) int {\nreturn func(x int) int { return heavy(x + #) }\n}\nfunc f#(fn func(int) int, out []int) {\nfor i := range out {\nout[i] = fn(i)\n}\n}»")},
		{"graph/globals", 50, parallel, grow(calling + "«var v# int\nfunc g#(x int) int { return g@(x) + v# }»func g$(x int) int { return heavy(x) }")},
		{"function/loops", 100, parallel, grow("func f(in, out []int) {\n«for i, x := range in {\nout[i] = heavy(x)\n}»}")},
		{"function/refused", 100, "dependence", grow("func f(in []int) (h int) {\n«for _, x := range in {\nh = heavy(h + x)\n}»return h\n}")},
		{"function/calls", 100, parallel, grow("func f(x int) (sum int) {\n«sum += heavy(x + #)»return sum\n}")},
		{"function/chained", 100, "dependence", grow("func f(x int) int {\n«x = heavy(x)»return x\n}")},
		{"function/pipes", 100, parallel, grow("func f(sc *bufio.Scanner) {\n«for sc.Scan() {\nfmt.Println(heavy(len(sc.Text())))\n}»}")},
		{"function/appends", 100, parallel, grow("func f(in []int) (out []int) {\n«for _, x := range in {\nout = append(out, heavy(x))\n}»return out}")},
		{"function/fenced", 100, "fence", grow("func f(in, out []int, c chan int) {\n«for i, x := range in {\nx = heavy(x)\nc <- x\nout[i] = x\n}»}")},
		{"function/scratch", 100, parallel, grow("func f(in, out []int) {\n«var b# [8]int\nfor i, x := range in {\nclear(b#[:])\nb#[x&7] = heavy(x)\nout[i] = b#[3]\n}»}")},
		{"function/cases", 100, parallel, grow("func f(k int, in, out []int) {\nswitch k {\n«case #:\nfor i, x := range in {\nout[i] = heavy(x)\n}»}}")},
		{"function/errors", 100, parallel, grow("func g(x int) (int, error) { if x < 0 { return 0, fmt.Errorf(\"no\") }; return heavy(x), nil }\nfunc f(x int) (sum int, err error) {\n«v#, err := g(x + #)\nif err != nil { return 0, err }\nsum += v#»return sum, nil\n}")},
		{"function/recursions", 30, parallel, grow("func f(k, x int) int {\nswitch k {\n«case #:\nreturn f(x, x-1) + f(x, x-2)»}\nreturn x}")},
		{"function/table", 1000, parallel, grow("var table = []*cell{\n«{n: #},»}\n" + counted("out[i] = table[x].n"))},
		{"depth/loops", 1, parallel, grow("func f(out []int) {\nfor i := range out {\n«for j := range out[i] {\nout[i] += j»out[i] += heavy(i)\n«}»}\n}")},
		{"depth/refused", 2, "dependence", grow("func f(n int) (h int) {\n«for range n {»h = heavy(h)\n«}»return h\n}")},
		{"depth/ifs", 10, parallel, grow(counted("«if x = heavy(x); x > # {»list = append(list, heavy(x))\n«}»"))},
		{"depth/literals", 5, parallel, grow(counted("«func() {»x = heavy(x)\n«}()»out[i] = x"))},
		{"depth/expression", 6, parallel, grow(counted("out[i] = «i*(x +»«i)+»1"))},
		{"depth/operands", 10, parallel, grow(piped("fmt.Println(«heavy(x),»)"))},
		{"depth/else", 20, parallel, grow(counted("if x < 0 {\n«} else if x == # {\nlist = append(list, heavy(x))»}"))},
		{"depth/recursion", 8, "dependence", grow("func f(n int) (h int) {\n«if f(n-1) > # {\nh += f(n-2)\nprintln(h)»«}»return h}")},
		{"depth/calls", 20, parallel, grow(counted("list = append(list, «heavy(»x,\n«),»)"))},
		{"counted/slices", 2, parallel, grow("«var s# []int»" + counted("«s#[i] = x»"))},
		{"counted/reads", 20, parallel, grow("«var s# []int»" + counted("«x += s#[i]»out[i] = x"))},
		{"counted/forks", 50, parallel, grow(counted("«if x == # {\nlist = append(list, heavy(x))\ncontinue\n}»"))},
		{"counted/closures", 100, parallel, grow(counted("«func() { x ^= # }()»out[i] = x"))},
		{"counted/inner", 50, parallel, grow(counted("«for j := range x { x += j }»out[i] = x"))},
		{"pipe/stages", 50, parallel, grow("func f(sc *bufio.Scanner) {\n«var s# int»for sc.Scan() {\nx := len(sc.Text())\n«x = heavy(x)\ns# += x»}\n«println(s#)»}")},
	}
	for _, s := range statements {
		const table = "var in0 []float64\n"
		list = append(list,
			axis{"counted/" + s.name, 100, parallel, grow(table + counted(s.body))},
			axis{"pipe/" + s.name, 100, parallel, grow(table + piped(s.body))},
			axis{"refused/" + s.name, 100, "fence", grow(table + refused(s.body))},
			axis{"callee/" + s.name, 200, parallel, grow(table + callee(s.body))},
		)
	}
	return list
}
