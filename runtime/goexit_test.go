package detpar

import (
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
)

// A Goexit, as by t.Fatal, may come on a helper or on the caller. Either way the caller ends,
// with all before it done and nothing still running.
func TestGoexitEndsTheCaller(t *testing.T) {
	const n = 12
	for name, inWork := range map[string]bool{"in order": false, "in the parallel part": true} {
		t.Run(name, func(t *testing.T) {
			eachRig(t, orderedKinds, 3, func(t *testing.T, r *rig) {
				for last := range n {
					synctest.Test(t, func(t *testing.T) {
						var running atomic.Int32
						var got []int
						together(t, 1, func() {
							defer func() {
								assert.Nil(t, recover())
								assert.Zero(t, running.Load(), "running after a Goexit at %d", last)
								assert.Equal(t, counting(last), got)
							}()
							r.run(job{n: n, work: func(k int) {
								if inWork && k == last {
									runtime.Goexit()
								}
								running.Add(1)
								time.Sleep(time.Duration(1+k*5%3) * time.Millisecond)
								running.Add(-1)
							}, emit: func(k int) {
								if k == last {
									runtime.Goexit()
								}
								got = append(got, k)
							}})
							t.Errorf("it returned after a Goexit at %d", last)
						})
					})
				}
			})
		})
	}
}

func TestAnEarlierPanicOutlivesAGoexit(t *testing.T) {
	const n = 8
	eachRig(t, allKinds, 3, func(t *testing.T, r *rig) {
		for first := range n - 1 {
			synctest.Test(t, func(t *testing.T) {
				together(t, 1, func() {
					defer func() { assert.Equal(t, first, recover()) }()
					r.run(job{n: n, emit: func(int) {}, work: func(k int) {
						if k > first {
							runtime.Goexit()
						} else if time.Sleep(time.Millisecond); k == first {
							panic(k)
						}
					}})
				})
			})
		}
	})
}

func TestGoexitInASeriesLeavesNoEarlierIterationOut(t *testing.T) {
	const n = 60
	eachSchedule(t, func(t *testing.T, c config) {
		for _, last := range []int{5, n / 2, n - 1} {
			done := make([]bool, n)
			pretendSeries()
			together(t, 1, func() {
				(&rig{config: c}).each(job{n: n, emit: func(int) { t.Error("it returned") }, work: func(k int) {
					if runtime.Gosched(); k == last {
						runtime.Goexit()
					}
					done[k] = true
				}})
			})
			assert.NotContains(t, done[:last], false)
		}
	})
}
