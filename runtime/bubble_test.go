package detpar

import (
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
)

// synctest fails a bubble that leaves a goroutine blocked, and ends the process if one of its
// channels is used from outside.
func TestOneSiteInsideAndOutsideBubblesAtOnce(t *testing.T) {
	const workers, n = 4, 8
	eachRig(t, allKinds, workers, func(t *testing.T, r *rig) {
		var m meter
		enter := func(t *testing.T, inside bool) {
			dwell := func() {
				assert.Equal(t, inside, inBubble(), "a helper has crossed over")
				runtime.Gosched()
			}
			for range 10 {
				pretendSeries() // so that helpers wait for the next loop
				assert.Equal(t, squares(n), r.squares(n, m.entry(dwell)))
			}
		}
		var callers atomic.Int32
		together(t, 4, func() {
			if callers.Add(1)%2 == 0 {
				enter(t, false)
			} else {
				t.Run("bubble", func(t *testing.T) { synctest.Test(t, func(t *testing.T) { enter(t, true) }) })
			}
		})
		assert.Less(t, m.most, workers)
	})
}

// A test may check the fake clock exactly, and takes Wait to mean that the work is done.
func TestASiteNeverSleepsInABubble(t *testing.T) {
	const n = 100
	eachRig(t, allKinds, 3, func(t *testing.T, r *rig) {
		synctest.Test(t, func(t *testing.T) {
			start := time.Now()
			for r.config.seed = range 8 {
				var got []int
				go func() { got = r.squares(n, func() {}) }()
				synctest.Wait()
				assert.Equal(t, squares(n), got)
			}
			assert.Zero(t, time.Since(start))
		})
	})
}

// All runs look tiny on a fake clock, and the timer that ends a pause would die with its bubble.
func TestABubbleKeepsNoSiteOut(t *testing.T) {
	for _, k := range allKinds {
		r := &rig{kind: k, config: config{workers: 2}}
		synctest.Test(t, func(*testing.T) {
			for range 2 * idleStreak {
				r.squares(4, func() {})
			}
		})
		assert.LessOrEqual(t, r.site.bar.Load(), uint64(minWork), k.name)
		assert.Zero(t, r.site.expects(minWork), k.name)
		assert.Zero(t, r.history.bar.Load(), k.name)
	}
}

// No timer fires in a bubble while an iteration spins, so nothing could interrupt one.
func TestWorkThatMayNeverEndIsNotStartedAheadInABubble(t *testing.T) {
	const last = 20
	eachRig(t, []kind{loopKind, pipeKind}, 3, func(t *testing.T, r *rig) {
		synctest.Test(t, func(t *testing.T) {
			assert.PanicsWithValue(t, last, func() {
				r.run(job{n: 100, nudges: true, work: func(k int) { assert.LessOrEqual(t, k, last) }, emit: func(k int) {
					if k == last {
						panic(k)
					}
				}})
			})
		})
	})
}
