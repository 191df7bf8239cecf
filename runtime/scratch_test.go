package detpar

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"hash"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A bench has each kind of scratch part, and a field that is only read.
type bench struct {
	number  int
	slice   []int
	array   [3]int
	list    []int
	set     map[int]int
	buffer  bytes.Buffer
	builder strings.Builder
	hash    hash.Hash
	behind  *drawer
	salt    int
}

type drawer struct {
	name    string
	builder *strings.Builder
	salt    int
}

func newBench() *bench {
	return &bench{
		slice: []int{-1, -2, -3}, array: [3]int{-1, -2, -3}, set: map[int]int{-1: -1}, hash: sha256.New(),
		behind: &drawer{builder: new(strings.Builder), salt: 3}, salt: 5,
	}
}

func (b *bench) declare(l *Loop) *Scratch {
	return l.Scratch(b).Overwritten(0).Filled(2, 1).Filled(2, 2).Emptied(3).Cleared(4).Reset(5).Reset(6).Reset(7).
		Overwritten(8, Deref, 0).Reset(8, Deref, 1, Deref)
}

// use is iteration k. It asks whether to leave before, amid and after its stores.
func (b *bench) use(k int, out []string, leaves func(point int) bool) bool {
	if leaves(0) {
		return true
	}
	b.number, b.slice[0], b.array[0], b.list = k*b.salt, k, k, b.list[:0]
	clear(b.set)
	b.buffer.Reset()
	b.hash.Reset()
	out[k] += "begun "
	if leaves(1) {
		return true
	}
	b.builder.Reset()
	b.behind.builder.Reset()
	b.slice[1], b.array[1], b.behind.name = -k, -k, fmt.Sprint(k*b.behind.salt)
	for j := range k / 3 % 4 { // the first few leave the list and the buffer nil
		b.list, b.set[k+j] = append(b.list, k+j), j
		fmt.Fprint(&b.buffer, k, j)
		fmt.Fprint(&b.builder, j, k)
		fmt.Fprint(b.behind.builder, k)
		b.hash.Write(b.buffer.Bytes())
	}
	out[k] += b.String()
	return leaves(2)
}

func (b *bench) String() string {
	return fmt.Sprint(b.number, b.slice, b.array, b.list, b.list == nil, b.set, b.buffer.String(), b.buffer.Bytes() == nil,
		b.builder.String(), [4]byte(b.hash.Sum(nil)), b.behind.name, b.behind.builder.String())
}

// withScratch runs a loop in the way that generated code does. The iteration gets a
// pointer to the scratch, and reports whether it leaves the loop.
func withScratch[T any](l *Loop, s *Scratch, original *T, iteration func(k int, own *T) bool) {
	l.Run(func(lo, hi int) {
		for k := lo; k < hi; k++ {
			if iteration(k, original) {
				l.Stop(k)
				return
			}
		}
	}, func(t *Task) func() {
		return func() {
			own := t.Own(s).(*T)
			for k := t.Lo; k < t.Hi; k++ {
				if iteration(k, own) {
					t.Exit(k, func() {})
					return
				}
			}
		}
	})
}

