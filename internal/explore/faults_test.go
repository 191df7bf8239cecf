package explore_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/detpar/detpar/internal/explore"
)

// Each fault is a small edit to the shipped source, and must be found by one of the
// searches that the source passes.
func TestSeededFaultsAreCaught(t *testing.T) {
	const (
		word, park, link = "summary/word.go", "summary/park.go", "summary/link.go"
		list             = "chain/chain.go"
		latch, count     = "internal/latch/latch.go", "internal/latch/count.go"
	)
	early, late, stuck := explore.ErrEarly.Error(), explore.ErrLate.Error(), explore.ErrStuck.Error()
	for _, tc := range []struct {
		name, barrier  string
		search         search
		file, old, new string
		want           string
	}{
		{"a skipped sibling", "summary", twoWaiters, word, "mask = before(above.bit)", "mask = before(above.bit) >> 1", early},
		{"a summary cleared too early", "summary", twoWaiters, word, "if left != 0 {", "if left>>(width-1) != 0 {", early},
		{"a missed re-check before parking", "summary", twoLinks, park, "if !blocks(w.flags.Load(), mask) {", "if mask == 0 {", stuck},
		{"the queue announced after the re-check", "summary", twoLinks, park,
			"q.used.Store(true)\n\tif !blocks(w.flags.Load(), mask) {", "flags := w.flags.Load()\n\tq.used.Store(true)\n\tif !blocks(flags, mask) {", stuck},
		{"only one waiter woken", "summary", twoWaiters, park, "p.woken.Done()", "p.woken.Done()\nbreak", stuck},
		{"waiting for flags that may be bypassed", "summary", twoWaiters, park, "flags&^mask != 0", "(flags&^mask != 0 || flags == 1)", stuck},
		{"bypassing a word that has other flags", "summary", twoWaiters, word, "top.word.flags.Load() == top.bit", "top.word.above.Load() != nil", early},
		{"a word marked first before the climb", "summary", twoWaiters, word, "passed && at.first.Load()", "passed && at.first.Swap(true)", early},
		{"an outer room left set", "summary", nestedRooms, link, "r != nil; r = r.outer", "r != nil; r = nil", stuck},
		{"holders extending without the lock", "summary", pair, link, "if !l.owed.BeginExtend() {", "if l.owed.BeginExtend(); true {", "data race"},
		{"spinning for ever", "summary", twoLinks, word, "if looks == latch.Spins {", "if looks = 0; looks == latch.Spins {", explore.ErrLivelock.Error()},
		{"Extend without compare-and-swap", "chain", racing, list, "if l.earlier.CompareAndSwap(old, e) {", "if l.earlier.Store(e); true {", early},
		{"waiting for the nearest link only", "chain", twoWaiters, list, "p.latch.Wait()", "if p.latch.Wait(); p != l {\nreturn\n}", early},
		{"Ready minding finished links", "chain", twoLinks, list, "l.trim() == nil", "l.earlier.Load() == nil", late},
		{"a missed re-check of the count", "flag", oneLink, latch, "if !l.Done() {", "{", stuck},
		{"a second waiter replacing the gate", "flag", oneLink, latch, "if !l.gate.CompareAndSwap(nil, gate) {", "if l.gate.Store(gate); false {", stuck},
		{"Clone without compare-and-swap", "flag", oneLink, count, "if c.extra.CompareAndSwap(extra, extra+1) {", "if c.extra.Store(extra + 1); true {", late},
	} {
		t.Run(tc.name, func(t *testing.T) {
			t.Parallel()
			err := run(t, tc.barrier, tc.search, explore.Edit{File: tc.file, Old: tc.old, New: tc.new})
			require.ErrorContains(t, err, tc.want)
			t.Log(err)
		})
	}
}
