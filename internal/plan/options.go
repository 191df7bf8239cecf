package plan

import (
	"errors"
	"slices"
	"strings"
)

// Options are the user's choices about the code that is made.
type Options struct {
	All       bool // also take loops that look too light
	Generated bool // also take loops in other tools' generated files
	Barrier   Barrier
}

// String returns the options as flags, or "" for the defaults.
func (o Options) String() string {
	var flags []string
	if o.All {
		flags = append(flags, "-all")
	}
	if o.Generated {
		flags = append(flags, "-generated")
	}
	if o.Barrier != SummaryBarrier {
		flags = append(flags, "-barrier="+o.Barrier.String())
	}
	return strings.Join(flags, " ")
}

// Analysed returns the options that have a bearing on the analysis.
func (o Options) Analysed() Options { return Options{All: o.All, Generated: o.Generated} }

// ParseOptions undoes String, and skips what it does not know.
func ParseOptions(text string) (o Options) {
	for flag := range strings.FieldsSeq(text) {
		if name, ok := strings.CutPrefix(flag, "-barrier="); ok {
			_ = o.Barrier.Set(name) // the code is then found to be stale
		}
		o.All, o.Generated = o.All || flag == "-all", o.Generated || flag == "-generated"
	}
	return o
}

// A Barrier names what generated code orders its tasks with. It is a flag.Value.
type Barrier int

// The barriers.
const (
	SummaryBarrier Barrier = iota
	ChainBarrier
)

var barrierNames = []string{"summary", "chain"}

func (b Barrier) String() string { return barrierNames[b] }

// Set chooses a barrier by name.
func (b *Barrier) Set(name string) error {
	i := slices.Index(barrierNames, name)
	if i < 0 {
		return errors.New("the barrier is summary or chain")
	}
	*b = Barrier(i)
	return nil
}