func TestScratchEndsAsItWouldSequentially(t *testing.T) {
	const n = 32
	type ending struct {
		at, point int
		panics    bool
	}
	endings := []ending{{at: n}}
	for _, at := range []int{0, 4, 16, 17, n - 1} {
		for point := range 3 {
			endings = append(endings, ending{at, point, false}, ending{at, point, true})
		}
	}
	// run returns all that could be seen after the loop, also through older references.
	run := func(e ending, loop func(b *bench, out []string, iteration func(int, *bench) bool) int) (seen []any) {
		b, out := newBench(), make([]string, n)
		old := bench{slice: b.slice, set: b.set, hash: b.hash, behind: b.behind}
		defer func() {
			b.builder.WriteString("!") // this panics if it has been copied
			b.behind.builder.WriteString("!")
			seen = append(seen, recover(), out, b.String(), old.String())
		}()
		return []any{loop(b, out, func(k int, own *bench) bool {
			return own.use(k, out, func(point int) bool {
				leaves := (k == e.at || k == e.at+5) && point == e.point
				if leaves && e.panics {
					panic(k)
				}
				return leaves
			})
		})}
	}
	want := map[ending][]any{}
	for _, e := range endings {
		want[e] = run(e, func(b *bench, _ []string, iteration func(int, *bench) bool) (k int) {
			for k < n && !iteration(k, b) {
				k++
			}
			return k
		})
	}
	eachSchedule(t, func(t *testing.T, c config) {
		for _, e := range endings {
			require.Equal(t, want[e], run(e, func(b *bench, out []string, iteration func(int, *bench) bool) int {
				l := newLoop(t, c, n)
				require.True(t, l.Undo(l.Elements(out, 0, 1)))
				withScratch(l, b.declare(l), b, iteration)
				return l.Reached()
			}), "%+v", e)
		}
	})
}

func TestEachPlainHashCanBeScratch(t *testing.T) {
	const n = 20
	for i, h := range plainHashes() {
		run := func(h hash.Hash, loop func(h *hash.Hash, iteration func(int, *hash.Hash) bool)) [][]byte {
			sums := make([][]byte, n)
			loop(&h, func(k int, own *hash.Hash) bool {
				(*own).Reset()
				_, _ = fmt.Fprint(*own, k)
				sums[k] = (*own).Sum(nil)
				return false
			})
			return append(sums, h.Sum(nil))
		}
		assert.Equal(t, run(plainHashes()[i], func(h *hash.Hash, iteration func(int, *hash.Hash) bool) {
			for k := range n {
				iteration(k, h)
			}
		}), run(h, func(h *hash.Hash, iteration func(int, *hash.Hash) bool) {
			l := newLoop(t, config{mode: modeForce, workers: 3}, n)
			withScratch(l, l.Scratch(h).Reset(), h, iteration)
		}), "%T", h)
	}
}

func TestNilScratchStaysNil(t *testing.T) {
	var v struct {
		slice []int
		set   map[int]int
		hash  hash.Hash
		next  *int
	}
	l := newLoop(t, config{mode: modeForce, workers: 2}, 8)
	s := l.Scratch(&v).Filled(0, 0).Cleared(1).Reset(2)
	assert.False(t, l.Guard(func() bool { return s.Overwritten(3, Deref) != nil }))
	l.Run(nil, func(task *Task) func() { return func() { assert.Equal(t, &v, task.Own(s)) } })
	assert.Zero(t, v)
}

func TestAnExitBeforeOwnKeepsTheEarlierScratch(t *testing.T) {
	l, last := newLoop(t, config{mode: modeForce, workers: 2}, 2), -1
	s := l.Scratch(&last).Overwritten()
	l.Run(func(lo, _ int) { l.Stop(lo) }, func(task *Task) func() {
		return func() {
			if task.Lo == 1 {
				task.Exit(1, func() {})
			} else {
				*task.Own(s).(*int) = 0
			}
		}
	})
	assert.Equal(t, []int{1, 0}, []int{l.Reached(), last})
}

func TestWorkspacesAreReused(t *testing.T) {
	l, x, y := newLoop(t, config{mode: modeChaos, workers: 2}, 2000), 0, ""
	first, second := l.Scratch(&x).Overwritten(), l.Scratch(&y).Overwritten()
	var mu sync.Mutex
	var copies []*int
	tasks := 0
	l.Run(nil, func(task *Task) func() {
		tasks++
		return func() {
			own := task.Own(first).(*int)
			*own, *task.Own(second).(*string) = task.Hi, fmt.Sprint(task.Hi)
			mu.Lock()
			defer mu.Unlock()
			if !slices.Contains(copies, own) {
				copies = append(copies, own)
			}
		}
	})
	assert.Equal(t, []any{2000, "2000"}, []any{x, y})
	assert.Less(t, len(copies), tasks/2)
}
