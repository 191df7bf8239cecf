package detpar

import (
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestASiteEnteredFromAThousandGoroutines(t *testing.T) {
	const workers, n = 4, 6
	eachRig(t, allKinds, workers, func(t *testing.T, r *rig) {
		var m meter
		together(t, 1000, func() { assert.Equal(t, squares(n), r.squares(n, m.entry(runtime.Gosched))) })
		assert.Less(t, m.most, workers)
	})
}

// On a fake clock, all bodies that can overlap do.
func TestHelpersFillTheBudgetAndNoMore(t *testing.T) {
	const workers, n = 3, 24
	eachRig(t, allKinds, workers, func(t *testing.T, r *rig) {
		for _, callers := range []int{1, 5} {
			synctest.Test(t, func(t *testing.T) {
				var m meter
				var naps atomic.Int64
				nap := func() { time.Sleep(time.Duration(1+naps.Add(1)*7%5) * time.Millisecond) }
				together(t, callers, func() { assert.Equal(t, squares(n), r.squares(n, m.entry(nap))) })
				if assert.Less(t, m.most, workers); r.config.mode == modeForce {
					assert.Equal(t, workers-1, m.most)
				}
			})
		}
	})
}

func TestATaskThatHasLentItsSeatWaitsForOne(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var m meter
		l := newLoop(t, config{mode: modeForce, workers: 2}, 8)
		order, nap := l.Chain(), m.entry(func() { time.Sleep(time.Millisecond) })
		l.Run(nil, func(task *Task) func() {
			turn := task.Extend(order)
			return func() {
				if nap(); task.Lo == 0 {
					nap()
					time.Sleep(time.Microsecond) // the second task parks, and a third has its seat
				}
				turn.Wait()
				nap()
				turn.Signal()
				nap()
			}
		})
		assert.Equal(t, 1, m.most)
	})
}

func TestForcingHasABudgetHoweverManyRunsHaveHelpers(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	r := &rig{kind: callsKind, config: config{mode: modeForce}}
	synctest.Test(t, func(t *testing.T) {
		var m meter
		var wg sync.WaitGroup
		for range 4 * mostLent {
			wg.Go(func() { r.squares(2, m.entry(func() { time.Sleep(time.Second) })) })
			synctest.Wait()
		}
		wg.Wait()
		assert.Equal(t, 1+mostLent, m.most)
	})
}

const nestDepth = 100

// nested enters sites within each other, taking the rigs by turns. At each level one of three
// iterations goes deeper, and all of them call body.
func nested(rigs []*rig, depth, deeper int, body, innermost func()) (count int) {
	if depth == 0 {
		innermost()
		return 0
	}
	var below [3]int
	rigs[depth%len(rigs)].run(job{n: len(below), emit: func(k int) { count += 1 + below[k] }, work: func(k int) {
		if body(); k == deeper {
			below[k] = nested(rigs, depth-1, deeper, body, innermost)
		}
	}})
	return count
}

func TestSitesNestedAHundredDeep(t *testing.T) {
	const workers = 4
	eachRig(t, allKinds, workers, func(t *testing.T, r *rig) {
		mixed := []*rig{r}
		for _, k := range allKinds {
			mixed = append(mixed, &rig{kind: k, config: r.config})
		}
		for _, rigs := range [][]*rig{{r}, mixed} {
			for deeper := range 3 {
				var m meter
				together(t, 1, func() {
					assert.Equal(t, 3*nestDepth, nested(rigs, nestDepth, deeper, m.entry(runtime.Gosched), func() {}))
				})
				assert.Less(t, m.most, workers)
			}
		}
	})
}

// A loop repeats a task that has panicked. If the loops within it did too, each level would
// double the work.
func TestAPanicAHundredDeepIsRepeatedAtMostOnceForEachLevel(t *testing.T) {
	eachRig(t, allKinds, 2*nestDepth, func(t *testing.T, r *rig) {
		var raised atomic.Int64
		together(t, 1, func() {
			assert.PanicsWithValue(t, "innermost", func() {
				nested([]*rig{r}, nestDepth, 2, func() {}, func() {
					if raised.Add(1) <= 1+nestDepth {
						panic("innermost")
					}
				})
			})
		})
		assert.LessOrEqual(t, raised.Load(), int64(1+nestDepth))
		_, admitted := begin(&r.config, &r.site, "", minWork)
		assert.True(t, admitted, "afterwards")
	})
}

func TestSitesWhileGOMAXPROCSChanges(t *testing.T) {
	const mostProcs, n = 5, 12
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	eachRig(t, allKinds, 0, func(t *testing.T, r *rig) {
		const callers = 3
		var m meter
		var bodies atomic.Int64
		change := func() {
			if i := bodies.Add(1); i%32 == 0 {
				runtime.GOMAXPROCS([]int{1, mostProcs, 2, 3}[i/32%4])
			}
			runtime.Gosched()
		}
		runtime.GOMAXPROCS(mostProcs)
		together(t, callers, func() {
			for range 3 {
				assert.Equal(t, squares(n), r.squares(n, m.entry(change)))
			}
		})
		if r.config.forced() {
			assert.Less(t, m.most, mostProcs+callers) // one more for each run of calls
		} else {
			assert.Less(t, m.most, mostProcs)
		}
	})
}

func TestTheNextEntryKeepsToALowerGOMAXPROCS(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, k := range allKinds {
		r := &rig{kind: k, config: config{mode: modeForce}}
		for _, procs := range []int{4, 2} {
			runtime.GOMAXPROCS(procs)
			synctest.Test(t, func(t *testing.T) {
				var m meter
				r.squares(32, m.entry(func() { time.Sleep(time.Millisecond) }))
				assert.Equal(t, procs-1, m.most, k.name)
			})
		}
	}
}
