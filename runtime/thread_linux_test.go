package detpar

import (
	"runtime"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestCodeThatNeedsItStaysOnALockedThread(t *testing.T) {
	const workers, n = 3, 40
	eachRig(t, orderedKinds, workers, func(t *testing.T, r *rig) {
		together(t, 4, func() {
			runtime.LockOSThread()
			defer runtime.UnlockOSThread()
			thread := syscall.Gettid()
			var got []int
			r.run(job{n: n, usesThread: true, work: func(int) { runtime.Gosched() }, emit: func(k int) {
				if syscall.Gettid() == thread {
					got = append(got, k)
				}
			}})
			assert.Equal(t, counting(n), got)
		})
	})
}

func TestOtherWorkLeavesALockedThread(t *testing.T) {
	const workers, n = 3, 40
	eachRig(t, []kind{eachKind, loopKind}, workers, func(t *testing.T, r *rig) {
		together(t, 1, func() {
			runtime.LockOSThread()
			defer runtime.UnlockOSThread()
			var m meter
			var elsewhere atomic.Bool
			thread := syscall.Gettid()
			assert.Equal(t, squares(n), r.squares(n, m.entry(func() {
				if runtime.Gosched(); syscall.Gettid() != thread {
					elsewhere.Store(true)
				}
			})))
			assert.Less(t, m.most, workers)
			assert.True(t, elsewhere.Load() || !r.config.forced())
			assert.True(t, ownsThread(), "it is still locked")
		})
	})
}

// The thread ends with the goroutine, and no helper may need it.
func TestGoexitOnALockedThread(t *testing.T) {
	const last = 17
	eachRig(t, allKinds, 3, func(t *testing.T, r *rig) {
		together(t, 4, func() {
			runtime.LockOSThread()
			thread, done := syscall.Gettid(), make([]bool, 40)
			defer func() {
				assert.Equal(t, thread, syscall.Gettid())
				assert.NotContains(t, done[:last], false)
			}()
			r.run(job{n: len(done), emit: func(int) {}, work: func(k int) {
				if k == last {
					runtime.Goexit()
				}
				done[k] = true
			}})
			t.Error("it returned")
		})
	})
}

var ownedInInitialisation = ownsThread()

func TestTheLockThatInitialisationHoldsDoesNotCount(t *testing.T) {
	assert.False(t, ownedInInitialisation)
}
