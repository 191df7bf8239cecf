package main

import "fmt"

// It signals before its work, on both paths.
func book(x, y *int, v int) uint64 {
	if *x < 10 {
		*y += v
		*x += v
		return churn(uint64(v), rounds)
	}
	return churn(uint64(-v), rounds)
}

func twice(x, y *int) (uint64, uint64) {
	first := book(x, y, 5) // want "parallel"
	second := book(x, y, 11)
	return first, second
}

type journal struct {
	entries []string
	last    uint64
}

func (j *journal) record(name string, value uint64) {
	j.entries, j.last = append(j.entries, name), j.last*31+value
	fmt.Println(len(j.entries), name, j.last)
}

func measure(j *journal, name string, n int) {
	j.record(name, churn(1, rounds/n))
}

// It waits two levels down, and one path renounces.
func runCase(j *journal, name string, n int) uint64 {
	if name == "" {
		return churn(2, rounds)
	} else if n < 0 {
		panic(name)
	} else if j.last == 7 {
		return 0
	}
	measure(j, name, n)
	return 1
}

func runQuietly(j *journal, name string, n int) {
	if name != "" {
		measure(j, name, n)
	}
}

func runSuite(j *journal, second string, n, m int) {
	runQuietly(j, "first", 1) // want "parallel"
	runCase(j, second, n)
	runQuietly(j, "third", m)
}

type table struct{ cells [8]uint64 }

func (t *table) stir(n int) {
	for i := 0; i < n; i++ {
		t.cells[i&7] += t.cells[(i+3)&7]>>3 + 1
	}
}

func (t *table) trace(at uint64, n int) uint64 {
	for i := 0; i < n; i++ {
		at = at*69069 + t.cells[at>>61]
	}
	return at
}

func rotate(t *table) (uint64, uint64) {
	t.stir(rounds)
	inner := t.trace(3, rounds) // want "parallel"
	outer := t.trace(5, rounds)
	t.stir(rounds)
	return inner, outer
}

// The statement between the calls is a writer too.
func between(j *journal) uint64 {
	a := lastOf(j, 1) // want "parallel"
	j.last = a
	return lastOf(j, 2)
}

// So is a loop between them.
func loopBetween(j *journal) uint64 {
	a := lastOf(j, 1) // want "parallel"
	for i := range a%3 + 1 {
		j.last += i + 1
	}
	return lastOf(j, 2) + churn(j.last, rounds)
}

func lastOf(j *journal, seed uint64) uint64 {
	x := churn(seed, rounds)
	return x + j.last
}

// The second call writes what the first one's operand reads.
func readThenWritten(j *journal) uint64 {
	a := churn(j.last, rounds) // want "parallel"
	measure(j, "after", 1)
	return a
}

type box struct{ value uint64 }

// It goes on changing what it has published, so it signals only after that.
func publish(slot **box, seed uint64) uint64 {
	seen := uint64(0)
	x := churn(seed, rounds)
	if *slot != nil {
		seen = (*slot).value
	}
	b := new(box)
	*slot = b
	b.value = churn(x, rounds)
	return seen
}

func publishBoth(slot **box) (uint64, uint64) {
	return publish(slot, 1), publish(slot, 2) // want "parallel"
}

func (j *journal) add(name string) error {
	if name == "" {
		return fmt.Errorf("blank after %d", len(j.entries))
	}
	j.last += churn(uint64(len(name)), rounds)
	fmt.Println(name, j.last%10)
	return nil
}

func (j *journal) addAll(names []string) error {
	for _, name := range names { // want "parallel"
		if err := j.add(name); err != nil {
			return err
		}
	}
	return nil
}

func (j *journal) keep(name string) {
	x := churn(uint64(len(name)), rounds)
	j.entries = append(j.entries, fmt.Sprint(name, x%10))
}

// The names may be in the array that is appended to.
func (j *journal) keepAll(names []string) {
	for _, name := range names {
		j.keep(name)
	}
}

//detpar:off
func links() {
	for _, start := range []int{0, 7, 10} {
		x, y := start, 100
		fmt.Println(twice(&x, &y))
		fmt.Println(x, y)
	}
	x := 1
	fmt.Println(twice(&x, &x))
	x = 1
	try("nil", func() { twice(&x, nil) })
	fmt.Println(x)

	j := &journal{}
	runSuite(j, "second", 2, 3)
	runSuite(j, "", 2, 3)
	try("second", func() { runSuite(j, "panics", -1, 3) })
	try("both", func() { runSuite(j, "divides", 0, 0) })
	try("third", func() { runSuite(j, "second", 1, 0) })
	fmt.Println(between(j), loopBetween(j), readThenWritten(j), j.entries)

	t := &table{}
	fmt.Println(rotate(t))
	var slot *box
	fmt.Println(publishBoth(&slot))
	fmt.Println(j.addAll([]string{"ash", "birch", "elm"}), j.addAll([]string{"fir", "", "oak", "yew"}), *j)
	names := []string{"a", "b", "c", "d"}
	j.entries = names[:1]
	j.keepAll(names[:3])
	fmt.Println(names)
	try("no journal", func() { _ = (*journal)(nil).addAll([]string{"a", "b"}) })
}
