package main

func callKernels(l *lab) (*table, error) {
	return l.listed([][2]string{
		{"signal", "two calls that update shared counters, and then work"},
		{"wait", "four uneven calls that work, and then record two levels down"},
		{"print", "an in-order walk of 1,000 nodes that works at each, and prints"},
		{"append", "the same, appending to a slice"},
		{"record", "a loop whose callee works, and then records"},
		{"chains", "two chains of two calls"},
		{"fib40", "`fib(40)`"},
		{"leftSpine", "a fold of a tree 2,000 deep that leans left"},
		{"rightSpine", "the same, leaning right"},
		{"search", "a search of 4,000 nodes that finds nothing"},
		{"fib10", "`fib(10)` in a hot loop"},
		{"sum1000", "the sum of a 1,000-node tree, in a hot loop"},
		{"tinyCalls", "a function of 35 ns with two calls, in a hot loop"},
		{"tinyOrdered", "an in-order walk with 50 ns of work at each node, four times"},
	})
}

func pipeKernels(l *lab) (*table, error) {
	return l.listed([][2]string{
		{"draws", "a draw from a generator, 1 µs of work, and an ordered sum"},
		{"lines", "the same on the lines of a `bufio.Scanner`, with an error return"},
		{"list", "the same on a linked list"},
		{"firstK", "a search for the first 12,000 hits"},
		{"lightDraws", "draws with 20 ns of work"},
		{"lightLines", "lines with 50 ns of work"},
		{"tinyLists", "lists that take 140 ns, in a hot loop"},
		{"shortLists", "lists that take 60 µs, likewise"},
		{"midLists", "lists that take 370 µs, likewise"},
	})
}

// listed times kernels that take no arguments, given their names and shapes.
func (l *lab) listed(kernels [][2]string) (*table, error) {
	t := newTable(2, "Kernel", "Shape", "Speed-up")
	for _, k := range kernels {
		before, after, err := l.speedUp(k[0])
		if err != nil {
			return nil, err
		}
		t.add("`"+k[0]+"`", k[1], ratio(before.Wall/after.Wall))
	}
	return t, nil
}
