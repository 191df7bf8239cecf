package forecast

// Times are what one or more programs have recorded.
type Times struct{ runs []*run }

// Parse reads a file that DETPAR_TIMES named.
func Parse(text []byte) (Times, error) {
	runs, err := parse(text)
	return Times{runs}, err
}

// Of returns the times of the sites that have some names, as in DETPAR_TRACE.
func (t Times) Of(is func(site string) bool) Times {
	return t.filter(func(r *run) bool { return is(r.site) })
}

// Outermost leaves out what began while another site was running.
func (t Times) Outermost() Times { return t.filter(func(r *run) bool { return !r.nested }) }

func (t Times) filter(keep func(*run) bool) (kept Times) {
	for _, r := range t.runs {
		if keep(r) && len(r.rows) > 0 {
			kept.runs = append(kept.runs, r)
		}
	}
	return kept
}

// Totals are nanoseconds.
type Totals struct {
	Wall    float64 // as it was recorded
	Work    float64 // on one core
	Ordered float64 // the part of that in ordered stages, or before the split
	Span    float64 // on any number of cores, with no cost for scheduling
}

// Totals adds up the executions. It is for the result of Of or Outermost.
func (t Times) Totals() (sum Totals) {
	for _, r := range t.runs {
		var work, ordered, span float64
		if r.kind == calls {
			work, ordered, span = r.calls(1).totals()
		} else {
			work, ordered, span = r.limits()
		}
		times := r.weight / r.wall
		sum = Totals{sum.Wall + r.weight, sum.Work + times*(r.alone+work), sum.Ordered + times*(r.alone+ordered), sum.Span + times*(r.alone+span)}
	}
	return sum
}

// Wall returns the nanoseconds that the executions would take on some cores. It is for the
// result of Of or Outermost.
func (t Times) Wall(cores int) (total float64) {
	for _, r := range t.runs {
		graph := r.tasks
		if r.kind == calls {
			graph = r.calls
		}
		total += r.weight / r.wall * (r.alone + graph(cores).play())
	}
	return total
}
