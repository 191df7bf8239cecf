// Scratch that each task may have a copy of, and memory that only looks like it.
package main

import (
	"bytes"
	"crypto/md5"
	"encoding/binary"
	"fmt"
	"hash"
	"hash/fnv"
	"strconv"
	"strings"
)

func mix(x int) int {
	for r := 0; r < 200; r++ {
		x = (x*31 + r) % 100003
	}
	return x
}

func fold(xs []int) (h int) {
	for _, x := range xs {
		h = (h*33 + x) % 1000003
	}
	return h
}

func try(f func()) {
	defer func() { fmt.Println("recovered:", recover()) }()
	f()
}

// Only the first n cells are filled. The guard fails if a later one is written.
func filled(line []int, n, last, rounds int) (total int) {
	for i := range rounds { // want "parallel"
		for j := 0; j < n; j++ {
			line[j] = i + j
		}
		line[last] += mix(fold(line))
		total += line[last]
	}
	return total
}

func fillsLate(line []int, rounds int) (total int) {
	for i := range rounds {
		h := mix(fold(line))
		for j := range line {
			line[j] = h + i
		}
		total += h
	}
	return total
}

func fillsSometimes(line, out []int) {
	for i := range out {
		if i%5 != 4 {
			clear(line)
		}
		line[i%len(line)] += i
		out[i] = mix(fold(line))
	}
}

func skipsTheLast(line, out []int) {
	for i := range out {
		if i%5 == 4 {
			continue
		}
		clear(line)
		line[i%len(line)] += i
		out[i] = mix(fold(line))
	}
}

func mayBeTheInput(line, in, out []int) {
	for i, x := range in { // want "parallel"
		clear(line)
		line[i%len(line)] = 1000 / x
		out[i] = mix(fold(line))
	}
}

func stopsEarly(in []int) (n int, window [4]int) {
	for _, x := range in { // want "parallel"
		window = [4]int{x, x + 1}
		window[2] = mix(fold(window[:]))
		if window[2]%11 == 0 {
			break
		}
		n++
	}
	return n, window
}

func stopsInOrder(in []int) (sum int, window [4]int) {
	for _, x := range in {
		window = [4]int{x, x + 1}
		h := mix(fold(window[:]))
		if sum += h; sum > 500000 {
			break
		}
	}
	return sum, window
}

func scalars(n int) (out []int, last, odd int) {
	var h int
	for i := range n { // want "parallel"
		h = mix(i)
		last = mix(h)
		out = append(out, h+last)
		if h%7 == 0 {
			odd = h
		}
	}
	return out, last, odd
}

func handedOn(n int) (out []int) {
	h := 0
	for i := range n { // want "parallel"
		if i%3 == 0 {
			h = i
		}
		out = append(out, mix(h))
	}
	return out
}

func emptied(n int) (words []string, buf []byte) {
	buf = make([]byte, 0, 4)
	for i := range n { // want "parallel"
		buf = strconv.AppendInt(buf[:0], int64(mix(i)), 2+i%9)
		words = append(words, string(buf))
	}
	return words, buf
}

func keepsTheArray(n int) [][]int {
	out, buf := make([][]int, n), make([]int, 0, 8)
	for i := range out {
		buf = append(buf[:0], i)
		buf[0] = mix(fold(buf))
		out[i] = buf
	}
	return out
}

func looksPastTheEnd(out []int) {
	buf := make([]int, 0, 8)
	for i := range out {
		buf = append(buf[:0], make([]int, i%4)...)
		buf = append(buf, i)
		out[i] = mix(fold(buf[:4]))
	}
}

func callersArray(buf, out []int) {
	for i := range out {
		buf = append(buf[:0], make([]int, i%4)...)
		buf = append(buf, i)
		out[i] = mix(fold(buf))
	}
}

func secondName(out []int) []int {
	all := make([]int, 4)
	buf := all
	for i := range out {
		buf = append(buf[:0], make([]int, i%4)...)
		buf = append(buf, i)
		out[i] = mix(fold(buf))
	}
	return all
}

func twoVariables(out []int) {
	line := make([]int, 4)
	same := line
	for i := range out {
		clear(line)
		line[i%4] = i
		out[i] = mix(fold(same))
	}
}

func throughClosure(out []int) {
	var line [4]int
	sum := func() int { return fold(line[:]) }
	for i := range out {
		line = [4]int{i}
		out[i] = mix(sum())
	}
}

type coder struct {
	digits []int
	seen   map[int]bool
	text   bytes.Buffer
	sum    hash.Hash
	done   int
}

func (c *coder) split(x int) {
	c.digits = c.digits[:0]
	for ; x > 0; x /= 7 {
		c.digits = append(c.digits, x%7)
	}
}

func (c *coder) code(xs []int) []string {
	out := make([]string, len(xs))
	for i, x := range xs { // want "parallel"
		c.split(mix(1000 / x))
		clear(c.seen)
		c.text.Reset()
		for _, d := range c.digits {
			c.seen[d] = true
			fmt.Fprint(&c.text, d)
		}
		c.sum.Reset()
		c.sum.Write(c.text.Bytes())
		out[i] = fmt.Sprintf("%d:%.2x", len(c.seen), c.sum.Sum(nil))
		c.done += len(out[i])
	}
	return out
}

// A counting hash looks like any other to the loop.
type counting struct {
	hash.Hash
	resets int
}

