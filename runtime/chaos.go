package detpar

import (
	"runtime"
	"time"
)

// chaos is the seeded source of task sizes and delays. Its zero value is off.
type chaos struct {
	on    bool
	state uint64
}

func newChaos(c *config) chaos { return chaos{on: c.mode == modeChaos, state: c.seed} }

// next is SplitMix64.
func (c *chaos) next() uint64 {
	c.state += 0x9e3779b97f4a7c15
	z := c.state
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// fork gives a task its own source, so that its delays depend on the seed alone.
func (c *chaos) fork() chaos { return chaos{on: c.on, state: c.next()} }

// size mixes tiny tasks with ones of up to an eighth of the loop.
func (c *chaos) size(trips int) int {
	most := trips / 8
	if c.next()%2 == 0 {
		most = min(3, trips-1)
	}
	return 1 + int(c.next()%uint64(max(most, 1)))
}

func (c *chaos) delay() {
	if !c.on {
		return
	}
	switch r := c.next(); {
	case r%256 == 0 && !inBubble():
		// Rare, since even the shortest sleep can take a millisecond. In a bubble, it would
		// move the clock and let synctest.Wait return.
		time.Sleep(time.Duration(r>>8%100) * time.Microsecond)
	case r%2 == 0:
		for n := 1 << (r >> 8 % 6); n > 0; n-- {
			runtime.Gosched()
		}
	}
}
