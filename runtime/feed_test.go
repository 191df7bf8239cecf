package detpar

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"io"
	"log"
	"math/rand"
	randv2 "math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// feedInts runs a pipe over the numbers below n, as generated code would. Each stage returns
// whether the item goes on.
func feedInts(l *Loop, p Pipe, n, bytes int, head func(int), stages ...func(*Task, int, int) bool) {
	p.Stages = len(stages)
	f := l.Feed(p)
	var items []struct{ value, stage int }
	f.Run(func() {
		for i := range n {
			if f.Alone() {
				panic("the schedule is not forced")
			}
			head(i)
			items = append(items, struct{ value, stage int }{i, 0})
			f.Put(bytes)
		}
	}, func() (b Batch) {
		batch := items
		items = nil
		for s, stage := range stages {
			b.Stages = append(b.Stages, func(t *Task) {
				for k := t.Lo; k < t.Hi && t.halt == nil; k++ {
					if t.At(k); batch[k].stage == s && stage(t, k, batch[k].value) {
						batch[k].stage++
						t.Hand(0)
					}
				}
			})
		}
		return b
	})
}

func eachForced(t *testing.T, test func(t *testing.T, c config)) {
	eachSchedule(t, func(t *testing.T, c config) {
		if c.forced() {
			test(t, c)
		}
	})
}

func TestEachOrderedStageSeesItsItemsInOrder(t *testing.T) {
	eachForced(t, func(t *testing.T, c config) {
		var first, second, want []int
		feedInts(newLoop(t, c, 0), Pipe{}, 300, 0, func(int) {},
			func(_ *Task, _, v int) bool { return v%40 < 3 }, // whole batches renounce
			func(_ *Task, _, v int) bool { first = append(first, v); return true },
			func(*Task, int, int) bool { return true },
			func(_ *Task, _, v int) bool { second = append(second, v); return true })
		for v := range 300 {
			if v%40 < 3 {
				want = append(want, v)
			}
		}
		assert.Equal(t, want, first)
		assert.Equal(t, want, second)
	})
}

func TestTheEarliestItemStopsAPipeWhateverItsStage(t *testing.T) {
	eachForced(t, func(t *testing.T, c config) {
		var done []int
		left := -1
		feedInts(newLoop(t, c, 0), Pipe{Exits: true}, 1<<30, 0,
			func(v int) { _ = 1 / (v - 70) },
			func(_ *Task, _, v int) bool { return 1/(v-60) < 2 },
			func(task *Task, k, v int) bool {
				if v == 50 {
					task.Exit(k, func() { left = v })
					return false
				}
				done = append(done, v)
				return true
			})
		assert.Equal(t, 50, left)
		assert.Len(t, done, 50)
	})
}

func TestAPanicOfTheHeadComesAfterAllEarlierItems(t *testing.T) {
	eachForced(t, func(t *testing.T, c config) {
		done := 0
		assert.PanicsWithValue(t, "head", func() {
			feedInts(newLoop(t, c, 0), Pipe{}, 99, 0, func(v int) {
				if v == 40 {
					panic("head")
				}
			}, func(*Task, int, int) bool { return true }, func(*Task, int, int) bool { done++; return true })
		})
		assert.Equal(t, 40, done)
	})
}

func TestTheWindowHoldsWhileOneItemIsStuck(t *testing.T) {
	for _, tc := range []struct {
		name        string
		pipe        Pipe
		bytes, most int
	}{
		{"items", Pipe{}, 0, 4 * batchWindow * 8},
		{"single items", Pipe{Single: true}, 0, 4 * singleWindow},
		{"bytes", Pipe{}, windowBytes / 10, 11},
		{"huge items", Pipe{}, windowBytes, 5},
	} {
		t.Run(tc.name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				var made atomic.Int64
				release, ended := make(chan struct{}), make(chan struct{})
				go func() {
					defer close(ended)
					feedInts(newLoop(t, config{mode: modeForce, workers: 4}, 0), tc.pipe, 2000, tc.bytes, func(int) { made.Add(1) },
						func(_ *Task, _, v int) bool {
							if v == 1 {
								<-release
							}
							return true
						}, func(*Task, int, int) bool { return true })
				}()
				synctest.Wait()
				assert.LessOrEqual(t, int(made.Load()), 1+tc.most)
				close(release)
				<-ended
				assert.EqualValues(t, 2000, made.Load())
			})
		})
	}
}

func TestFilesOfDroppedItemsAreClosed(t *testing.T) {
	name := filepath.Join(t.TempDir(), "file")
	require.NoError(t, os.WriteFile(name, nil, 0o600))
	eachForced(t, func(t *testing.T, c config) {
		files := make([]*os.File, 500)
		feedInts(newLoop(t, c, 0), Pipe{Exits: true, Reads: true, Single: true}, len(files), 0, func(int) {},
			func(task *Task, _, v int) bool {
				files[v], _ = task.Opened(os.Open(task.Reads(name)))
				return true
			}, func(task *Task, k, v int) bool {
				if assert.NoError(t, files[v].Close()); v == 30 {
					task.Exit(k, func() {})
				}
				return true
			})
		for v, f := range files {
			assert.True(t, f == nil || isClosed(f) && v <= 30+2*maxOpenFiles, v)
		}
	})
}

type ownWriter struct{ io.Writer }

func TestSinkFollowsWritersToTheirEnd(t *testing.T) {
	wrap := func(w io.Writer) any { return csv.NewWriter(io.MultiWriter(io.Discard, gzip.NewWriter(w))) }
	l := newLoop(t, config{mode: modeForce}, 1)
	assert.True(t, l.Sink(wrap(os.Stdout)) && l.Sink(log.New(new(strings.Builder), "", 0)) && l.Unbuffered())
	assert.False(t, l.Sink(wrap(ownWriter{os.Stdout})))
	assert.False(t, l.Sink(nil) || l.Sink((*bufio.Writer)(nil)))

	data := make([]byte, 20)
	assert.True(t, l.Sink(wrap(bytes.NewBuffer(data[5:5:10]))))
	assert.False(t, l.Unbuffered() || l.Spared(l.Anywhere(data[9:])))
	assert.True(t, l.Spared(l.Anywhere(data[10:])))
}

func TestGeneratorKnowsOnlyStandardSources(t *testing.T) {
	assert.True(t, Generator(rand.New(rand.NewSource(1))) && Generator(randv2.New(randv2.NewChaCha8([32]byte{}))))
	assert.False(t, Generator(rand.New(struct{ rand.Source }{rand.NewSource(1)})) || Generator((*rand.Rand)(nil)))
}

func TestEndsFindsARingOfAnyShape(t *testing.T) {
	type node struct {
		_    int
		next *node
	}
	assert.True(t, Ends((*node)(nil), 1))
	for length := 1; length < 20; length++ {
		nodes := make([]node, length)
		for i := range length - 1 {
			nodes[i].next = &nodes[i+1]
		}
		assert.True(t, Ends(&nodes[0], 1))
		for back := range nodes {
			nodes[length-1].next = &nodes[back]
			assert.False(t, Ends(&nodes[0], 1))
		}
	}
}