func (c *counting) Reset() { // want Reset:"guarded"
	c.resets++
	c.Hash.Reset()
	c.Write([]byte{byte(c.resets)})
}

type leaky struct{ digits []int }

func (l *leaky) view() []int { return l.digits }

func (l *leaky) code(out []int) {
	for i := range out {
		l.digits = append(l.digits[:0], make([]int, i%4)...)
		l.digits = append(l.digits, i)
		out[i] = mix(fold(l.digits))
	}
}

// A copy of a struct is a second way to its array, however the copy is made.
type (
	loaded struct{ digits []int }
	stored struct{ digits []int }
	listed struct{ digits []int }
	moved  struct{ digits []int }
)

func (l *loaded) code(out []int) {
	for i := range out {
		l.digits = append(append(l.digits[:0], make([]int, i%4)...), i)
		out[i] = mix(fold(l.digits))
	}
}

func (s *stored) code(out []int) {
	for i := range out {
		s.digits = append(append(s.digits[:0], make([]int, i%4)...), i)
		out[i] = mix(fold(s.digits))
	}
}

func (l *listed) code(out []int) {
	for i := range out {
		l.digits = append(append(l.digits[:0], make([]int, i%4)...), i)
		out[i] = mix(fold(l.digits))
	}
}

func (m *moved) code(out []int) {
	for i := range out { // want "parallel"
		m.digits = append(append(m.digits[:0], make([]int, i%4)...), i)
		out[i] = mix(fold(m.digits))
	}
}

func newMoved() moved { return moved{make([]int, 4)} }

func copied(out []int) {
	l := &loaded{make([]int, 4)}
	before := new(loaded)
	*before = *l
	l.code(out)

	s := stored{make([]int, 4)}
	pair := make([]stored, 2)
	pair[0], pair[1] = s, s
	pair[0].code(out)

	list, clone := []listed{{make([]int, 4)}}, make([]listed, 1)
	copy(clone, list)
	list[0].code(out)

	m := newMoved()
	m.code(out)
	fmt.Println(before, pair, clone, &m, out)
}

func keyed(n int) (sum byte) {
	var key [8]byte
	for i := range n { // want "parallel"
		binary.LittleEndian.PutUint64(key[:], uint64(i))
		sum += md5.Sum(key[:])[0]
	}
	return sum
}

// The compiler calls advance before it reads the cell, so cells stays shared and in order.
func readsAfterACall(n int) (sum int) {
	var cells [2]int
	calls := 0
	advance := func(at *int) int { *at, calls = 1, calls+1; return calls }
	for i := range n { // want "parallel"
		cells = [2]int{i, mix(i)}
		at := 0
		sum += cells[at] + advance(&at)
	}
	return sum
}

func builds(n int) (lines []string) {
	var b strings.Builder
	for i := range n { // want "parallel"
		b.Reset()
		b.WriteString(strconv.Itoa(mix(i)))
		lines = append(lines, b.String())
	}
	return append(lines, b.String())
}

func printsTheBuffer(n int) {
	var b bytes.Buffer
	for i := range n {
		b.Reset()
		b.WriteString(strconv.Itoa(i))
		b.WriteString(strconv.Itoa(mix(b.Len())))
		text := b.Bytes()
		fmt.Printf("%s ", text)
	}
}

//detpar:off
func main() {
	const n = 40
	in, out, line := make([]int, n), make([]int, n), make([]int, 8)
	for i := range in {
		in[i] = 3*i + 1
	}
	fmt.Println(filled(line, 6, 5, n), line, filled(line, 6, 7, n), line, fillsLate(line, n))
	fillsSometimes(line, out)
	fmt.Println(line, out)
	skipsTheLast(line, out)
	fmt.Println(line, out)
	mayBeTheInput(line, in, out)
	fmt.Println(line, out)
	mayBeTheInput(out[30:34], in, out)
	fmt.Println(out)
	fmt.Println(stopsEarly(in))
	fmt.Println(stopsInOrder(in))
	fmt.Println(scalars(n))
	fmt.Println(emptied(n))
	fmt.Println(handedOn(n), keepsTheArray(n), builds(n), keyed(n), readsAfterACall(n))
	looksPastTheEnd(out)
	callersArray(line, out[:n-2])
	fmt.Println(line, out, secondName(out[:n-2]))
	twoVariables(out[:n/2])
	throughClosure(out[n/2:])
	fmt.Println(out)
	printsTheBuffer(n)

	c, l := &coder{seen: map[int]bool{}}, &leaky{make([]int, 4)}
	for _, c.sum = range []hash.Hash{md5.New(), fnv.New32(), &counting{Hash: md5.New()}} {
		fmt.Println(c.code(in), len(c.digits), c.seen, c.text.String(), c.sum.Sum(nil), c.done)
	}
	view := l.view()
	l.code(out[:n-2])
	fmt.Println(view, out)
	copied(out[:n-2])

	in[27], c.sum = 0, md5.New()
	try(func() { mayBeTheInput(line, in, out) })
	try(func() { c.code(in) })
	fmt.Println(line, out, len(c.digits), c.seen, c.text.String(), c.sum.Sum(nil), c.done)
	fmt.Println(addressFromBefore(line, n), line)
}

// The store fills nothing, though its address is an element's.
func addressFromBefore(line []int, n int) (x int) {
	p := &line[3]
	for i := range n {
		x = i
		*p = mix(*p + x)
	}
	return x
}
