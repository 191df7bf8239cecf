package detpar

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func newLoop(t *testing.T, c config, trips int) *Loop {
	t.Helper()
	l, ok := begin(&c, new(site), t.Name(), minWork)
	require.True(t, ok)
	l.Range(trips)
	if c.seed%3 == 1 { // a third of the chaos schedules
		l.UseChainBarrier()
	}
	return l
}

// eachSchedule runs a test under every mode, and checks that all seats come back.
func eachSchedule(t *testing.T, test func(t *testing.T, c config)) {
	list := []config{{mode: modeAuto, workers: 3}, {mode: modeForce, workers: 2}, {mode: modeForce, workers: 9}}
	for seed := range uint64(12) {
		list = append(list, config{mode: modeChaos, seed: seed, workers: 2 + int(seed)%4})
	}
	for _, c := range list {
		t.Run(fmt.Sprintf("%+v", c), func(t *testing.T) {
			test(t, c)
			assert.Zero(t, helpers.Load())
		})
	}
}

// staged runs a loop in the way that generated code does. Either stage reports
// whether its iteration leaves the loop.
func staged(l *Loop, parallel, ordered func(k int) bool, leave func(k int)) {
	order := l.Chain()
	l.Run(func(lo, hi int) {
		for k := lo; k < hi; k++ {
			if parallel(k) || ordered(k) {
				l.Stop(k)
				leave(k)
				return
			}
		}
	}, func(t *Task) func() {
		turn := t.Extend(order)
		return func() {
			hi := t.Lo
			for ; hi < t.Hi; hi++ {
				if k := hi; parallel(k) {
					t.Exit(k, func() { leave(k) })
					break
				}
			}
			turn.Wait()
			for k := t.Lo; k < hi; k++ {
				if t.At(k); ordered(k) {
					t.Exit(k, func() { leave(k) })
					break
				}
			}
			turn.Signal()
		}
	})
}

func TestTheFirstStopWins(t *testing.T) {
	const n = 100
	type stops struct{ exit, panic int }
	none := stops{-1, -1}
	for name, tc := range map[string]struct {
		parallel, ordered stops
		want              string
		stored, logged    int
	}{
		"none":                              {none, none, "", n, n},
		"parallel exit":                     {stops{40, 41}, stops{42, 60}, "exit 40", 41, 40},
		"parallel panic":                    {stops{41, 40}, stops{42, 60}, "panic 40", 41, 40},
		"ordered exit before a later panic": {stops{70, 41}, stops{40, 60}, "exit 40", 41, 41},
		"ordered panic before a later exit": {stops{41, 70}, stops{42, 40}, "panic 40", 41, 41},
		"at once":                           {stops{0, 1}, none, "exit 0", 1, 0},
		"at the very end":                   {none, stops{-1, n - 1}, "panic 99", n, n},
	} {
		t.Run(name, func(t *testing.T) {
			eachSchedule(t, func(t *testing.T, c config) {
				stores, log, got := make([]int, n), []int{}, ""
				stop := func(at stops, k int) bool {
					if k == at.panic {
						panic(k)
					}
					return k == at.exit
				}
				l := newLoop(t, c, n)
				require.True(t, l.Undo(l.Elements(stores, 0, 1)))
				func() {
					defer func() {
						if k := recover(); k != nil {
							got = fmt.Sprint("panic ", k)
						}
					}()
					staged(l,
						func(k int) bool { stores[k]++; return stop(tc.parallel, k) },
						func(k int) bool { log = append(log, k); return stop(tc.ordered, k) },
						func(k int) { got += fmt.Sprint("exit ", k) })
				}()
				assert.Equal(t, tc.want, got)
				assert.Equal(t, slices.Concat(slices.Repeat([]int{1}, tc.stored), make([]int, n-tc.stored)), stores)
				assert.Len(t, log, tc.logged)
				assert.True(t, slices.IsSorted(log))
			})
		})
	}
}

