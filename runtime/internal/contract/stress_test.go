package contract

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var seeds = flag.Uint64("seeds", 3, "how many seeds each stress test runs")

// What these tests share has no lock, so the race detector checks the memory order.
func testStress[L chained[L]](t *testing.T, create func() L) {
	for seed := range *seeds {
		t.Run(fmt.Sprint("nested tasks ", seed), func(t *testing.T) { nestedTasks(t, create(), seed) })
		t.Run(fmt.Sprint("racing holders ", seed), func(t *testing.T) { racingHolders(t, create(), seed) })
		t.Run(fmt.Sprint("relay ", seed), func(t *testing.T) { relay(t, create(), seed) })
	}
}

func dawdle(r *rand.Rand) {
	if r.IntN(8) == 0 {
		runtime.Gosched()
	}
}

// Tasks split their place in the chain among subtasks, a third of which renounce.
func nestedTasks[L chained[L]](t *testing.T, last L, seed uint64) {
	const n = 6000
	var log []int
	var task func(earlier, own L, lo, hi int)
	task = func(earlier, own L, lo, hi int) {
		r := rand.New(rand.NewPCG(seed, uint64(lo*n+hi)))
		for hi-lo > 1 {
			// One item, all but one, or any number: the end, the front, or a tree.
			mid := []int{lo + 1, hi - 1, lo + 1 + r.IntN(hi-lo-1)}[(int(seed)+r.IntN(200)/199)%3]
			e := own.Extend()
			go task(earlier, e, lo, mid)
			earlier, lo = e, mid
		}
		if dawdle(r); lo%3 != 1 {
			earlier.Wait()
			log = append(log, lo)
		}
		own.Signal()
	}
	first := last.Extend()
	first.Signal()
	go task(first, last, 0, n)
	last.Wait()

	require.Len(t, log, n*2/3)
	assert.True(t, slices.IsSorted(log))
}

// Holders of one link extend it at once, and now and then make another holder. Each
// link must come after its maker's earlier ones, and before the shared one.
func racingHolders[L chained[L]](t *testing.T, shared L, seed uint64) {
	const holders, each = 8, 10_000
	var written [holders][each]bool
	var started atomic.Int32
	var all sync.WaitGroup
	var hold func(id int32)
	hold = func(id int32) {
		r := rand.New(rand.NewPCG(seed, uint64(id)))
		checked := 0
		for i := range each {
			if i%50 == 0 {
				if next := started.Add(1); next < holders {
					shared.Clone()
					all.Go(func() { hold(next) })
				}
			}
			e := shared.Extend()
			finish := func() {
				written[id][i] = true
				e.Signal()
			}
			if dawdle(r); r.IntN(4) == 0 {
				all.Go(finish)
			} else {
				finish()
			}
			if r.IntN(40) == 0 {
				e.Wait()
				assert.NotContains(t, written[id][checked:i+1], false)
				checked = i + 1
			}
		}
		shared.Signal()
	}
	all.Go(func() { hold(0) })
	shared.Wait()
	for id := range written {
		assert.False(t, slices.Contains(written[id][:], false), "holder %d", id)
	}
	all.Wait()
}

// The chain nests ever deeper while others signal and wait behind it, so that words
// are bypassed under the feet of parked waiters.
func relay[L chained[L]](t *testing.T, l L, seed uint64) {
	const n = 20_000
	r := rand.New(rand.NewPCG(seed, 0))
	var written [n]bool
	var all sync.WaitGroup
	for i := range n {
		item, old := l.Extend(), l
		l = l.Extend()
		all.Go(func() {
			written[i] = true
			item.Signal()
		})
		all.Go(old.Signal)
		if dawdle(r); r.IntN(20) == 0 {
			all.Go(func() {
				item.Wait()
				assert.False(t, slices.Contains(written[max(0, i-500):i+1], false))
			})
		} else if r.IntN(200) == 0 {
			all.Go(func() {
				old.Wait()
				assert.False(t, slices.Contains(written[i:], false))
			})
		}
	}
	l.Signal()
	all.Wait()
}
