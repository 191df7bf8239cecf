package detpar

import (
	"bytes"
	"io"
	"os"
	"reflect"
	"slices"
	"strings"
	"unsafe"
)

// A gate stands between a buffering reader and its input while a loop is split. It lets
// the head read ahead only where that cannot block, and can be taken back if the loop has
// an exit. Anywhere else, all earlier items are completed first.
type gate struct {
	feed  *Feed
	slot  *io.Reader // the field that holds the gate
	input io.Reader

	seeker io.Seeker // the input, if it is memory or a regular file
	steady bool      // it ends in one
	pipe   *os.File  // the input, if it is another kind of file

	layers []reflect.Value // pointers to the structs above it, the buffering one last
	offset int64           // bytes read so far
	image  []byte          // the buffer as of the latest read; nil until it is needed
	base   uintptr         // where that was copied from
	marks  *marks
}

// Source reports whether r is a bufio.Scanner, bufio.Reader, csv.Reader or json.Decoder
// that runs no code of the user's between reads of its input. If so, it gets a gate.
func (l *Loop) Source(r any) bool {
	v, name := reflect.ValueOf(r), "r"
	var layers []reflect.Value
	switch typeName(v) {
	case "bufio.Scanner":
		split := identify(field(v, "split").Pointer()).name
		if !slices.Contains([]string{"bufio.ScanBytes", "bufio.ScanLines", "bufio.ScanRunes", "bufio.ScanWords"}, split) {
			return false
		}
	case "encoding/csv.Reader":
		if field(v, "ReuseRecord").Bool() {
			return false
		}
		layers, v, name = append(layers, v), field(v, "r"), "rd"
	case "bufio.Reader":
		name = "rd"
	case "encoding/json.Decoder":
	default:
		return false
	}
	slot := field(v, name).Addr().Interface().(*io.Reader)
	if old, gated := (*slot).(*gate); gated {
		return old.feed == l.feed && old.layers[0].UnsafePointer() == reflect.ValueOf(r).UnsafePointer()
	}
	g := &gate{feed: l.feed, slot: slot, input: *slot, layers: append(layers, v)}
	_ = g.buffer() // which panics now, if ever
	g.classify()
	*slot, l.gates = g, append(l.gates, g)
	return true
}

// Direct gives a gate to a reader that has no buffer to put one under, and reports whether
// Gate can find that.
func (l *Loop) Direct(r io.Reader) bool {
	if r == nil || !reflect.ValueOf(r).Comparable() {
		return false
	}
	if _, gated := l.feed.Gate(r).(*gate); !gated {
		g := &gate{feed: l.feed, slot: new(io.Reader), input: r}
		g.classify()
		l.gates = append(l.gates, g)
	}
	return true
}

// Gate returns what the head reads from in place of a reader that Direct was given.
func (f *Feed) Gate(r io.Reader) io.Reader {
	for _, g := range f.loop.gates {
		if g.layers == nil && g.input == r {
			return g
		}
	}
	return r
}

func (g *gate) classify() {
	end, direct := g.input, true
	for {
		switch v := reflect.ValueOf(end); typeName(v) {
		case "bufio.Reader":
			end, direct = field(v, "rd").Interface().(io.Reader), false
			continue
		case "compress/gzip.Reader":
			end, direct = field(v, "r").Interface().(io.Reader), false
			continue
		}
		break
	}
	l := g.feed.loop
	switch end := end.(type) {
	case *strings.Reader:
		g.steady = true
	case *bytes.Reader:
		g.steady = l.Spared(l.Anywhere(field(reflect.ValueOf(end), "s").Bytes()))
	case *os.File:
		info, err := end.Stat()
		if g.steady = err == nil && info.Mode().IsRegular() && !l.isSink(info); err == nil && direct && !info.Mode().IsRegular() {
			g.pipe = end
		}
	}
	if g.steady && direct {
		g.seeker = end.(io.Seeker)
	}
}

func (g *gate) detach() {
	if *g.slot == io.Reader(g) {
		*g.slot = g.input
	}
}

func (g *gate) Read(p []byte) (int, error) {
	// Two gates may be over one input, which the offsets of neither would then describe.
	f := g.feed
	ahead := !f.Exact && (len(f.loop.gates) == 1 || !f.Exits) && (g.seeker != nil || !f.Exits && (g.steady || g.pipe != nil && readable(g.pipe)))
	if !ahead {
		f.Flush()
		f.stride, f.burst = f.burst, 0
	}
	n, err := g.input.Read(p)
	g.offset, g.image, f.bytes = g.offset+int64(n), nil, f.bytes+n
	if !g.steady && g.pipe == nil && !f.unfit {
		// That may have been the user's code, and so may be the methods of its error.
		f.unfit = !f.guarded() || err != nil && err != io.EOF // errors.Is could run those
	}
	return n, err
}

// buffer returns the last layer's buffer.
func (g *gate) buffer() []byte {
	if g.layers == nil {
		return nil
	}
	buf := field(g.layers[len(g.layers)-1], "buf").Bytes()
	return buf[:cap(buf)]
}

// snapshot copies the buffer, unless nothing has been read since the last time.
func (g *gate) snapshot() {
	if g.image == nil {
		buf := g.buffer()
		g.image, g.base = append([]byte{}, buf...), uintptr(unsafe.Pointer(unsafe.SliceData(buf)))
		g.feed.bytes += len(buf)
	}
}

// marks holds the state of a gate's layers after each item of a batch.
type marks struct {
	gate   *gate
	copies []reflect.Value // for each layer, a slice of its type
	items  []mark
}

type mark struct {
	offset    int64
	image     []byte
	positions reflect.Value // a csv.Reader overwrites its own
}

func (g *gate) mark() {
	if g.marks == nil {
		g.marks = &marks{gate: g, items: make([]mark, 0, g.feed.size)}
		for _, layer := range g.layers {
			g.marks.copies = append(g.marks.copies, reflect.MakeSlice(reflect.SliceOf(layer.Type().Elem()), g.feed.size, g.feed.size))
		}
	}
	g.snapshot()
	m, at := g.marks, mark{offset: g.offset, image: g.image}
	for i, layer := range g.layers {
		m.copies[i].Index(len(m.items)).Set(layer.Elem())
	}
	if len(g.layers) > 1 {
		positions := field(g.layers[0], "fieldPositions")
		at.positions = reflect.AppendSlice(reflect.Zero(positions.Type()), positions)
	}
	m.items = append(m.items, at)
}

func (g *gate) takeMarks() *marks {
	m := g.marks
	g.marks = nil
	return m
}

// restore puts the stream back as it was after item k.
func (m *marks) restore(k int) {
	g, at := m.gate, m.items[k]
	for i, layer := range g.layers {
		layer.Elem().Set(m.copies[i].Index(k))
	}
	if copy(g.buffer(), at.image); at.positions.IsValid() {
		field(g.layers[0], "fieldPositions").Set(at.positions)
	}
	if g.detach(); g.offset > at.offset {
		_, _ = g.seeker.Seek(at.offset-g.offset, io.SeekCurrent) // to a place that it has been
	}
}
