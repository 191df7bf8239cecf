package report

import (
	"fmt"
	"slices"

	"github.com/detpar/detpar/internal/plan"
)

// A drawing shows three tasks of a site along a time axis. The lengths are made up.
type drawing struct {
	Height  int
	Rows    []label
	Boxes   []box
	Signals []signal
}

type label struct {
	Y    int
	Text string
}

type box struct {
	X, Y, Width int
	Class, Text string
}

// Middle is where the box's text is centred.
func (b box) Middle() int { return b.X + b.Width/2 }

// A signal goes from the end of one task's ordered stage down to the next one's wait.
type signal struct{ X, Y int }

const (
	left         = 52
	rowPitch     = 36
	guardWidth   = 46
	orderedWidth = 62
)

func picture(s site) drawing {
	if s.Stages == nil {
		d := drawing{Height: 24, Rows: []label{{0, "caller"}}}
		unit := "call "
		if s.Kind == kinds[plan.ALoop] {
			unit = "iteration "
		}
		for i := range 3 {
			d.Boxes = append(d.Boxes, box{left + i*132, 0, 130, "seq", fmt.Sprint(unit, i+1)})
		}
		return d
	}

	d, start := drawing{Height: 2*rowPitch + 24}, left
	if slices.ContainsFunc(s.Notes, func(n note) bool { return n.Topic == plan.OnGuard }) {
		d.Boxes = append(d.Boxes, box{left, 0, guardWidth - 2, "seq", "guards"})
		start += guardWidth
	}
	if slices.ContainsFunc(s.Notes, func(n note) bool { return n.Topic == plan.OnWait }) {
		s.Stages = append(slices.Clip(s.Stages), stage{Ordered: true}) // in the callees
	}
	work := 140
	if len(s.Stages) == 1 {
		work = 330
	}
	for task := range 3 {
		x, y := start, task*rowPitch
		d.Rows = append(d.Rows, label{y, fmt.Sprint("task ", task+1)})
		for _, st := range s.Stages {
			if !st.Ordered {
				d.Boxes, x = append(d.Boxes, box{x, y, work, "par", "parallel"}), x+work
				continue
			}
			if task > 0 {
				d.Boxes, x = append(d.Boxes, box{x, y, task * orderedWidth, "wait", "Wait"}), x+task*orderedWidth
			}
			d.Boxes, x = append(d.Boxes, box{x, y, orderedWidth, "ord", "in order"}), x+orderedWidth
			if task < 2 {
				d.Signals = append(d.Signals, signal{x, y})
			}
		}
	}
	return d
}
