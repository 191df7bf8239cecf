package gen

import (
	"cmp"
	"fmt"
	"strings"
)

// Marker ends the line of a case's loop, which tells that from the loops around and in it.
const Marker = "// the site"

// A header is a loop up to its first statements, which give i a value.
type header struct{ since, text, disturb, after string }

var headers = []header{
	{text: "for i := 0; i < $n; i++ {", disturb: "i++"},
	{text: "for i := 0; i < $n; i++ {", disturb: "$n--"},
	{text: "for i := range $xs {", disturb: "i++"},
	{text: "for i, x := range $xs {\n$t := x", disturb: "$xs[(i+1)%len($xs)]++"},
	{text: "for i, x := range $a[:$n] {\n$t := x", disturb: "$a[i+1]++"},
	{text: "for i := 0; i < len($xs); i++ {", disturb: "$xs = $xs[1:]"},
	{since: "1.22", text: "for i := range $n {", disturb: "$n--"},
	{text: "for i := $n - 1; i >= 0; i-- {", disturb: "i--"},
	{text: "for i := 1; i+1 <= $n; i += 2 {", disturb: "i++"},
	{text: "for i := 0; i != 18; i++ {"},
	{text: "for small := uint8(250); small != 12; small++ {\ni := int(small + 6)"},
	{text: "var i int\nfor i = 0; i < $n; i++ {", disturb: "i += 2", after: "show(i)"},
	{text: "var i, x int\nfor i, x = range $xs {\n$t := x", disturb: "x++", after: "show(i, x)"},
	{text: "for i, y := 0, 5; i < $n; i, y = i+1, y+$k {\n$t := y", disturb: "y++"},
	{text: "for i := 0; i < $n; i, $sum = i+1, $sum+i {", disturb: "i++"},
	{text: "for i, y := 0, 1; i < $n; i, y = i+1, (y*3+$last)%101 {\n$t := y", disturb: "y = 0"},
	{text: "for i, x := range $arr {\nif i >= $n {\nbreak\n}\n$t := x", disturb: "$arr[i+1]++"},
	{text: "for i, it := range $ptrs[:$n] {\n$t := it.x", disturb: "$ptrs[i+1] = it"},
	{text: "rest := $b[:2*$n]\nfor ; len(rest) >= 2; rest = rest[2:] {\ni := len(rest)/2 - 1\n$t := rest[1]", disturb: "rest = rest[1:]", after: "show(rest)"},
	{text: "for it := $head; it != nil; it = it.next {\ni := it.id\n$t := it.x", disturb: "it.next = nil"},
	{text: "for it := $head; it != nil; it = it.next {\ni := it.id\nit.y = heavy(it.x)", disturb: "if it.next != nil {\nit.next.x++\n}"},
	{text: "for i := 0; len($list) < 7 && i < $n; i++ {", disturb: "$list = nil"},
	{text: "for i := 0; i < $n && heavy(i+$k)%29 != 3; i++ {", disturb: "i++"},
	{text: "for i := 0; ; i++ {\nif i >= $n {\nbreak\n}", disturb: "i++"},
	{text: "next := 0\nfor next < $n {\ni := next\nnext++", disturb: "next++", after: "show(next)"},
	{text: "for i, r := range \"añb€cdefghijklmn\" {\n$t := int(r)"},
	{text: "sc := bufio.NewScanner($in)\nfor i := 0; sc.Scan(); i++ {\n$t := len(sc.Text())", disturb: "sc.Scan()", after: "show(sc.Scan(), sc.Text())"},
	{text: "sc := bufio.NewScanner($in)\nsc.Buffer(nil, 16)\nfor i := 0; sc.Scan(); i++ {\n$t := heavy(int(sc.Bytes()[0]) + len(sc.Bytes()))", disturb: "sc.Bytes()[0]++"},
	{
		text:    "rd := bufio.NewReaderSize($in, 16)\nfor i := 0; ; i++ {\ns, err := rd.ReadString('\\n')\nif err != nil {\nbreak\n}\n$t := len(s)",
		disturb: "rd.ReadByte()", after: "show(rd.ReadString('\\n'))",
	},
	{text: "for i := $k; i <= $n-1; i += $k + 1 {", disturb: "$k++"},
	{text: "for wide := uint64(0); wide < uint64($n); wide++ {\ni := int(wide)", disturb: "wide++"},
	{text: "for i, it := range $items[:$n] {\n$t := it.weight()", disturb: "$items[i+1].x++"},
	{text: "for i, row := range $rows[:$n] {\nrow[0] = total(row)", disturb: "$rows[i+1] = row"},
	{text: "for i := 0; i < $n; func() { i++; $count++ }() {", disturb: "i++"},
	{text: "for i := 0; i < $n; i, $a[i] = i+1, $last {", disturb: "i++"},
	{text: "for i, y := 0, $b[0]; i < $n; i, y = i+1, $b[i+1] {\n$t := y", disturb: "$b[i+1]++"},
	{text: "for $last = range $xs {\ni := $last", disturb: "$last++"},
	{text: "for queue := []int{1}; len(queue) > 0; queue = queue[1:] {\ni := queue[0]\nif 2*i+1 < $n {\nqueue = append(queue, 2*i, 2*i+1)\n}", disturb: "queue = queue[:1]"},
	{since: "1.23", text: "for i := range upTo($n) {", disturb: "$n--"},
	{since: "1.23", text: "for i, x := range slices.All($xs) {\n$t := x", disturb: "$xs[(i+1)%len($xs)]++"},
}

