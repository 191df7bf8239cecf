package forward

// A Shared orders the readers and writers of one resource. A reader waits only for
// earlier writers, and a writer for everybody earlier.
type Shared[L Link[L]] struct {
	// With one chain, a reader would wait for the readers before a writer that has
	// renounced its turn.
	readers, writers *Chain[L]
}

// NewShared returns a Shared with no turns yet, on the links that newLink makes.
func NewShared[L Link[L]](newLink func() L) *Shared[L] {
	return &Shared[L]{readers: New(newLink), writers: New(newLink)}
}

// Read takes the next turn, for a reader.
func (s *Shared[L]) Read() Turn[L] {
	_, own := s.readers.Next()
	return Turn[L]{writers: s.writers.Last(), own: own}
}

// Write takes the next turn, for a writer.
func (s *Shared[L]) Write() Turn[L] {
	writers, own := s.writers.Next()
	return Turn[L]{writers: writers, readers: s.readers.Last(), own: own, writes: true}
}

// A Turn is one reader's or writer's place. It is owed one signal.
type Turn[L Link[L]] struct {
	writers, readers, own L
	writes                bool
}

// Wait blocks until the resource may be used. The signals of the turns that it
// waits for happen before it returns.
func (t Turn[L]) Wait() {
	t.writers.Wait()
	if t.writes {
		t.readers.Wait()
	}
}

// Signal ends the turn. Without a Wait before it, it renounces the turn.
func (t Turn[L]) Signal() { t.own.Signal() }
