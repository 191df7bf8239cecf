// Package lib is what the stories rewrite.
package lib

func Squares(n int) []int {
	out := make([]int, n)
	for i := range out {
		out[i] = Mix(i * i)
	}
	return out
}

func Mix(x int) int {
	for r := 0; r < 200; r++ {
		x = step(x, r)
	}
	return x
}

func step(x, r int) int { return (x*31 + r) % 100003 }

func Unrelated() int { return 1 }
