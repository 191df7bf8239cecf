package main

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/detpar/detpar/runtime/chain"
	"github.com/detpar/detpar/runtime/forward"
	"github.com/detpar/detpar/runtime/summary"
)

func Example() {
	main()
	// Output:
	// 0 false
	// 90 true
	// 20 true
}

// A node is the sequential store.
type node struct {
	key         int
	value       string
	left, right *node
}

func (n *node) add(key int, value string) *node {
	switch {
	case n == nil:
		return &node{key: key, value: value}
	case key < n.key:
		n.left = n.left.add(key, value)
	case key > n.key:
		n.right = n.right.add(key, value)
	default:
		n.value = value
	}
	return n
}

type answer struct {
	key   int
	found bool
}

func answerOf(key int, found bool) answer { return answer{key, found} }

func (n *node) lookup(value string) answer {
	if n == nil {
		return answer{}
	} else if n.value == value {
		return answer{n.key, true}
	} else if a := n.left.lookup(value); a.found {
		return a
	}
	return n.right.lookup(value)
}

func TestResultsEqualTheSequentialStore(t *testing.T) {
	t.Run("summary", func(t *testing.T) { matchSequential(t, summary.New) })
	t.Run("chain", func(t *testing.T) { matchSequential(t, chain.New) })
}

func matchSequential[L forward.Link[L]](t *testing.T, newLink func() L) {
	hits, misses := 0, 0
	for seed := range uint64(100) {
		r := rand.New(rand.NewPCG(seed, 0))
		// Few keys mean overwriting, and few values mean several matches.
		keys, values := 1+r.IntN(100), 1+r.IntN(60)
		s, plain := newStore(newLink), (*node)(nil)
		var want, got []answer
		var pending []func() (int, bool)
		for range 400 {
			if value := fmt.Sprint(r.IntN(values)); r.IntN(3) > 0 {
				key := r.IntN(keys)
				s.Add(key, value)
				plain = plain.add(key, value)
			} else {
				pending, want = append(pending, s.ReverseLookup(value)), append(want, plain.lookup(value))
			}
		}
		for i, result := range pending {
			if got = append(got, answerOf(result())); want[i].found {
				hits++
			} else {
				misses++
			}
		}
		require.Equal(t, want, got, "seed %d", seed)
	}
	assert.Greater(t, min(hits, misses), 1000, "both outcomes have to be common")
}

// An operation that is held up in the right subtree delays only those that need it.
func TestOperationsOverlap(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newStore(summary.New)
		s.Add(50, "fig")
		synctest.Wait()
		held := s.root.right.queue()

		s.Add(70, "plum")
		s.Add(20, "pear")
		pear, plum := s.ReverseLookup("pear"), s.ReverseLookup("plum")
		assert.Equal(t, answer{20, true}, answerOf(pear()), "it renounces the right subtree")
		synctest.Wait()
		assert.Nil(t, s.root.right.left, "the plum is still held up")

		held.own.Signal()
		assert.Equal(t, answer{70, true}, answerOf(plum()))
	})
}