func TestWorkAheadOfAnExitIsHeldBack(t *testing.T) {
	var descend func(t *Task)
	descend = func(t *Task) {
		t.Descend()
		descend(t)
	}
	for name, endless := range map[string]func(*Task){
		"loop": func(t *Task) {
			for {
				t.Poll()
				runtime.Gosched()
			}
		},
		"recursion":  descend,
		"allocation": func(t *Task) { runtime.KeepAlive(make([]byte, t.Allocate(1<<45, 1))) },
	} {
		t.Run(name, func(t *testing.T) {
			l, started := newLoop(t, config{mode: modeForce, workers: 2}, 2), make(chan struct{})
			l.Run(nil, func(task *Task) func() {
				return func() {
					if task.Lo == 1 {
						close(started)
						endless(task)
					}
					<-started
					time.Sleep(10 * time.Millisecond)
					task.Exit(0, func() {})
				}
			})
			assert.Equal(t, 0, l.Reached())
		})
	}
}

func TestAParkedTaskLendsItsSeatWithinTheWindow(t *testing.T) {
	const window = 2 * orderedWindow
	l := newLoop(t, config{mode: modeAuto, workers: 2}, 100)
	order := l.Chain()
	var claimed atomic.Int64
	l.Run(nil, func(task *Task) func() {
		turn := task.Extend(order)
		claimed.Add(1)
		return func() {
			if task.Lo == 0 {
				assert.Eventually(t, func() bool { return claimed.Load() >= window }, time.Minute, time.Millisecond)
				assert.Never(t, func() bool { return claimed.Load() > window }, 20*time.Millisecond, time.Millisecond)
			}
			turn.Wait()
			turn.Signal()
		}
	})
}

func TestOneBudgetCoversNestedAndConcurrentSites(t *testing.T) {
	const callers, workers = 4, 3
	c := config{mode: modeChaos, workers: workers}
	var running, total atomic.Int64
	var each func(depth int)
	each = func(depth int) {
		body := func(lo, hi int) {
			for range hi - lo {
				if depth > 0 {
					each(depth - 1)
					continue
				}
				assert.LessOrEqual(t, running.Add(1), int64(callers+workers-1))
				runtime.Gosched()
				running.Add(-1)
				total.Add(1)
			}
		}
		if l, ok := begin(&c, new(site), "", 1); ok {
			l.Range(6)
			l.Each(body)
		} else {
			body(0, 6)
		}
	}
	var wg sync.WaitGroup
	for range callers {
		wg.Go(func() { each(2) })
	}
	wg.Wait()
	assert.EqualValues(t, callers*6*6*6, total.Load())
	assert.Zero(t, helpers.Load())
}

func TestTraceNamesASiteOnce(t *testing.T) {
	traced.Clear()
	file := filepath.Join(t.TempDir(), "trace")
	newLoop(t, config{mode: modeForce, trace: file}, 1).Each(func(int, int) {})
	require.NoFileExists(t, file, "one task is not parallel")
	for range 3 {
		newLoop(t, config{mode: modeForce, trace: file}, 2).Each(func(int, int) {})
	}
	text, err := os.ReadFile(file)
	require.NoError(t, err)
	assert.Equal(t, t.Name()+"\n", string(text))
}

func TestBeginTurnsAway(t *testing.T) {
	for name, tc := range map[string]struct {
		config config
		work   uint64
	}{
		"off":        {config{mode: modeOff, workers: 4}, 1 << 40},
		"one worker": {config{mode: modeForce, workers: 1}, 1 << 40},
		"light":      {config{workers: 4}, minWork - 1},
	} {
		_, ok := begin(&tc.config, new(site), "", tc.work)
		assert.False(t, ok, name)
	}
}

