package detpar

import (
	"regexp"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func awaitNoHelpers(t *testing.T) {
	t.Helper()
	stacks := make([]byte, 1<<20)
	// A helper that has yet to start shows only who made it.
	helper := regexp.MustCompile(`created by \S+\.(\(\*(errand|pipeline|bag)\)|dislodge)`)
	require.Eventually(t, func() bool { return !helper.Match(stacks[:runtime.Stack(stacks, true)]) }, time.Minute, time.Millisecond)
	assert.Zero(t, warm.waiting.Load())
	assert.Nil(t, warm.offer.Load())
	assert.Zero(t, helpers.Load())
	assert.Zero(t, lenders.Load())
}

// pretendSeries makes the next loop follow another, however slow the machine is.
func pretendSeries() {
	soon := time.Now().Add(time.Hour)
	warm.until.Store(&soon)
}

func TestHelpersEndAfterASeries(t *testing.T) {
	const callers, steps, trips = 3, 100, 8
	c := config{mode: modeForce, workers: 4}
	var total atomic.Int64
	var wg sync.WaitGroup
	for range callers {
		wg.Go(func() {
			body := func(lo, hi int) { total.Add(int64(hi - lo)) }
			for range steps {
				pretendSeries()
				if l, ok := begin(&c, new(site), "", 1); ok {
					l.Range(trips)
					l.Each(body)
				} else {
					body(0, trips)
				}
			}
		})
	}
	wg.Wait()
	assert.EqualValues(t, callers*steps*trips, total.Load())
	awaitNoHelpers(t)
}

func TestAClaimedHelperStaysForItsLoop(t *testing.T) {
	awaitNoHelpers(t)
	warm.waiting.Add(1)
	require.True(t, claimWaiting())
	require.False(t, claimWaiting())
	got, m := make(chan *errand), new(errand)
	go func() { got <- awaitErrand() }()
	time.Sleep(5 * warmTime)
	warm.offer.Store(m)
	assert.Same(t, m, <-got)
}

func TestALoopInASeriesTakesAWaitingHelper(t *testing.T) {
	awaitNoHelpers(t)
	warm.waiting.Add(1)
	m := &errand{loop: &Loop{inSeries: true}}
	m.recruit()
	assert.Same(t, m, awaitErrand())
	awaitNoHelpers(t)
}

func TestAFakeClockMakesNoSeries(t *testing.T) {
	pretendSeries()
	require.True(t, inSeries(time.Now()))
	synctest.Test(t, func(t *testing.T) {
		var total atomic.Int64
		for range 3 {
			assert.False(t, inSeries(time.Now()))
			newLoop(t, config{mode: modeForce, workers: 2}, 8).Each(func(lo, hi int) { total.Add(int64(hi - lo)) })
		}
		assert.EqualValues(t, 24, total.Load())
	})
	noteEnd(0, true)
}
