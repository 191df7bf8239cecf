package explore

import (
	"fmt"
	"hash/maphash"
	"slices"
	"strings"
)

// Stats say how much was explored.
type Stats struct{ States, Moves int }

// A fingerprint stands for a state. With 96 bits, the chance that any two of a
// billion states share one is below 10^-11.
type fingerprint [3]uint32

type search struct {
	here, there *world
	seeds       [2]maphash.Seed
	start       []byte

	// States are numbered as they are found, and expanded in that order.
	numbers map[fingerprint]int32
	origins []origin
	found   []byte // the states of the next level, end to end

	// The steps from state i lead to steps[stepsFrom[i]:stepsFrom[i+1]].
	steps, stepsFrom []int32
	moves            int
}

// An origin is the move by which a state was first reached.
type origin struct {
	from int32
	move move
}

// Explore visits every state within the bounds. The error, if any, ends with the
// moves that lead to it.
func (b *Barrier) Explore(bounds Bounds) (Stats, error) {
	if bounds.Goroutines < 1 || bounds.Links > maxLinks {
		return Stats{}, fmt.Errorf("bounds %+v need a goroutine, and at most %d links", bounds, maxLinks)
	}
	s := &search{numbers: map[fingerprint]int32{}, seeds: [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}, stepsFrom: []int32{0}}
	var err error
	if s.here, err = newWorld(b, bounds); err != nil {
		return Stats{}, err
	}
	s.there, _ = newWorld(b, bounds)
	s.start = s.here.save(nil)
	s.reach(s.start, origin{})
	if err = s.expandAll(); err == nil {
		err = s.checkCycles()
	}
	return Stats{States: len(s.origins), Moves: s.moves}, err
}

func (s *search) reach(state []byte, by origin) int32 {
	a, b := maphash.Bytes(s.seeds[0], state), maphash.Bytes(s.seeds[1], state)
	key := fingerprint{uint32(a), uint32(a >> 32), uint32(b)}
	number, seen := s.numbers[key]
	if !seen {
		number = int32(len(s.origins))
		s.numbers[key] = number
		s.origins = append(s.origins, by)
		s.found = append(s.found, state...)
	}
	return number
}

func (s *search) expandAll() error {
	var (
		moves            []move
		buf, level, rest []byte
		moving           bool
	)
	for from := int32(0); int(from) < len(s.origins); from++ {
		if len(rest) == 0 {
			level, s.found = s.found, level[:0]
			rest = level
		}
		rest = s.here.restore(rest)
		if moves, moving = s.here.moves(moves[:0]); !moving {
			if err := s.here.checkRest(); err != nil {
				return s.traced(err, from)
			}
		}
		for _, m := range moves {
			s.there.set(s.here)
			if err := s.there.apply(m); err != nil {
				return s.traced(err, from, m)
			}
			buf = s.there.save(buf[:0])
			if to := s.reach(buf, origin{from, m}); m.op == step {
				s.steps = append(s.steps, to)
			}
		}
		s.moves += len(moves)
		s.stepsFrom = append(s.stepsFrom, int32(len(s.steps)))
	}
	return nil
}

// checkCycles looks for a cycle of steps. Without one, every run comes to rest
// under any scheduler, fair or not.
func (s *search) checkCycles() error {
	const onPath, done = 1, 2
	marks := make([]uint8, len(s.origins))
	var visit func(int32) error
	visit = func(state int32) error {
		switch marks[state] {
		case onPath:
			return s.traced(ErrLivelock, state)
		case done:
			return nil
		}
		marks[state] = onPath
		for _, next := range s.steps[s.stepsFrom[state]:s.stepsFrom[state+1]] {
			if err := visit(next); err != nil {
				return err
			}
		}
		marks[state] = done
		return nil
	}
	for state := range marks {
		if err := visit(int32(state)); err != nil {
			return err
		}
	}
	return nil
}

// traced adds to an error the moves that reach a state, and then any further ones.
func (s *search) traced(err error, state int32, moves ...move) error {
	for ; state != 0; state = s.origins[state].from {
		moves = slices.Insert(moves, 0, s.origins[state].move)
	}
	var trace strings.Builder
	w, saved := s.here, s.start
	for _, m := range moves {
		w.restore(saved) // moves name goroutines in their encoded order
		if g := &w.Goroutines[m.goroutine]; m.op == step {
			fmt.Fprintf(&trace, "\n\t%s: %s", callOf(g), w.Where(g))
		} else {
			fmt.Fprintf(&trace, "\n\t%s begins", call{op: m.op, link: m.link})
		}
		if w.apply(m) == nil {
			saved = w.save(nil)
		}
	}
	return fmt.Errorf("%w, after:%s", err, trace.String())
}
