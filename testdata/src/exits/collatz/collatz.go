// Package collatz has a loop that does not end on zero.
package collatz

// Steps counts the steps from n to 1.
func Steps(n int) (count int) {
	for ; n != 1; count++ {
		if n%2 == 0 {
			n /= 2
		} else {
			n = 3*n + 1
		}
	}
	return count
}
