package main

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"
	"unicode"
)

var swap = strings.NewReplacer("ab", "ba", ",", ";")

func replaced(texts, out []string, re *regexp.Regexp) {
	for i, text := range texts { // want "parallel"
		out[i] = swap.Replace(re.ReplaceAllStringFunc(text, strings.ToUpper)) + strings.TrimFunc(text, unicode.IsLetter)
	}
}

func turnsLongest(texts []string, re *regexp.Regexp) (n int) {
	for i, text := range texts {
		if i == len(texts)/2 {
			re.Longest()
		}
		n += len(re.FindString(text))
	}
	return n
}

// What is found is a part of the text.
func blanksMatches(n int, text []byte, re *regexp.Regexp) {
	for range n {
		if found := re.FindSubmatch(text); found != nil {
			found[0][0] = '_'
		}
	}
}

func matching(texts []string) {
	re, out, text := regexp.MustCompile(`ab|abb`), make([]string, len(texts)), []byte(strings.Join(texts, ""))
	replaced(texts, out, re) // want "parallel"
	blanksMatches(len(texts), text, re)
	fmt.Println(out, string(text), turnsLongest([]string{"abb", "abb", "abb", "abb"}, re))
}

type byValue []byte

func (b byValue) Len() int           { return len(b) }           // want Len:"reads"
func (b byValue) Less(i, j int) bool { return b[i] < b[j] }      // want Less:"reads"
func (b byValue) Swap(i, j int)      { b[i], b[j] = b[j], b[i] } // want Swap:"writes"

func sorted(texts []string, rank map[byte]int) (out []string) {
	for _, text := range texts { // want "parallel"
		a, b, c := []byte(text), []byte(text), []byte(text)
		sort.SliceStable(a, func(i, j int) bool { return rank[a[i]] > rank[a[j]] })
		slices.SortFunc(b, cmp.Compare[byte])
		sort.Sort(byValue(c))
		at := sort.Search(len(b), func(i int) bool { return b[i] >= 'a' })
		own := maps.Clone(rank)
		own[c[at-1]]++
		line := fmt.Sprintf("%s %s %d %s", a, c, at, slices.Sorted(maps.Keys(own)))
		out = append(out, line)
	}
	return out
}

func countsComparisons(texts []string) (n int) {
	for _, text := range texts {
		own := []byte(text)
		sort.Slice(own, func(i, j int) bool {
			n++
			return own[i] < own[j]
		})
	}
	return n
}

func sortsShared(n int, shared []byte) {
	for i := range n {
		sort.Slice(shared[i:], func(a, b int) bool { return (shared[i+a] < shared[i+b]) == (i%2 == 0) })
	}
}

func swapsShared(n int, shared byValue) {
	for i := range n {
		sort.Sort(shared[n-i:])
	}
}

// The slice is the iteration's own, but what its elements point to is not.
func marksElements(n int, cells []*int) {
	for i := range n {
		own := slices.Insert([]*int{}, 0, cells...)
		slices.SortFunc(own, func(a, b *int) int {
			*a += i
			return *a - *b
		})
	}
}

func changesLargest(n int, cells []*int) {
	for range n {
		*slices.MaxFunc(cells, func(a, b *int) int { return mix(*a) - mix(*b) }) /= 2
	}
}

func sorting(texts []string) {
	shared, x, y := []byte(strings.Join(texts, "")), 3, 900
	sortsShared(len(texts), shared) // want "parallel"
	swapsShared(len(texts), shared[:50])
	marksElements(len(texts), []*int{&x, &y})
	changesLargest(4, []*int{&x, &y})
	fmt.Println(sorted(texts, map[byte]int{'b': 2, ',': 1}), countsComparisons(texts), string(shared), x, y)
}

var errOdd = errors.New("odd")

func half(text string) (int, error) {
	n, err := strconv.Atoi(text[2:4])
	if err == nil && mix(n)%2 == 1 {
		err = errOdd
	}
	if err != nil {
		return 0, fmt.Errorf("halving: %w", err)
	}
	return n / 2, nil
}

func classified(texts []string) (out []string) {
	for _, text := range texts { // want "parallel"
		_, err := half(text)
		var bad *strconv.NumError
		line := fmt.Sprint(errors.Is(err, errOdd), errors.As(err, &bad), errors.Join(err, errOdd))
		out = append(out, line)
	}
	return out
}

var asked int

type nosyError struct{}

func (nosyError) Error() string { return "nosy" } // want Error:"reads"

func (nosyError) Is(error) bool { // want Is:"writes"
	asked++
	return asked%3 == 0
}

func nosy() error { return fmt.Errorf("wrapped: %w", nosyError{}) }

func asksNosy(out []int) {
	for i := range out {
		if errors.Is(nosy(), errOdd) {
			out[i] = mix(i)
		}
	}
}

func unwrapping(texts []string) {
	out := make([]int, len(texts))
	asksNosy(out)
	fmt.Printf("%q %v\n", classified(texts), out)
}
