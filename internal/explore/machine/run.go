package machine

// A Grain says how much a step does.
type Grain int

const (
	// Fine makes a step of every operation, and finds data races.
	Fine Grain = iota
	// Coarse joins to a step the operations that commute with other goroutines': those
	// on objects that it has not yet shared, acquiring before it, and releasing after
	// it (Lipton's reduction). A race-free program has the same outcomes as under Fine.
	Coarse
)

// A kind says how an instruction commutes with other goroutines' steps.
type kind uint8

const (
	plain   kind = iota
	returns      // plain too
	acquire      // could always have come later; blocks until its cell is zero
	release      // could always have come earlier
	fixed        // neither
)

// maxPlain is far more instructions than a step of ours runs.
const maxPlain = 100_000

// Blocked reports whether g, which is in a call, waits for a mutex or a wait group.
func (s *State) Blocked(g *Goroutine) bool {
	in := s.next(g)
	if in.kind != acquire {
		return false
	}
	p := g.get(in.subject)
	return p.object != 0 && s.cell(p).N != 0 // a nil one is for Step to report
}

// Where describes the operation that g is paused before.
func (s *State) Where(g *Goroutine) string { return s.next(g).where }

// Start has an idle goroutine call f. It runs up to its first step under Fine, and
// takes that step under Coarse.
func (s *State) Start(g *Goroutine, f *Func, args ...Value) error {
	copy(g.push(f.entry, f.registers), args)
	return s.run(g, s.grain == Fine)
}

// Step runs a goroutine that is not blocked up to its next step.
func (s *State) Step(g *Goroutine) error {
	g.touched = g.touched[:0]
	return s.run(g, false)
}

// run goes on until g would take a second step, or a first if stepped is set.
func (s *State) run(g *Goroutine, stepped bool) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case Fault:
			err = r
		default:
			panic(r)
		}
	}()
	s.private = len(s.heap) + 1
	for n := 0; !g.Idle(); n++ {
		in := s.next(g)
		switch {
		case n == maxPlain:
			return Fault("endless loop at " + in.where)
		case in.kind == plain:
		case in.kind == returns:
			if len(g.frames) == 1 && len(g.touched) > 0 {
				return nil // others have yet to meet what it touched
			}
		case s.Blocked(g):
			return nil
		case s.grain == Fine:
			if stepped {
				return nil
			}
			stepped = true
		case s.isPrivate(g.get(in.subject)):
		case stepped && in.kind != release:
			return nil
		default:
			stepped = in.kind != acquire
		}
		g.top().pc++
		in.run(s, g)
	}
	return nil
}

func (s *State) next(g *Goroutine) *instruction { return &s.program.code[g.top().pc] }
