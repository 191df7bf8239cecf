package detpar

import "runtime"

// Work ahead of an exit may be work that the original never did, on input for
// which it does not end or does not fit in memory. These calls keep it in check.

const (
	// An allocation of more bytes, or a stack of more frames, waits for control.
	hugeAllocation = 32 << 20
	deepStack      = 10_000

	// In calls. Measuring the stack walks it.
	pollEvery       = 32
	depthCheckEvery = 4096
)

// abandoned unwinds a cancelled task. No user code that could recover is in the way.
type abandoned struct{}

// Poll abandons the task if an earlier one has stopped the loop. It is meant to
// be inlined.
func (t *Task) Poll() {
	if t.cancelled.Load() {
		panic(abandoned{})
	}
}

// Descend is Poll for the entry of a recursive function.
func (t *Task) Descend() {
	if t.calls++; t.calls%pollEvery == 0 {
		t.checkDepth()
	}
}

func (t *Task) checkDepth() {
	t.Poll()
	var pc [1]uintptr
	if !t.first && t.calls%depthCheckEvery == 0 && runtime.Callers(deepStack, pc[:]) > 0 {
		t.awaitControl()
	}
}

// Allocate returns n, once it is safe to allocate n elements of that many bytes.
func (t *Task) Allocate(n, size int64) int64 {
	if !t.first && n > hugeAllocation/max(size, 1) {
		t.awaitControl()
	}
	return n
}

// awaitControl blocks until no earlier task can stop the loop.
func (t *Task) awaitControl() {
	switch {
	case t.strand != nil:
		t.strand.wait(control)
	case t.batch != nil:
		t.batch.line.awaitControl(t)
	default:
		t.await(t.team.before(t))
	}
	t.first = true
}
