package explore_test

import (
	"flag"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/detpar/detpar/internal/explore"
	"github.com/detpar/detpar/internal/explore/machine"

	// So that go test does not reuse a result after their source has changed.
	_ "github.com/detpar/detpar/runtime/chain"
	_ "github.com/detpar/detpar/runtime/flag"
	_ "github.com/detpar/detpar/runtime/summary"
)

const runtimeDir = "../../runtime"

var size = flag.String("size", "quick", "which bounds to explore: quick (seconds), wide (minutes) or full (half an hour, 20 GB)")

type search struct {
	width  int
	bounds explore.Bounds
}

func (s search) String() string {
	b := s.bounds
	return fmt.Sprintf("goroutines=%d,links=%d,clones=%d,waits=%d,ready=%t,fine=%t,width=%d",
		b.Goroutines, b.Links, b.Clones, b.Waits, b.Ready, b.Grain == machine.Fine, s.width)
}

func coarse(goroutines, links, clones, waits int) search {
	return search{2, explore.Bounds{Goroutines: goroutines, Links: links, Clones: clones, Waits: waits, Grain: machine.Coarse}}
}

func fine(goroutines, links, clones int) search {
	return search{2, explore.Bounds{Goroutines: goroutines, Links: links, Clones: clones, Waits: explore.Unlimited, Ready: true}}
}

var (
	oneLink     = fine(3, 1, 3)
	twoLinks    = fine(3, 2, 1)
	pair        = fine(2, 3, 1)
	racing      = coarse(3, 3, 2, 1)
	twoWaiters  = coarse(3, 3, 0, 2)
	nestedRooms = search{3, coarse(2, 4, 1, 1).bounds} // at width 2, a room with an outer one takes five links

	sizes = map[string][]search{
		"quick": {twoWaiters, racing, pair, twoLinks, nestedRooms, oneLink},
		"wide":  {coarse(3, 4, 1, 1), coarse(3, 3, 1, explore.Unlimited), coarse(2, 4, 1, 2)},
		"full":  {coarse(3, 4, 1, 2)},
	}
)

func run(t *testing.T, name string, s search, edits ...explore.Edit) error {
	b, err := explore.Load(runtimeDir, name, s.width, edits...)
	require.NoError(t, err)
	stats, err := b.Explore(s.bounds)
	t.Logf("%d states, %d moves", stats.States, stats.Moves)
	return err
}

func TestEveryInterleaving(t *testing.T) {
	require.Contains(t, sizes, *size, "-size")
	for _, s := range sizes[*size] {
		for _, name := range []string{"summary", "chain", "flag"} {
			if name == "flag" && s != oneLink || name == "chain" && s == nestedRooms {
				continue // it would repeat another search
			}
			t.Run(fmt.Sprint(name, "/", s), func(t *testing.T) {
				if *size != "full" { // two would not fit in memory
					t.Parallel()
				}
				require.NoError(t, run(t, name, s))
			})
		}
	}
}

func TestLoadRefusesAnEditThatDoesNotApply(t *testing.T) {
	_, err := explore.Load(runtimeDir, "flag", 2, explore.Edit{File: "flag/flag.go", Old: "no such text"})
	require.EqualError(t, err, `flag/flag.go has "no such text" 0 times, not once`)
}
