package detpar

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestItemsFitTheirTask(t *testing.T) {
	for _, n := range []int{3, 2, 100, 1} {
		task := &Task{Hi: n}
		numbers := task.Items([]int(nil)).([]int)
		assert.Empty(t, numbers)
		assert.GreaterOrEqual(t, cap(numbers), n)
		task.releaseItems()

		pointers := task.Items([]*int(nil)).([]*int)
		require.GreaterOrEqual(t, cap(pointers), n)
		for range n {
			pointers = append(pointers, new(int))
		}
		task.releaseItems()
		assert.Equal(t, make([]*int, n), pointers, "they would stay alive")
	}
}
