package summary

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

// depth is the most words that a Wait on l can look at.
func depth(l *Link) int {
	n := 1
	for f := l.word.above.Load(); f != nil; f = f.word.above.Load() {
		n++
	}
	return n
}

// Nothing is signalled, so nothing has been bypassed: this is the shape at its worst.
func TestDepthIsLogarithmic(t *testing.T) {
	for _, atFront := range []bool{false, true} {
		t.Run(fmt.Sprint("atFront=", atFront), func(t *testing.T) {
			l := New()
			for n := 1; n <= 1_000_000; n++ {
				e := l.Extend()
				if atFront {
					l = e
				}
				if d := depth(e); float64(d) > 4+4*math.Log(float64(n))/math.Log(width) {
					t.Fatalf("link %d is %d words deep", n, d)
				}
			}
		})
	}
}

func nest(levels int) (items, ends []*Link) {
	ends = []*Link{New()}
	for range levels {
		l := ends[len(ends)-1]
		items = append(items, l.Extend())
		ends = append(ends, l.Extend())
	}
	return items, ends
}

func TestFinishedLevelsAreBypassed(t *testing.T) {
	items, ends := nest(1000)
	innermost := ends[len(items)]
	assert.Greater(t, depth(innermost), 1000)
	for i := range items {
		items[i].Signal()
		ends[i].Signal()
	}
	for _, l := range ends {
		assert.LessOrEqual(t, depth(l), 2)
	}
}

func TestOneWaitSparesTheNextTheClimb(t *testing.T) {
	items, _ := nest(1000)
	for _, l := range items {
		l.Signal()
	}
	items[len(items)-1].Wait()
	for _, l := range items {
		assert.True(t, l.word.first.Load())
	}
}
