package forecast

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A run is one execution of a site. runtime/times.go describes the format. Times are in nanoseconds.
type run struct {
	site, kind          string
	nested, inSeries    bool
	wall, alone, weight float64
	rows                [][]float64
}

// The kinds of run. That of items is a pipe whose batches hold one each.
const (
	loop  = "loop"
	pipe  = "pipe"
	items = "items"
	calls = "calls"
)

// The columns of a task's row.
const (
	firstColumn = iota
	countColumn
	headColumn // the stages follow, a parallel one first
)

func parse(text []byte) (runs []*run, err error) {
	for line := range bytes.Lines(text) {
		if line[len(line)-1] != '\n' {
			break // the program ended while it was being written
		}
		r := new(run)
		if err := r.parse(string(line)); err != nil {
			return nil, fmt.Errorf("line %d of the task times: %w", len(runs)+1, err)
		}
		runs = append(runs, r)
	}
	return runs, nil
}

func (r *run) parse(line string) error {
	site, err := strconv.QuotedPrefix(line)
	if err != nil {
		return errors.New("it does not start with a site")
	}
	r.site, _ = strconv.Unquote(site) // which is valid
	parts := strings.Split(line[len(site):], "|")
	if _, err := fmt.Sscan(parts[0], &r.kind, &r.nested, &r.inSeries, &r.wall, &r.alone, &r.weight); err != nil {
		return err
	} else if !slices.Contains([]string{loop, pipe, items, calls}, r.kind) || r.wall <= 0 {
		return errors.New("its kind or its time is not valid")
	}
	for _, part := range parts[1:] {
		var row []float64
		for field := range strings.FieldsSeq(part) {
			n, err := strconv.ParseInt(field, 10, 64)
			if err != nil {
				return err
			}
			row = append(row, float64(max(n, 0)))
		}
		if r.rows = append(r.rows, row); !r.fits(row, len(parts)-1) {
			return fmt.Errorf("row %d is not valid", len(r.rows))
		}
	}
	return nil
}

func (r *run) fits(row []float64, rows int) bool {
	if r.kind != calls {
		return len(row) > headColumn+1 && len(row) == len(r.rows[0]) && row[countColumn] > 0
	}
	for event := range slices.Chunk(row, 2) {
		if len(event) < 2 || event[0] != worked && event[1] >= float64(rows) {
			return false
		}
	}
	return true
}
