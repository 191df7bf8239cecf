package main

import "fmt"

var calls = map[string]kernel{
	"signal": func(...int) func() {
		x, y := 0, 100
		return func() { fmt.Println(twice(&x, &y)) }
	},
	"wait": func(...int) func() {
		return func() { runSuite(&journal{}, 3.6) }
	},
	"print": func(...int) func() {
		root := randomTree(1000)
		return func() { printTree(root, 0) }
	},
	"append": func(...int) func() {
		root, out := randomTree(1000), []uint64(nil)
		return func() {
			collect(root, ^uint64(0), &out)
			fmt.Println(out)
		}
	},
	"record": func(...int) func() {
		j, rates := &journal{}, make([]float64, 2000)
		return func() { j.measureAll(rates) }
	},
	"chains": func(...int) func() {
		return func() { fmt.Println(chains(20_000_000)) }
	},
	"fib40": func(...int) func() {
		return func() { fmt.Println(fib(40)) }
	},
	"leftSpine":  func(...int) func() { return weighs(spine(2000, true)) },
	"rightSpine": func(...int) func() { return weighs(spine(2000, false)) },
	"search": func(...int) func() {
		root := randomTree(4000)
		return func() { fmt.Println(find(root, 0)) }
	},

	// In these there is nothing to gain.
	"fib10": func(...int) func() {
		return repeat(400_000, func() uint64 { return uint64(fib(10)) })
	},
	"sum1000": func(...int) func() {
		root := randomTree(1000)
		return repeat(30_000, func() uint64 { return sum(root) })
	},
	"tinyCalls": func(...int) func() {
		return repeat(3_000_000, func() uint64 { return both(12) })
	},
	"tinyOrdered": func(...int) func() {
		root, out := randomTree(400_000), make([]uint64, 0, 400_000)
		return repeat(4, func() uint64 {
			out = out[:0]
			gather(root, 20, &out)
			return out[7]
		})
	},
}

func weighs(root *node) func() { return func() { fmt.Println(weigh(root)) } }

//detpar:off
func repeat(times int, f func() uint64) func() {
	return func() {
		var total uint64
		for range times {
			total += f()
		}
		fmt.Println(total)
	}
}