func TestASiteThatGainsNothingIsKeptOutForAWhile(t *testing.T) {
	var s site
	c := &config{}
	require.True(t, s.admits(c, 2*minWork))
	for range idleStreak - 1 {
		s.took(c, 2*minWork, time.Microsecond, notSplit)
	}
	assert.EqualValues(t, minWork, s.bar.Load())
	s.took(c, 2*minWork, time.Millisecond, noGain)
	assert.True(t, s.bar.Load() > 2*minWork || s.streak.Load() < idleStreak, "raised, unless the pause is already over")
	assert.Eventually(t, func() bool { return s.bar.Load() == minWork }, time.Minute, time.Millisecond)
}

func TestAGuardThatPanicsDoesNotHold(t *testing.T) {
	var p *struct{ n int }
	assert.False(t, newLoop(t, config{mode: modeForce}, 2).Guard(func() bool { return p.n > 0 }))
}

func TestTheSmallPathDoesNotAllocate(t *testing.T) {
	sites[0].bar.Store(minWork)
	assert.Zero(t, testing.AllocsPerRun(10, func() { assert.False(t, Worth(0, 10, 10)) }))
	assert.True(t, Worth(0, minWork, 1))
}

func BenchmarkOrderedLoop(b *testing.B) {
	work := func(k int) float64 {
		x := float64(k)
		for range 200 {
			x = x/3 + 1
		}
		return x
	}
	for _, n := range []int{100, 10_000} {
		var total float64
		body := func(lo, hi int) {
			for k := lo; k < hi; k++ {
				total += work(k)
			}
		}
		b.Run(fmt.Sprint("sequential/", n), func(b *testing.B) {
			for b.Loop() {
				body(0, n)
			}
		})
		b.Run(fmt.Sprint("detpar/", n), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				l, ok := Begin("", 1, n, minWork)
				if !ok {
					b.Skip("needs two cores")
				}
				l.Range(n)
				order := l.Chain()
				l.Run(body, func(t *Task) func() {
					turn := t.Extend(order)
					return func() {
						items := t.Items([]float64(nil)).([]float64)
						for k := t.Lo; k < t.Hi; k++ {
							items = append(items, work(k))
						}
						turn.Wait()
						for _, x := range items {
							total += x
						}
						turn.Signal()
					}
				})
			}
		})
	}
}

func TestALoopRunsAloneOnlyWithoutASeat(t *testing.T) {
	for name, tc := range map[string]struct {
		config config
		work   uint64
		alone  bool
	}{
		"one worker":  {config{workers: 1}, minWork, true},
		"light":       {config{workers: 1}, minWork - 1, false},
		"off":         {config{mode: modeOff, workers: 1}, minWork, false},
		"a free seat": {config{workers: 4}, minWork, false},
	} {
		s := new(site)
		var alone bool
		assert.Zero(t, testing.AllocsPerRun(1, func() { _, alone = beginAlone(&tc.config, s, tc.work) }), name)
		assert.Equal(t, tc.alone, alone, name)
	}
}

func TestACopyRunsAloneWhileSplittingIsPaused(t *testing.T) {
	c, s := &config{workers: 4}, new(site)
	_, alone := beginAlone(c, s, minWork)
	require.False(t, alone)
	for range idleStreak {
		s.splitting().lost(c, minWork, time.Hour)
	}
	assert.EqualValues(t, minWork, s.bar.Load(), "the hook stays open")
	_, alone = beginAlone(c, s, minWork)
	assert.True(t, alone)
	_, alone = beginAlone(c, s, 2*minWork)
	assert.False(t, alone, "a larger call may be split")

	// Where floats fuse, the copy cannot be used.
	_, split := begin(c, s, "", minWork)
	assert.False(t, split)
	assert.EqualValues(t, 1, s.streak.Load(), "which counts against the hook")
}

func TestACopyStopsLookingForASeat(t *testing.T) {
	c, s := &config{workers: 1}, new(site)
	for range idleStreak - 1 {
		_, alone := beginAlone(c, s, minWork)
		require.True(t, alone)
	}
	assert.EqualValues(t, idleStreak-1, s.sharing.streak.Load())
	assert.Zero(t, s.streak.Load(), "the hook stays open")
}
