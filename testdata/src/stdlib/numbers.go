package main

import (
	"fmt"
	"math/big"
)

func powers(n int, modulus *big.Int) []*big.Int {
	out := make([]*big.Int, n)
	for i := range out { // want "parallel"
		x := big.NewInt(int64(i + 2))
		out[i] = x.Exp(x, big.NewInt(65537), modulus)
	}
	return out
}

// The sum is shared, so it stays in order.
func harmonic(xs []*big.Int) *big.Rat {
	sum := new(big.Rat)
	for _, x := range xs { // want "parallel"
		term := new(big.Rat).SetFrac(big.NewInt(1), x)
		term.Mul(term, term)
		sum.Add(sum, term)
	}
	return sum
}

func roots(xs []*big.Int) (out []string) {
	for _, x := range xs { // want "parallel"
		f := new(big.Float).SetPrec(100).SetInt(x)
		text := fmt.Sprintf("%.10g %x", f.Sqrt(f), x)
		out = append(out, text)
	}
	return out
}

func sharedReceiver(xs []*big.Int, scratch *big.Int) (bits int) {
	for _, x := range xs {
		scratch.Mul(scratch, x)
		bits += scratch.BitLen()
	}
	return bits
}

func sharedRemainder(xs []*big.Int, rest *big.Int) {
	for _, x := range xs {
		new(big.Int).QuoRem(x, big.NewInt(1009), rest)
	}
}

// A copy of an Int has the same words.
func shallowCopy(xs []*big.Int, seed *big.Int) {
	for _, x := range xs {
		own := *seed
		own.Rem(x, big.NewInt(1009))
	}
}

func throughNum(xs []*big.Int, r *big.Rat) {
	for _, x := range xs {
		r.Num().Mul(x, x)
	}
}

func adoptedWords(xs []*big.Int, words []big.Word) {
	for _, x := range xs {
		own := new(big.Int).SetBits(words)
		own.Rem(x, big.NewInt(1009))
	}
}

// With no modulus, the power after the one that is found might fill the memory.
func firstLarge(xs []*big.Int) int {
	for i, x := range xs {
		if new(big.Int).Exp(big.NewInt(3), x, nil).BitLen() > 2 {
			return i
		}
	}
	return -1
}

func numbers(n int) {
	xs := powers(n, big.NewInt(1<<61-1))
	rest, seed, r, words := new(big.Int), big.NewInt(5), big.NewRat(1, 3), []big.Word{1, 2}
	sharedRemainder(xs, rest)
	shallowCopy(xs, seed)
	throughNum(xs, r)
	adoptedWords(xs, words)
	fmt.Println(xs, harmonic(xs).FloatString(50), roots(xs), sharedReceiver(xs, big.NewInt(1)), rest, seed, r, words) // want "parallel"
	fmt.Println(firstLarge([]*big.Int{big.NewInt(1), big.NewInt(2), xs[0]}))
}
