package machine

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// A Codec turns states into bytes and back. It leaves out garbage and dead
// registers, and numbers objects as it meets them, so that states with the same
// future tend to give the same bytes. The zero Codec is ready for use.
type Codec struct {
	buf     []byte
	numbers []uint64 // by heap index; 0 until met
	objects []int32  // heap indices, by number less one
	order   []*Goroutine
}

// Encode appends a state to buf.
func (c *Codec) Encode(buf []byte, s *State) []byte {
	c.buf, c.objects = buf, c.objects[:0]
	c.numbers = append(c.numbers[:0], make([]uint64, len(s.heap)+1)...)
	c.putInt(len(s.Roots))
	for _, v := range s.Roots {
		c.put(s, v)
	}

	c.order = c.order[:0]
	for i := range s.Goroutines {
		c.order = append(c.order, &s.Goroutines[i])
	}
	slices.SortFunc(c.order, func(g, h *Goroutine) int {
		if g.Label != h.Label {
			return cmp.Compare(g.Label, h.Label)
		}
		return slices.CompareFunc(g.frames, h.frames, func(a, b frame) int { return a.pc - b.pc })
	})
	for _, g := range c.order {
		c.putInt(int(g.Label))
		c.putInt(len(g.frames))
		for _, f := range g.frames {
			c.putInt(f.pc)
			for _, r := range s.program.code[f.pc].live {
				c.put(s, g.stack[f.base+r])
			}
		}
		c.putInt(len(g.touched))
		for _, a := range g.touched {
			c.put(s, a.cell)
			c.putInt(int(boolean(a.write).N))
		}
	}

	for i := 0; i < len(c.objects); i++ {
		object := c.objects[i]
		for _, v := range s.heap[object:][:s.heap[object-1].N] {
			if v.isSmall() { // most are, and put is too big to be inlined
				c.buf = append(c.buf, byte(v.N<<1))
			} else {
				c.put(s, v)
			}
		}
	}
	return c.buf
}

// Decode sets s to the state at the start of buf, and returns what follows it.
func (c *Codec) Decode(buf []byte, s *State) (rest []byte) {
	c.buf, c.objects = buf, c.objects[:0]
	s.heap, s.Roots = s.heap[:0], s.Roots[:0]
	for range c.int() {
		s.Roots = append(s.Roots, c.value(s))
	}
	for i := range s.Goroutines {
		g := &s.Goroutines[i]
		g.Label, g.frames, g.stack, g.touched = uint32(c.int()), g.frames[:0], g.stack[:0], g.touched[:0]
		for range c.int() {
			pc := c.int()
			in := &s.program.code[pc]
			registers := g.push(pc, in.owner.registers)
			for _, r := range in.live {
				registers[r] = c.value(s)
			}
		}
		for range c.int() {
			g.touched = append(g.touched, access{cell: c.value(s), write: c.int() != 0})
		}
	}
	for i := 0; i < len(c.objects); i++ {
		object := int(c.objects[i])
		for k := range int(s.heap[object-1].N) {
			v := c.value(s) // may move the heap
			s.heap[object+k] = v
		}
	}
	return c.buf
}

// A value is one varint if it is a small number. Otherwise that varint is odd and
// holds the object's number, which is followed by the size of a new object, and N.
func (c *Codec) put(s *State, v Value) {
	if v.isSmall() {
		c.buf = append(c.buf, byte(v.N<<1))
		return
	}
	isNew := v.object != 0 && c.numbers[v.object] == 0
	if isNew {
		c.objects = append(c.objects, v.object)
		c.numbers[v.object] = uint64(len(c.objects))
	}
	c.buf = binary.AppendUvarint(c.buf, c.numbers[v.object]<<1|1)
	if isNew {
		c.putInt(int(s.heap[v.object-1].N))
	}
	c.buf = binary.AppendVarint(c.buf, int64(v.N))
}

func (v Value) isSmall() bool { return v.object == 0 && v.N < 64 }

func (c *Codec) value(s *State) (v Value) {
	head := c.int()
	if head&1 == 0 {
		return Value{N: uint64(head >> 1)}
	}
	if number := head >> 1; number != 0 {
		if number > len(c.objects) {
			c.objects = append(c.objects, s.allocate(c.int()).object)
		}
		v.object = c.objects[number-1]
	}
	n, size := binary.Varint(c.buf)
	v.N, c.buf = uint64(n), c.buf[size:]
	return v
}

func (c *Codec) putInt(n int) { c.buf = binary.AppendUvarint(c.buf, uint64(n)) }

func (c *Codec) int() int {
	n, size := uint64(c.buf[0]), 1
	if n >= 0x80 {
		n, size = binary.Uvarint(c.buf)
	}
	c.buf = c.buf[size:]
	return int(n)
}
