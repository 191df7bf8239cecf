package detpar

import (
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// drawExtent declares some bytes or words of an arena, and returns the bytes as bits.
func drawExtent(t *rapid.T, k *Fork, arena *[16]uint32, write bool) (bytes uint64) {
	bound := func() int {
		return rapid.SampledFrom([]int{rapid.IntRange(-1, 20).Draw(t, "small"), anyInt(t)}).Draw(t, "bound")
	}
	from, lo, hi := within(t, 0, 15), bound(), bound()
	capacity, size := within(t, 0, 16-from), 4
	if words := arena[from:][:0:capacity]; rapid.Bool().Draw(t, "words") {
		k.touches(words, lo, hi, write)
	} else {
		capacity, size = 4*capacity, 1
		k.touches(unsafe.Slice((*byte)(unsafe.Pointer(&arena[from])), capacity)[:0], lo, hi, write)
	}
	for i := range capacity {
		if lo <= i && i < hi {
			bytes |= (1<<size - 1) << (4*from + i*size)
		}
	}
	return bytes
}

func TestCallsAreApartUnlessOneWritesAByteOfTheOther(t *testing.T) {
	check(t, func(t *rapid.T, seen tally) {
		k, arena := new(Fork), new([16]uint32)
		var used, written uint64
		for _, futures := range []*[]*future{&k.queue, &k.scouted} {
			write := rapid.Bool().Draw(t, "write")
			bytes := drawExtent(t, k, arena, write)
			if used |= bytes; write {
				written |= bytes
			}
			*futures, k.extents = []*future{{extents: k.extents}}, nil
		}
		clash := drawExtent(t, k, arena, false)&written | drawExtent(t, k, arena, true)&used
		require.Equal(t, clash == 0, seen.note("apart", k.apart()))
	}, "apart")
}

func TestACancelledCallGetsBackExactlyWhatItMayWrite(t *testing.T) {
	check(t, func(t *rapid.T, seen tally) {
		k, arena := new(Fork), new([16]uint32)
		bytes := unsafe.Slice((*byte)(unsafe.Pointer(arena)), 64)
		if seen.note("set", rapid.Bool().Draw(t, "set")) {
			bytes[within(t, 0, 63)], bytes[within(t, 0, 63)] = 1, 2
		}
		want := slices.Clone(bytes)
		drawExtent(t, k, arena, false)
		written := drawExtent(t, k, arena, true)
		written |= drawExtent(t, k, arena, true)
		f := &future{extents: k.extents}
		require.Equal(t, written != 0, seen.note("saved", f.save()))
		for i := range bytes {
			if bytes[i] = 9; written>>i&1 == 0 {
				want[i] = 9
			}
		}
		for _, old := range f.saved {
			old.restore()
		}
		require.Equal(t, want, bytes)
	}, "set", "saved")
}

func TestRoomToUndoDoesNotWrapAround(t *testing.T) {
	const size = math.MaxInt/8 + 1
	f := &future{extents: []extent{{count: size, elem: reflect.TypeFor[byte](), write: true}}}
	assert.True(t, (&bag{budget: 14}).hasRoom(f))

	b := &bag{budget: 2}
	for range 4 {
		require.True(t, b.hasRoom(f))
		b.reserve(f)
	}
	assert.False(t, b.hasRoom(f))
}

func TestALargeExtentIsSavedAndPutBack(t *testing.T) {
	const n = 1<<19 + 3
	numbers, pointers := make([]int32, n), make([]*int, n)
	numbers[n-1], pointers[n-1] = 7, new(int)
	kept, k := pointers[n-1], new(Fork)
	k.Writes(numbers, 0, n)
	k.Writes(pointers, 0, n)
	f := &future{extents: k.extents}
	require.True(t, f.save())
	assert.Equal(t, runtime.GOOS == "linux", f.saved[0].pages != nil)
	assert.Nil(t, f.saved[1].pages, "the collector has to see pointers")

	numbers[0], numbers[n-1], pointers[n-1] = 1, 8, nil
	for _, old := range f.saved {
		old.restore()
	}
	f.unsave()
	assert.Equal(t, [2]int32{0, 7}, [2]int32{numbers[0], numbers[n-1]})
	assert.Same(t, kept, pointers[n-1])
}
