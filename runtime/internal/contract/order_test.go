package contract

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"
)

func testOrder[L chained[L]](t *testing.T, create func() L) {
	bubble(t, "a link waits for all earlier ones and no later one", func(t *testing.T) {
		last := create()
		first := last.Extend()
		third := last.Extend()
		second := third.Extend()
		afterFirst, afterThird, afterLast := startWaiters(first, 1), startWaiters(third, 1), startWaiters(last, 1)
		through := func() []int { return []int{afterFirst(), afterThird(), afterLast()} }

		third.Signal()
		assert.Equal(t, []int{0, 0, 0}, through())
		first.Signal()
		assert.Equal(t, []int{1, 0, 0}, through())
		second.Signal()
		assert.Equal(t, []int{1, 1, 0}, through())
		last.Signal()
		assert.Equal(t, []int{1, 1, 1}, through())
	})

	for name, grow := range growths[L]() {
		bubble(t, "parked waiters wait for links added "+name, func(t *testing.T) {
			last := create()
			through := startWaiters(last, 5)
			assert.Zero(t, through())
			var straggler L
			l := last
			for i := range 10_000 {
				var done []L
				if l, done = grow(l); i == 5000 {
					straggler, done = done[0], done[1:]
				}
				for _, d := range done {
					d.Signal()
				}
			}
			l.Signal()
			assert.Zero(t, through())
			straggler.Signal()
			assert.Equal(t, 5, through())
		})
	}

	t.Run("Extend after the last signal panics", func(t *testing.T) {
		l := create()
		l.Clone()
		l.Signal()
		e := l.Extend()
		l.Signal()
		assert.PanicsWithValue(t, "barrier: Extend after the link's last signal", func() { l.Extend() })
		e.Signal()
		assert.True(t, l.Ready())
	})

	t.Run("Ready matches a list", rapid.MakeCheck(func(t *rapid.T) { matchList(t, create()) }))
}

// growths are ways to go on making links. Each extends l, and returns the link to
// extend next and those that it has done with.
func growths[L chained[L]]() map[string]func(l L) (next L, done []L) {
	return map[string]func(L) (L, []L){
		"at the end":    func(l L) (L, []L) { return l, []L{l.Extend()} },
		"at the front":  func(l L) (L, []L) { return l.Extend(), []L{l} },
		"in the middle": func(l L) (L, []L) { e := l.Extend(); return l.Extend(), []L{e, l} },
	}
}

// matchList makes random calls, and holds that a link is ready just when none up to
// it is owed a signal.
func matchList[L chained[L]](t *rapid.T, only L) {
	links, owed := []L{only}, []int{1}
	pick := func(t *rapid.T) int {
		from := rapid.IntRange(0, len(owed)-1).Draw(t, "from")
		i := slices.IndexFunc(owed[from:], func(n int) bool { return n > 0 })
		if i < 0 {
			t.Skip("all finished from there")
		}
		return from + i
	}
	t.Repeat(map[string]func(*rapid.T){
		"extend": func(t *rapid.T) {
			// The longest run makes a link of summary sink three times.
			n := rapid.SampledFrom([]int{1, 2, 3, 70, 200, 4200}).Draw(t, "run")
			i, run := pick(t), make([]L, n)
			atFront, l := rapid.Bool().Draw(t, "atFront"), links[i]
			for k := range run {
				if run[k] = l.Extend(); atFront {
					l = run[k]
				}
			}
			if atFront {
				slices.Reverse(run)
			}
			links, owed = slices.Insert(links, i, run...), slices.Insert(owed, i, slices.Repeat([]int{1}, n)...)
		},
		"clone": func(t *rapid.T) {
			i := pick(t)
			links[i].Clone()
			owed[i]++
		},
		"signal": func(t *rapid.T) {
			from := pick(t)
			if rapid.Bool().Draw(t, "earliest") {
				from = slices.IndexFunc(owed, func(n int) bool { return n > 0 })
			}
			n := min(len(links)-from, rapid.SampledFrom([]int{1, 3, 100, 5000}).Draw(t, "run"))
			backwards := rapid.Bool().Draw(t, "backwards")
			for k := range n {
				if backwards {
					k = n - 1 - k
				}
				if owed[from+k] > 0 {
					links[from+k].Signal()
					owed[from+k]--
				}
			}
		},
		"check": func(t *rapid.T) { // an action, since looking changes the barrier too
			want := true
			for i, l := range links {
				if want = want && owed[i] == 0; l.Ready() != want {
					t.Fatalf("link %d of %d: Ready is %t", i, len(links), !want)
				}
			}
		},
	})
}
