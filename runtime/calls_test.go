package detpar

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func newCall(t *testing.T, c config, chains Resources) Call {
	t.Helper()
	call := Calls{Name: t.Name(), Chains: chains, InOrder: chains != 0, ChainBarrier: c.seed%3 == 1}.begin(&c, new(history))
	require.True(t, call.Begun())
	return call
}

// A callee is one call of a run.
type callee struct {
	gap, holds Resources
	guard      func(*Fork)
	run        func(Call)
	after      func() (leave bool) // the statements up to the next
}

// split makes some calls in the way that a twin does.
func split(call Call, callees ...callee) {
	fork := call.Fork()
	if fork != nil {
		next := 0
		fork.Scout(func() {
			fork.Repeat(func() {
				for ; next < len(callees) && !fork.Full(); next++ {
					p := callees[next]
					if p.guard != nil {
						p.guard(fork)
					}
					fork.Start(p.gap, p.holds, func(call Call) any { p.run(call); return true })
				}
			})
		})
	}
	for _, p := range callees {
		if fork.Join() == nil {
			p.run(fork.Next(call))
			fork.Done()
		}
		if p.after != nil && p.after() {
			break
		}
	}
	fork.Close()
}

func outermost(call Call, callees ...callee) {
	call = call.Enter()
	defer call.Leave()
	split(call, callees...)
}

// inOrder visits the numbers from lo up to hi in order, as a tree whose shape pivot decides.
func inOrder(call Call, lo, hi int, pivot func(lo, hi int) int, work, visit func(int)) {
	if call = call.Enter(); call.Leaf() {
		call.Wait(control)
		for i := lo; i < hi; i++ {
			work(i)
			visit(i)
		}
		return
	}
	defer call.Leave()
	if lo == hi {
		return
	}
	mid := pivot(lo, hi)
	split(call,
		callee{holds: control, run: func(c Call) { inOrder(c, lo, mid, pivot, work, visit) }},
		callee{run: func(Call) { work(mid) }, after: func() bool { call.Wait(control); visit(mid); return false }},
		callee{gap: control, holds: control, run: func(c Call) { inOrder(c, mid+1, hi, pivot, work, visit) }})
}

var pivots = map[string]func(lo, hi int) int{
	"balanced": func(lo, hi int) int { return (lo + hi) / 2 },
	"left":     func(_, hi int) int { return hi - 1 },
	"right":    func(lo, _ int) int { return lo },
	"random":   func(lo, hi int) int { return lo + rand.New(rand.NewPCG(uint64(lo), uint64(hi))).IntN(hi-lo) },
}

func counting(n int) (list []int) {
	for i := range n {
		list = append(list, i)
	}
	return list
}

func TestRecursionKeepsItsOrderAndItsBudget(t *testing.T) {
	for shape, pivot := range pivots {
		t.Run(shape, func(t *testing.T) {
			eachSchedule(t, func(t *testing.T, c config) {
				var got []int
				var working, most atomic.Int32
				inOrder(newCall(t, c, control), 0, 300, pivot, func(int) {
					if n := working.Add(1); int(n) > c.workers {
						most.Store(n)
					}
					runtime.Gosched()
					working.Add(-1)
				}, func(i int) { got = append(got, i) })
				assert.Equal(t, counting(300), got)
				assert.Zero(t, most.Load(), "goroutines at work")
				assert.Zero(t, lenders.Load())
			})
		})
	}
}

func TestRecursionDeeperThanTwinsGo(t *testing.T) {
	for _, shape := range []string{"left", "right"} {
		var got []int
		call := newCall(t, config{workers: 2}, control)
		call.strand.bag.credit = time.Hour
		inOrder(call, 0, 2*maxDepth, pivots[shape], func(int) {}, func(i int) { got = append(got, i) })
		assert.True(t, slices.Equal(counting(2*maxDepth), got), shape)
	}
}

func TestFirstPanicOfARecursionWins(t *testing.T) {
	eachSchedule(t, func(t *testing.T, c config) {
		for _, first := range []int{0, 37, 99} {
			var got []int
			assert.PanicsWithValue(t, first, func() {
				inOrder(newCall(t, c, control), 0, 100, pivots["random"], func(i int) {
					if i >= first && (i-first)%5 == 0 {
						panic(i)
					}
				}, func(i int) { got = append(got, i) })
			})
			assert.Equal(t, counting(first), got)
		}
	})
}

// In the next two, the first call cannot end until the second has got past its Wait.

func TestASignalLetsTheNextCallGoOn(t *testing.T) {
	shared, seen := 0, make(chan int)
	outermost(newCall(t, config{mode: modeForce, workers: 2}, control),
		callee{holds: control, run: func(c Call) {
			c.Wait(control)
			shared = 7
			c.Signal(control)
			assert.Equal(t, 7, <-seen)
		}},
		callee{holds: control, run: func(c Call) {
			c.Wait(control)
			seen <- shared
		}})
}

