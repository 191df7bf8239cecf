package summary

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// The model is a list: a link is ready when none up to it is owed a signal.
func TestReadyMatchesAList(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		chain, owed := []*Link{New()}, []bool{true}
		t.Repeat(map[string]func(*rapid.T){
			"extend": func(t *rapid.T) {
				i := pickOwed(t, owed)
				// Runs fill words, at the front of the chain or behind one link.
				atFront := rapid.Bool().Draw(t, "atFront")
				for range rapid.SampledFrom([]int{1, 2, 70}).Draw(t, "run") {
					chain, owed = slices.Insert(chain, i, chain[i].Extend()), slices.Insert(owed, i, true)
					if !atFront {
						i++
					}
				}
			},
			"signal": func(t *rapid.T) {
				from := pickOwed(t, owed)
				if rapid.Bool().Draw(t, "earliest") {
					from = slices.Index(owed, true)
				}
				to := min(len(chain), from+rapid.SampledFrom([]int{1, 3, 100}).Draw(t, "run"))
				for i := to - 1; i >= from; i-- {
					if owed[i] {
						chain[i].Signal()
						owed[i] = false
					}
				}
			},
			"": func(t *rapid.T) {
				want := true
				for i, l := range chain {
					if want = want && !owed[i]; l.Ready() != want {
						t.Fatalf("link %d of %d: Ready is %t", i, len(chain), !want)
					}
				}
			},
		})
	})
}

func pickOwed(t *rapid.T, owed []bool) int {
	from := rapid.IntRange(0, len(owed)-1).Draw(t, "from")
	i := slices.Index(owed[from:], true)
	if i < 0 {
		t.Skip("all signalled from there")
	}
	return from + i
}

// Each task extends its place for subtasks, some of which renounce. The log has no
// lock, so the race detector checks the memory order too.
func TestNestedTasksRunInOrder(t *testing.T) {
	for seed := range uint64(20) {
		var log []int
		var spawn func(earlier, own *Link, lo, hi int)
		spawn = func(earlier, own *Link, lo, hi int) {
			r := rand.New(rand.NewPCG(seed, uint64(lo<<16+hi)))
			for hi-lo > 1 {
				mid := lo + 1 + r.IntN(min(hi-lo-1, 1+int(seed)*9))
				link := own.Extend()
				go spawn(earlier, link, lo, mid)
				earlier, lo = link, mid
			}
			if lo%3 != 1 {
				earlier.Wait()
				log = append(log, lo)
			}
			own.Signal()
		}
		last := New()
		first := last.Extend()
		first.Signal()
		go spawn(first, last, 0, 600)
		last.Wait()

		require.Len(t, log, 400)
		require.True(t, slices.IsSorted(log), "seed %d", seed)
	}
}

func parkedOn(l *Link) int {
	w := l.at.Load().word
	w.mu.Lock()
	defer w.mu.Unlock()
	return len(w.parked)
}

func TestParkedWaitersFollowALinkThatMoves(t *testing.T) {
	end := New()
	var waiters sync.WaitGroup
	for range 5 {
		waiters.Go(end.Wait)
	}
	for range 4 {
		require.Eventually(t, func() bool { return parkedOn(end) == 5 }, time.Minute, time.Millisecond)
		for range 200 {
			end.Extend().Signal()
		}
	}
	end.Signal()
	waiters.Wait()
	assert.Zero(t, end.at.Load().word.bits.Load())
}

func TestFinishedLinksAreFreed(t *testing.T) {
	end := New()
	var window []*Link
	for range 100_000 {
		if window = append(window, end.Extend()); len(window) > 200 {
			window[0].Signal()
			window[0].Wait()
			window = window[1:]
		}
	}
	words := 1
	for f := end.at.Load().word.above.Load(); f != nil; f = f.word.above.Load() {
		words++
	}
	assert.Less(t, words, 8)
}

func TestMisusePanics(t *testing.T) {
	l := New()
	l.Signal()
	assert.PanicsWithValue(t, "summary: link signalled twice", l.Signal)
	assert.PanicsWithValue(t, "summary: Extend after Signal", func() { l.Extend() })
}

func BenchmarkExtendSignalWait(b *testing.B) {
	b.Run("summary", func(b *testing.B) {
		b.ReportAllocs()
		end := New()
		for b.Loop() {
			l := end.Extend()
			l.Signal()
			l.Wait()
		}
	})
	b.Run("channel", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			c := make(chan struct{})
			close(c)
			<-c
			runtime.KeepAlive(c)
		}
	})
}
