package forward_test

import (
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/detpar/detpar/runtime/chain"
	"github.com/detpar/detpar/runtime/forward"
	"github.com/detpar/detpar/runtime/summary"
)

func TestOnChain(t *testing.T)   { testAll(t, chain.New) }
func TestOnSummary(t *testing.T) { testAll(t, summary.New) }

func testAll[L forward.Link[L]](t *testing.T, newLink func() L) {
	t.Run("an empty chain holds nobody up", func(t *testing.T) {
		synctest.Test(t, func(*testing.T) { forward.New(newLink).Last().Wait() }) // or the bubble deadlocks
	})
	t.Run("places keep their order", func(t *testing.T) { placesKeepOrder(t, forward.New(newLink)) })
	t.Run("turns wait for just what they must", rapid.MakeCheck(func(t *rapid.T) {
		rapid.SyncTest(t, func(t *rapid.T) { turnsWaitExactly(t, forward.NewShared(newLink)) })
	}))
	t.Run("readers see the writes before them", func(t *testing.T) { readersSeeWrites(t, forward.NewShared(newLink)) })
}

func placesKeepOrder[L forward.Link[L]](t *testing.T, c *forward.Chain[L]) {
	var got, want []int
	r := rand.New(rand.NewPCG(1, 2))
	for i := range 5000 {
		earlier, own := c.Next()
		if r.IntN(3) == 0 {
			go own.Signal()
			continue
		}
		want = append(want, i)
		go func() {
			earlier.Wait()
			got = append(got, i)
			own.Signal()
		}()
	}
	c.Last().Wait()
	assert.Equal(t, want, got)
}

// Turns signal in any order, so many renounce. After each signal, exactly those are
// through that have no conflicting turn left before them.
func turnsWaitExactly[L forward.Link[L]](t *rapid.T, s *forward.Shared[L]) {
	writes := rapid.SliceOfN(rapid.Bool(), 1, 12).Draw(t, "writes")
	turns, through := make([]forward.Turn[L], len(writes)), make([]atomic.Bool, len(writes))
	var indices []int
	for i, write := range writes {
		if indices = append(indices, i); write {
			turns[i] = s.Write()
		} else {
			turns[i] = s.Read()
		}
		go func() {
			turns[i].Wait()
			through[i].Store(true)
		}()
	}

	signalled := make([]bool, len(writes))
	for _, next := range rapid.Permutation(indices).Draw(t, "signals") {
		synctest.Wait()
		for i := range writes {
			want := true
			for k := range i {
				want = want && (signalled[k] || !writes[k] && !writes[i])
			}
			assert.Equal(t, want, through[i].Load(), "turn %d, with %v signalled", i, signalled)
		}
		turns[next].Signal()
		signalled[next] = true
	}
}

// The value has no lock, so the race detector checks the memory order.
func readersSeeWrites[L forward.Link[L]](t *testing.T, s *forward.Shared[L]) {
	var value, writers int
	var tasks sync.WaitGroup
	r := rand.New(rand.NewPCG(3, 4))
	for range 5000 {
		want, write := writers, r.IntN(10) == 0
		take := s.Read
		if write {
			take = s.Write
			writers++
		}
		turn := take()
		tasks.Go(func() {
			turn.Wait()
			if assert.Equal(t, want, value); write {
				value++
			}
			turn.Signal()
		})
	}
	tasks.Wait()
	require.Equal(t, writers, value)
}