func TestReadersShare(t *testing.T) {
	const data Resources = 2
	shared, seen := 0, make(chan int)
	write := func(n int) callee {
		return callee{holds: control | data, run: func(c Call) { c.Wait(control); shared = n }}
	}
	outermost(newCall(t, config{mode: modeForce, workers: 2}, control|data), write(1),
		callee{holds: control, run: func(c Call) {
			c.Wait(data)
			assert.Equal(t, []int{1, 1}, []int{<-seen, shared})
		}},
		callee{holds: control, run: func(c Call) {
			c.Wait(data)
			seen <- shared
		}}, write(2))
	assert.Equal(t, 2, shared)
}

func TestACalleeDoesNotSignalWhatItsCallerKeeps(t *testing.T) {
	eachSchedule(t, func(t *testing.T, c config) {
		var got []int
		callees := make([]callee, 20)
		for i := range callees {
			callees[i] = callee{holds: control, run: func(c Call) {
				c.Keep(control).Signal(control)
				c.Wait(control)
				runtime.Gosched()
				got = append(got, i)
			}}
		}
		outermost(newCall(t, c, control), callees...)
		assert.Equal(t, counting(20), got)
	})
}

func TestAnExitCancelsLaterCalls(t *testing.T) {
	eachSchedule(t, func(t *testing.T, c config) {
		var endless func(Call)
		endless = func(call Call) {
			for call = call.Enter(); call.Leaf(); runtime.Gosched() {
				call.Task().Poll()
			}
			defer call.Leave()
			split(call, callee{holds: control, run: endless}, callee{holds: control, run: endless})
		}
		outermost(newCall(t, c, control),
			callee{holds: control, run: func(Call) { time.Sleep(time.Millisecond) }, after: func() bool { return true }},
			callee{gap: control, holds: control, run: endless},
			callee{gap: control, holds: control, run: func(c Call) {
				c.Wait(control)
				t.Error("a call after the exit had control")
			}})
	})
}

func TestStoresAheadOfAPanicAreUndone(t *testing.T) {
	for name, old := range map[string][]*int{"zero": make([]*int, 1<<17), "set": slices.Repeat([]*int{new(int)}, 8)} {
		all, half, written := slices.Clone(old), len(old)/2, make(chan struct{})
		fill := func(lo int, then func()) callee {
			return callee{guard: func(k *Fork) { k.Writes(all, lo, lo+half) }, run: func(Call) {
				all[lo], all[lo+half-1] = new(1), new(2)
				then()
			}}
		}
		assert.PanicsWithValue(t, name, func() {
			outermost(newCall(t, config{mode: modeForce, workers: 2}, 0),
				fill(0, func() { <-written; panic(name) }), fill(half, func() { close(written) }))
		})
		assert.Equal(t, []int{1, 2}, []int{*all[0], *all[half-1]}, "the failing call keeps its own")
		assert.True(t, slices.Equal(old[half:], all[half:]), name)
	}
}

func TestCallsThatOverlapAreMadeInOrder(t *testing.T) {
	all := make([]int, 10)
	for name, c := range map[string]struct {
		second  func(*Fork)
		started int
	}{
		"adjacent":         {func(k *Fork) { k.Writes(all, 5, 10) }, 2},
		"empty":            {func(k *Fork) { k.Writes(all, 3, 3) }, 2},
		"one element":      {func(k *Fork) { k.Writes(all, 4, 10) }, 1},
		"read":             {func(k *Fork) { k.Reads(all[4:], 0, 1) }, 1},
		"within capacity":  {func(k *Fork) { k.Reads(all[:0], -3, 99) }, 1},
		"failed condition": {func(k *Fork) { k.Require(InRange(-1, 3)) }, 1},
		"panic":            {func(*Fork) { panic("in the scout") }, 1},
	} {
		var fork *Fork
		ran := new(atomic.Int32)
		count := func(Call) { ran.Add(1) }
		outermost(newCall(t, config{mode: modeForce, workers: 2}, 0),
			callee{guard: func(k *Fork) { fork = k; k.Writes(all, 0, 5) }, run: count}, callee{guard: c.second, run: count})
		assert.Equal(t, c.started, fork.started, name)
		assert.EqualValues(t, 2, ran.Load(), name)
	}
}

func TestASiteThatGainsNothingIsKeptOutAtThatSize(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const slot = 5
		h, c := &histories[slot], &config{workers: 2}
		for range lossStreak {
			require.True(t, WorthCalls(slot, 10))
			outermost(Call{strand: newBag(Calls{Size: 10}, c, h, 2).root()}, callee{run: func(Call) {}}, callee{run: func(Call) {}})
		}
		assert.False(t, WorthCalls(slot, 10))
		assert.True(t, WorthCalls(slot, 40))

		time.Sleep(firstPause + 1)
		assert.True(t, WorthCalls(slot, 10))
		h.record(c, 10, false)
		time.Sleep(firstPause + 1)
		assert.False(t, WorthCalls(slot, 10), "the pause has doubled")
		time.Sleep(firstPause)
		h.record(c, 10, true)
		h.record(c, 10, false)
		assert.True(t, WorthCalls(slot, 10), "a gain ends the streak")
		h.streak.Store(0)
	})
}
