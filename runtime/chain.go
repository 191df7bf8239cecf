package detpar

import (
	"time"

	"github.com/detpar/detpar/runtime/forward"
)

// A Chain orders the tasks' use of what they share.
type Chain struct {
	places *forward.Chain[link] // nil until a task needs it, since many runs have none
}

// Chain returns a new chain for the loop's tasks.
func (l *Loop) Chain() *Chain {
	l.chains++
	return &Chain{}
}

// A Turn is a task's place in a chain.
type Turn struct {
	task         *Task
	earlier, own link
	signalled    bool
	since        time.Time // when the turn came, if times are recorded
}

// Extend gives the task the next place in the chain. It may be called only while
// the task is being claimed.
func (t *Task) Extend(c *Chain) *Turn {
	if c.places == nil {
		c.places = forward.New(t.team.loop.newLink)
	}
	turn := &Turn{task: t}
	turn.earlier, turn.own = c.places.Next()
	t.turns = append(t.turns, turn)
	return turn
}

// Wait blocks until every earlier task has signalled, and then sees their writes.
// If one of them left the loop or panicked, the task is abandoned instead.
func (u *Turn) Wait() {
	u.task.chaos.delay()
	u.task.await(u.earlier)
	if u.task.ordered = true; u.task.team.loop.timing != nil {
		u.since = time.Now()
	}
}

// Signal hands the chain on to the next task. It never blocks. A task that ends
// without having called it signals then.
func (u *Turn) Signal() {
	u.task.chaos.delay()
	if u.signalled = true; !u.since.IsZero() {
		u.task.inOrder += time.Since(u.since)
	}
	u.own.Signal()
}