// loop returns a loop, perhaps with a label or inside another.
func (g *generator) loop(body func() string) string {
	h := headers[g.pick(len(headers))]
	if h.since != "" && !g.since(h.since) {
		h = headers[0]
	}
	g.disturb = cmp.Or(h.disturb, "$last++")
	nested, own, outer := g.chance(12), g.fresh("loop")+"_", g.fresh("outer")+"_"
	if g.leave = []string{"break " + own, "continue", "continue " + own}; nested {
		g.leave = append(g.leave, "break "+outer, "continue "+outer)
	}
	before, rest, _ := strings.Cut(h.text, "for ")
	clause, first, _ := strings.Cut(rest, "\n")
	before, clause = g.expand(before), g.expand(clause)
	text := g.expand(first) + "\n_ = i\n" + body()
	text += g.hazard() + g.useUp(0)
	g.values, g.leave = nil, nil

	// Only a switch or an inner loop needs the label.
	if !strings.Contains(text, "switch") && g.chance(80) {
		text = strings.ReplaceAll(text, "break "+own, "break")
	}
	text = before + label(own, fmt.Sprintf("for %s %s\n%s\n}\n%s", clause, Marker, text, h.after))
	if nested {
		text = label(outer, "for round := 0; round < 2; round++ {\nshow(round)\n"+text+"\n}")
	}
	return text
}

func label(name, loop string) string {
	if strings.Contains(loop, "break "+name) || strings.Contains(loop, "continue "+name) {
		return name + ":\n" + loop
	}
	return loop
}

func (g *generator) body() string {
	if g.chance(15) { // in a longer body, something else mostly keeps scratch shared
		return g.from(scratch) + "\n" + g.statements(0, 1) + "\n"
	}
	first := g.statements(0, 1)
	if g.chance(25) {
		first += "\n" + g.from(ordered)
	}
	return first + "\n" + g.from([][]string{work, work, work, work, scratch}[g.pick(5)]) + "\n" + g.statements(0, 4) + "\n"
}

// mapLoop keeps to statements whose order does not matter.
func (g *generator) mapLoop() string {
	text := g.from([]string{"$sum += heavy(i + x)", "$seen[heavy(x)%5]++", "$a[i] = heavy(x)", "if v := heavy(x); v > $best {\n$best = v\n}"})
	if g.nearMiss = g.hazards > 0; g.nearMiss {
		text = g.from([]string{"$m[i] = heavy(x)", "$sum += heavy(x)\ndelete($m, i)", "$sum += heavy(len($seen))\n$seen[i] = x"})
	}
	return g.expand("if len($a) > $n {\nfor i, x := range $m { "+Marker+"\n_ = i\n") + text + "\n}\n}"
}

