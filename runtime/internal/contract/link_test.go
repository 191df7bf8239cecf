package contract

import (
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"

	"github.com/detpar/detpar/runtime/chain"
	"github.com/detpar/detpar/runtime/flag"
	"github.com/detpar/detpar/runtime/summary"
)

type link interface {
	Signal()
	Wait()
	Ready() bool
	Clone()
}

type chained[L any] interface {
	link
	Extend() L
}

func TestFlag(t *testing.T)    { testLink(t, flag.New) }
func TestChain(t *testing.T)   { testBarrier(t, chain.New) }
func TestSummary(t *testing.T) { testBarrier(t, summary.New) }

func testBarrier[L chained[L]](t *testing.T, create func() L) {
	t.Run("only link", func(t *testing.T) { testLink(t, create) })
	t.Run("extended link", func(t *testing.T) { testLink(t, func() L { return behind(create(), 200) }) })
	t.Run("new link", func(t *testing.T) { testLink(t, func() L { return behind(create(), 200).Extend() }) })
	testOrder(t, create)
	testStress(t, create)
	testMemory(t, create)
}

// behind puts n finished links before l.
func behind[L chained[L]](l L, n int) L {
	for range n {
		l.Extend().Signal()
	}
	return l
}

// bubble runs a test in which synctest.Wait returns only once all other goroutines
// have parked or ended. A waiter that kept spinning would hang it.
func bubble(t *testing.T, name string, test func(*testing.T)) {
	t.Run(name, func(t *testing.T) { synctest.Test(t, test) })
}

// startWaiters returns a function that says how many of n waiters on l have got through.
func startWaiters(l link, n int) (through func() int) {
	var count atomic.Int32
	for range n {
		go func() {
			l.Wait()
			count.Add(1)
		}()
	}
	return func() int {
		synctest.Wait()
		return int(count.Load())
	}
}

const (
	tooMany   = "barrier: one Signal too many: a link is owed one signal, and one more for each Clone"
	lateClone = "barrier: Clone after the link's last signal"
)

func testLink[L link](t *testing.T, create func() L) {
	bubble(t, "waiters park until the signal", func(t *testing.T) {
		l := create()
		through := startWaiters(l, 100)
		assert.Zero(t, through())
		assert.False(t, l.Ready())
		l.Signal()
		assert.Equal(t, 100, through())
		assert.True(t, l.Ready())
		assert.Equal(t, 1, startWaiters(l, 1)(), "a late waiter")
	})

	bubble(t, "each Clone is owed a signal", func(t *testing.T) {
		l := create()
		through := startWaiters(l, 3)
		l.Clone()
		l.Clone()
		l.Signal()
		l.Clone() // a signal that is not the last leaves the link usable
		for range 3 {
			assert.Zero(t, through())
			assert.False(t, l.Ready())
			l.Signal()
		}
		assert.Equal(t, 3, through())
	})

	// The parts have no lock, so the race detector checks the memory order.
	t.Run("waiters see what every holder wrote", func(t *testing.T) {
		for range 200 {
			l, parts := create(), [4]int{}
			var all sync.WaitGroup
			for i := range parts {
				all.Go(func() {
					l.Wait()
					assert.Equal(t, [4]int{1, 2, 3, 4}, parts)
				})
				l.Clone()
				all.Go(func() {
					parts[i] = i + 1
					l.Signal()
				})
			}
			l.Signal()
			all.Wait()
		}
	})

	bubble(t, "misuse panics and changes nothing", func(t *testing.T) {
		for clones := range 3 {
			l := create()
			for range clones {
				l.Clone()
				l.Signal()
			}
			l.Signal()
			for range 2 {
				assert.PanicsWithValue(t, lateClone, l.Clone)
				assert.PanicsWithValue(t, tooMany, l.Signal)
				assert.Equal(t, 1, startWaiters(l, 1)())
			}
		}
	})

	t.Run("of racing signals, only those too many panic", func(t *testing.T) {
		for range 200 {
			l := create()
			l.Clone()
			var panics atomic.Int32
			var all sync.WaitGroup
			for range 5 {
				all.Go(func() {
					defer func() {
						if recover() == tooMany {
							panics.Add(1)
						}
					}()
					l.Signal()
				})
			}
			all.Wait()
			assert.EqualValues(t, 3, panics.Load())
			assert.True(t, l.Ready())
		}
	})
}
