package explore

import (
	"errors"
	"fmt"

	"github.com/detpar/detpar/internal/explore/machine"
)

// The ways to break the contract. A panic or a data race is a [machine.Fault].
var (
	ErrEarly    = errors.New("passed a link that is owed a signal")
	ErrLate     = errors.New("not ready after all its signals")
	ErrStuck    = errors.New("blocked for good")
	ErrLivelock = errors.New("steps go on for ever")
)

// Bounds limit the programs that are explored.
type Bounds struct {
	Goroutines int
	Links      int
	Clones     int  // holders at any one time, beyond one for each link
	Waits      int  // calls in a whole run, or Unlimited
	Ready      bool // whether Ready is called too, any number of times
	Grain      machine.Grain
}

// Unlimited is for [Bounds.Waits].
const Unlimited = -1

type op uint8

const (
	step op = iota // no call begins
	wait
	ready
	signal
	clone
	extend
	numOps
)

func (o op) String() string {
	return [...]string{"step", "Wait", "Ready", "Signal", "Clone", "Extend"}[o]
}

// A move has a goroutine begin a call on a link, or take a step in the one it is in.
type move struct {
	goroutine uint8
	op        op
	link      uint8
}

// A call is what a goroutine is doing. It is kept in the goroutine's label.
type call struct {
	op    op
	link  uint8
	added uint8 // by Extend
	sure  bool  // that Ready has to say yes
}

func (c call) String() string { return fmt.Sprintf("link%d.%s", c.link, c.op) }

func (c call) label() uint32 {
	label := uint32(c.op) | uint32(c.link)<<3 | uint32(c.added)<<6
	if c.sure {
		label |= 1 << 9
	}
	return label
}

func callOf(g *machine.Goroutine) call {
	return call{op(g.Label & 7), uint8(g.Label >> 3 & 7), uint8(g.Label >> 6 & 7), g.Label>>9 != 0}
}

// A world is a barrier in use, and what the contract says of it. Roots holds the
// links, with a zero Value where Extend has not yet returned.
type world struct {
	*machine.State
	contract
	barrier *Barrier
	bounds  Bounds
	codec   machine.Codec
}

func newWorld(b *Barrier, bounds Bounds) (*world, error) {
	w := &world{State: b.program.NewState(bounds.Goroutines, bounds.Grain), contract: newContract(), barrier: b, bounds: bounds}
	g := &w.Goroutines[0]
	err := w.Start(g, b.create)
	for err == nil && !g.Idle() {
		err = w.Step(g)
	}
	w.Roots = append(w.Roots, g.Result)
	return w, err
}

func (w *world) set(from *world) {
	w.Set(from.State)
	w.contract = from.contract
}

func (w *world) save(buf []byte) []byte { return w.codec.Encode(w.encode(buf), w.State) }

func (w *world) restore(buf []byte) (rest []byte) { return w.codec.Decode(w.decode(buf), w.State) }

// moves appends all that can happen next. It also reports whether a step can.
func (w *world) moves(list []move) (_ []move, moving bool) {
	idle := -1
	for i := range w.Goroutines {
		if g := &w.Goroutines[i]; g.Idle() {
			idle = i // one is as good as another
		} else if !w.Blocked(g) {
			list, moving = append(list, move{goroutine: uint8(i)}), true
		}
	}
	for link := uint8(0); idle >= 0 && link < w.links; link++ {
		for o := wait; o < numOps; o++ {
			if w.allows(o, link) {
				list = append(list, move{uint8(idle), o, link})
			}
		}
	}
	return list, moving
}

func (w *world) allows(o op, link uint8) bool {
	if w.barrier.methods[o] == nil || w.Roots[link] == (machine.Value{}) {
		return false
	}
	switch held := w.free[link] > 0; o {
	case wait:
		return int(w.waits) != w.bounds.Waits
	case ready:
		return w.bounds.Ready
	case clone:
		return held && w.spare() < w.bounds.Clones
	case extend:
		return held && int(w.links) < w.bounds.Links
	default:
		return held
	}
}

func (w *world) apply(m move) (err error) {
	g := &w.Goroutines[m.goroutine]
	if m.op == step {
		err = w.Step(g)
	} else {
		g.Label = w.begin(call{op: m.op, link: m.link}).label()
		err = w.Start(g, w.barrier.methods[m.op], w.Roots[m.link])
	}
	if err != nil || !g.Idle() {
		return err
	}
	c := callOf(g)
	g.Label = 0
	return w.end(c, g.Result)
}

func (w *world) begin(c call) call {
	switch c.op {
	case wait:
		if w.bounds.Waits != Unlimited {
			w.waits++
		}
	case ready:
		probe := w.contract
		c.sure = !probe.observe(c.link, false) && w.underWay(func(other call) bool { return other.op == signal }) == 0
	case signal:
		w.free[c.link]--
		w.owed[c.link]--
	case clone:
		w.free[c.link]--
	case extend:
		w.free[c.link]--
		w.Roots = append(w.Roots, machine.Value{})
		c.added = w.extend(c.link, func(link uint8) bool {
			return w.underWay(func(other call) bool { return other == call{op: extend, link: c.link, added: link} }) > 0
		})
	}
	return c
}

func (w *world) end(c call, result machine.Value) error {
	switch {
	case c.op == wait || c.op == ready && result.N != 0:
		if !w.observe(c.link, true) {
			return fmt.Errorf("%s %w", c, ErrEarly)
		}
	case c.sure:
		return fmt.Errorf("link%d is %w", c.link, ErrLate)
	case c.op == clone:
		w.free[c.link] += 2
		w.owed[c.link]++
	case c.op == extend:
		w.free[c.link]++
		w.free[c.added], w.Roots[c.added] = 1, result
	}
	return nil
}

// underWay counts the calls that have begun and not returned.
func (w *world) underWay(matches func(call) bool) (n int) {
	for i := range w.Goroutines {
		if g := &w.Goroutines[i]; !g.Idle() && matches(callOf(g)) {
			n++
		}
	}
	return n
}

// checkRest is for when no step is possible. Nobody has to make another call, so
// each one that is blocked must be a Wait for a signal that has not begun.
func (w *world) checkRest() error {
	probe := w.contract
	for i := range w.Goroutines {
		g := &w.Goroutines[i]
		if c := callOf(g); !g.Idle() && (c.op != wait || !probe.observe(c.link, false)) {
			return fmt.Errorf("%s is %w at %s", c, ErrStuck, w.Where(g))
		}
	}
	return nil
}

// spare returns the holders beyond one for each link, counting those being made.
func (w *world) spare() (n int) {
	for _, owed := range w.owed[:w.links] {
		n += max(int(owed)-1, 0)
	}
	return n + w.underWay(func(c call) bool { return c.op == clone })
}