// run returns heavy calls in a row, with other statements between them.
func (g *generator) run() string {
	text, c := g.expand("i := $k + 1\n_ = i\n"), g.callee()
	for n := range 2 + g.pick(3) {
		switch g.pick(8) {
		case 0, 1, 2:
		case 3:
			text += g.statements(1, 1) + "\n"
		case 4:
			text += g.from([]string{"fill($a[$n:], $k, $E)", "fill($b, $n, 1)", "$t := total($a[:$n]) + total($b[:$n])"}) + "\n"
		default:
			c = g.callee()
		}
		index := g.choose([]string{fmt.Sprint(n * 5), "i + 1", "11", "$n / 2", "$V & 15"})
		if g.chance(15) {
			outer := g.values
			text += g.expand("if $C {\n") + g.expand(c.on(index)) + g.useUp(len(outer)) + "\n}\n"
			g.values = outer
		} else {
			text += g.expand(c.on(index)) + "\n"
		}
	}
	return text + g.hazard() + g.useUp(0)
}

// A recursion is a function up to its calls of itself, and their first arguments.
type recursion struct {
	params, start, base string
	calls               []string
	missed              []string // calls whose parts overlap
	loop                string   // around the calls
}

var recursions = []recursion{
	{params: "t *node", start: "$root", base: "if t == nil {\nRETURN\n}\ni := t.id", calls: []string{"t.left", "t.right"}},
	{params: "t *node", start: "$root", base: "if t == nil {\nRETURN\n}\ni := t.id\nt.val = heavy(t.val)", calls: []string{"t.left", "t.right"}, missed: []string{"t.left", "t.left"}},
	{params: "t *node", start: "$root", base: "if t == nil {\nRETURN\n}\ni := t.id", calls: []string{"kid"}, loop: "for _, kid := range t.kids {"},
	{params: "i int", start: "$n / 5", base: "if i < 2 {\nRETURN\n}", calls: []string{"i - 1", "i - 2"}},
	{
		params: "s []int", start: "$a[:$n]", base: "i := len(s)\nif i < 4 {\nfill(s, i, total(s))\nRETURN\n}",
		calls: []string{"s[:i/2]", "s[i/2:]"}, missed: []string{"s[:i/2+1]", "s[i/2:]"},
	},
	{
		params: "s []int", start: "$xs", base: "i := len(s)\nif i < 3 {\nif i > 0 {\ns[0] = heavy(s[i-1])\n}\nRETURN\n}\ns[0], s[i-1] = s[i-1], s[0]",
		calls: []string{"s[:i/2]", "s[i/2+1:]"}, missed: []string{"s[:i/2]", "s[i/2-1:][:i/2]"},
	},
	{
		params: "s []int, i, hi int", start: "$a, 0, $n", base: "if hi-i < 4 {\nfor j := i; j < hi; j++ {\ns[j] = heavy(s[j])\n}\nRETURN\n}\nmid := (i + hi) / 2",
		calls: []string{"s, i, mid", "s, mid, hi"}, missed: []string{"s, i, mid+1", "s, mid, hi"},
	},
}

// recursion returns the call of a recursive function, and that function's name.
func (g *generator) recursion() (text, name string) {
	r, f := recursions[g.pick(len(recursions))], newFunction(g.fn, results(g.pick(3)))
	if name = self + "recurse"; g.hazards > 0 && r.missed != nil && g.chance(50) {
		r.calls, g.hazards, g.nearMiss = r.missed, 0, true
	}
	decl := g.within(f, name, r.params+", ", func() string {
		text := strings.ReplaceAll(r.base, "RETURN", f.results.success("1")) + "\n_ = i\n"
		sometimes := func(percent int) {
			if g.chance(percent) {
				text += g.statements(1, 2) + "\n"
			}
		}
		sometimes(30)
		for _, first := range r.calls {
			outer := g.values
			call := g.expand(f.results.receive(fmt.Sprintf("%s(%s, %s)", name, first, again)))
			if r.loop != "" {
				call = r.loop + "\n" + call + g.useUp(len(outer)) + "\n}"
				g.values = outer
			}
			text += call + "\n"
			sometimes(35)
		}
		return text + g.hazard() + g.finish()
	})
	g.decls = append(g.decls, decl)
	return g.expand(f.results.receive(fmt.Sprintf("%s(%s, %s)", name, r.start, strings.Join(f.args, ", ")))) + g.useUp(0), name
}
