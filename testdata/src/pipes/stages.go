package main

import (
	"errors"
	"fmt"
	"math/rand"
	randv2 "math/rand/v2"
)

func fiveStages(n, stop int) (serial, end, chain int) {
	for i := range n { // want "parallel"
		serial = serial*75%65537 + i
		size := mix(serial)
		at := end
		end += size
		tag := mix(at)
		if i == stop {
			break
		}
		chain = chain*31%1009 + tag
	}
	return
}

// After a panic the deferred call sees the variables as the failing iteration left them.
func seenByDefer(n, bad int) {
	count, sum := 0, 0
	defer func() { fmt.Println(count, sum, recover()) }()
	for i := 0; i < n; i++ { // want "parallel"
		count += i % 3
		sum += fragile(i+count-count, bad)
	}
}

func dedupe(n int) (out []int) {
	seen := map[int]bool{}
	for i := range n { // want "parallel"
		key := i * i % 53
		if seen[key] {
			continue
		}
		seen[key] = true
		out = append(out, mix(key))
	}
	return out
}

// The caller would see the keys of later iterations after a panic.
func dedupeShared(seen map[int]bool, n int) (out []int) {
	for i := range n {
		key := i * i % 53
		if seen[key] {
			continue
		}
		seen[key] = true
		out = append(out, mix(key))
	}
	return out
}

func announced(n, bad int) (sum int) {
	for i := 0; i < n; i++ { // want "parallel"
		if i%4 == 0 {
			continue
		}
		fmt.Print("at ", i, " ")
		y := fragile(i, bad)
		if y%5 == 0 {
			continue
		}
		sum += y
	}
	return sum
}

type tally struct{ started int }

// The heavy work reads what the statement before it writes.
func announcedAndRead(t *tally, n int) (sum int) {
	for range n {
		t.started++
		y := mix(t.started)
		sum += y
	}
	return sum
}

func draws(r *rand.Rand, out, in []int) {
	for i := range out { // want "parallel"
		out[i] = mix(in[i] + r.Intn(100))
	}
}

func inPlace(r *randv2.Rand, xs []int) {
	for i, x := range xs { // want "parallel"
		xs[i] = mix(x + r.IntN(100))
	}
}

func shifted(r *rand.Rand, xs []int) {
	for i := 1; i < len(xs); i++ {
		xs[i] = mix(xs[i-1] + r.Intn(100))
	}
}

func searchOwn(seed int64, below int) int {
	r := rand.New(rand.NewSource(seed))
	for tries := 1; ; tries++ { // want "parallel"
		if mix(r.Intn(1000)) < below {
			return tries
		}
	}
}

// The caller draws again after the exit.
func searchShared(r *rand.Rand, below int) (int, error) {
	for tries := 1; ; tries++ {
		if mix(r.Intn(1000)) < below {
			return tries, errors.New("found")
		}
	}
}

func seededEach(n int) (sum int) {
	for i := range n { // want "parallel"
		r := rand.New(rand.NewSource(int64(i)))
		sum += mix(r.Intn(50))
	}
	return sum
}

// A peeker is a source that depends on what the loop writes.
type peeker struct{ out []int }

func (p peeker) Seed(int64)   {}                                        // want Seed:"reads"
func (p peeker) Int63() int64 { return int64(p.out[0]+p.out[7]) << 32 } // want Int63:"reads"

type counter uint32

func (c *counter) next() int {
	*c = *c*1664525 + 1013904223
	return int(*c >> 22)
}

func ownGenerator(n, bad int) (sum int) {
	c := counter(1)
	for range n { // want "parallel"
		sum += fragile(c.next(), bad)
	}
	return sum + c.next()
}

// Only the standard generators may be ahead after a panic.
func sharedGenerator(c *counter, n, bad int) (sum int) {
	for range n {
		sum += fragile(c.next(), bad)
	}
	return sum
}

// The first iteration makes the array, and the others fill it again.
func refilled(n int) (sum int) {
	var buf []byte
	for i := 0; i < n; i += 1 + i%2 {
		buf = append(buf[:0], byte(i))
		sum += digest(buf)
	}
	return sum
}

// In these, the generator is drawn from again after the break.
func rounds(n int) (sum int) {
	r := rand.New(rand.NewSource(1))
	for round := 0; round < n && sum >= 0; round++ {
		for {
			x := r.Intn(1000)
			if sum += mix(x); sum%5 == 0 {
				break
			}
		}
	}
	return sum
}

func drawsLast() {
	r := rand.New(rand.NewSource(1))
	defer func(r *rand.Rand) { fmt.Println(r.Int63()) }(r)
	for {
		x := r.Intn(1000)
		if mix(x)%9 == 0 {
			break
		}
	}
}

// Whoever recovers sees the map.
func raisesSeen(n int) {
	seen := map[int]bool{}
	for i := 0; i < n; i += 1 + i%2 {
		seen[i] = true
		if mix(len(seen))%7 == 0 {
			panic(seen)
		}
	}
}

type cell struct {
	value int
	prev  *cell
}

// The next iteration reads what the heavy work stores in this one's cell.
func published(n int) int {
	last := &cell{}
	for i := 0; i < n; i += 1 + i%2 {
		c := &cell{value: last.value + i, prev: last}
		last = c
		c.value = mix(c.value)
	}
	return last.value
}

//detpar:off
func stages() {
	fmt.Println(fiveStages(60, -1))
	fmt.Println(fiveStages(60, 41))
	seenByDefer(60, 37)
	fmt.Println(dedupe(90), dedupeShared(map[int]bool{}, 90))
	fmt.Println(announced(30, -1), announcedAndRead(&tally{}, 30))
	try("announced", func() { announced(40, 23) })

	r, xs := rand.New(rand.NewSource(3)), make([]int, 41)
	draws(r, xs[:20], xs[20:])
	draws(r, xs[1:], xs)
	draws(rand.New(peeker{xs}), xs, make([]int, len(xs)))
	inPlace(randv2.New(randv2.NewPCG(1, 2)), xs)
	shifted(r, xs[30:])
	fmt.Println(xs, r.Int63(), searchOwn(1, 1500), seededEach(30), published(40))
	fmt.Println(refilled(40), rounds(4))
	drawsLast()
	try("seen", func() { raisesSeen(90) })
	fmt.Println(searchShared(r, 1500))
	fmt.Println(r.Int63(), ownGenerator(40, -1), sharedGenerator(new(counter), 9, -1))
}
