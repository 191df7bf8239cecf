// Spellcheck suggests a word for each of a list of typos, and prints the
// suggestions in order. It is plain sequential Go.
package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"time"
)

// distance counts the insertions, deletions and changes that turn a into b.
func distance(a, b string) int {
	var row [maxLetters + 1]int
	for j := range len(b) + 1 {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			change := diagonal
			if a[i] != b[j] {
				change++
			}
			diagonal = row[j+1]
			row[j+1] = min(change, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}

// nearest returns the closest word. Of several, the first wins.
func nearest(words []string, typo string) (best string, edits int) {
	edits = maxLetters + 1
	for _, word := range words {
		if d := distance(typo, word); d < edits {
			best, edits = word, d
		}
	}
	return best, edits
}

// suggest prints a line for each typo, and returns how sure it was on average.
func suggest(words, typos []string) (float64, error) {
	total := 0.0
	for i, typo := range typos {
		word, edits := nearest(words, typo)
		if edits > 2 {
			return 0, fmt.Errorf("typo %d: nothing is like %q", i+1, typo)
		}
		total += 1 / float64(1+edits)
		fmt.Printf("%-14s -> %s\n", typo, word)
	}
	return total / float64(len(typos)), nil
}

const maxLetters = 14

// invent makes up a dictionary and some misspelt words, the same every time.
func invent(size, mistakes int) (words, typos []string) {
	const consonants, vowels = "bdfgklmnprstvz", "aeiou"
	r := rand.New(rand.NewPCG(1, 2))
	for range size {
		var word []byte
		for range 4 + r.IntN(4) {
			word = append(word, consonants[r.IntN(len(consonants))], vowels[r.IntN(len(vowels))])
		}
		words = append(words, string(word))
	}
	for range mistakes {
		typo := []byte(words[r.IntN(size)])
		for range 2 {
			typo[r.IntN(len(typo))] = byte('a' + r.IntN(26))
		}
		typos = append(typos, string(typo))
	}
	return words, typos
}

func main() {
	words, typos := invent(250_000, 24)
	start := time.Now()
	confidence, err := suggest(words, typos)
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	fmt.Println("mean confidence", confidence)
	fmt.Fprintln(os.Stderr, "took", time.Since(start).Round(time.Millisecond))
}
