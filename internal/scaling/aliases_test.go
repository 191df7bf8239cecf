package scaling

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// The shortcuts that keep large functions cheap must lose no alias. In each program the last loop
// writes out and reads from, and needs a guard just if those may be one array.
func TestLargeFunctionsLoseNoAlias(t *testing.T) {
	const (
		arrays = "func f(k, n int) []int {\n«a# := make([]int, n)»a$, apart := make([]int, n), make([]int, n)\n_ = apart\n"
		first  = "for i := range n {\na0[i] = heavy(a$[i])\n}\n"
		chosen = "out := a$\nswitch k {\n«case #:\nout = a#»}\n"
		boxed  = "box := new([]int)\n«*box = a#»*box = a$\nout := *box\n"
		last   = "for i := range n - 1 {\nout[i] = heavy(from[i+1])\n}\nreturn out\n}"
	)
	for name, start := range map[string]string{
		"in a variable": arrays + chosen, "in memory": arrays + boxed,
		"in a variable, after a loop": arrays + first + chosen, "in memory, after a loop": arrays + first + boxed,
	} {
		for from, guarded := range map[string]bool{"a0": true, "a39": true, "a40": true, "apart": false} {
			t.Run(name+"/"+from, func(t *testing.T) {
				sites := compile(t, grow(start+"from := "+from+"\n"+last)(40)).explain(t).Sites
				loop := sites[len(sites)-1].Loop
				require.NotNil(t, loop)
				assert.Equal(t, guarded, loop.Guards.Conditions != nil)
			})
		}
	}
}
