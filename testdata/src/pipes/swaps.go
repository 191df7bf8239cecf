package main

import (
	"fmt"
	"io"
	"math/rand"
	"strings"
)

// Each item below has an element or a node of its own, but uses it twice.

func bumpsNode(list *node) (sum int) {
	for n := list; n != nil; n = n.next {
		n.value++
		if sum += mix(n.value); sum > 900000 {
			break
		}
	}
	return sum
}

func bumpsElement(xs []int, r *rand.Rand) (sum int) {
	for i := range xs {
		k := r.Intn(9)
		xs[i] += k + 1
		sum += mix(xs[i])
		if sum > 900000 {
			break
		}
	}
	return sum
}

func readsInPost(n *node) (sum int) {
	for ; n != nil; sum, n = sum+n.value, n.next {
		n.value = mix(n.value)
	}
	return sum
}

func clearsInPost(list *node) (sum int) {
	for n := list; n != nil; n.value, n = 0, n.next {
		sum += mix(n.value)
	}
	return sum
}

func peek(n *node) int { return n.mixed }

func bump(n *node) int {
	n.mixed++
	return n.mixed
}

func peeksBeforeBump(list *node) (sum int) {
	for n := list; n != nil; n = n.next {
		sum += mix(100*peek(n) + bump(n))
	}
	return sum
}

type embeds struct{ io.Reader }

func readsEmbedded(in embeds) (sum int) {
	for {
		b := make([]byte, 1)
		if _, err := in.Read(b); err != nil {
			return sum
		}
		if sum += mix(int(b[0])); sum > 900000 {
			return sum
		}
	}
}

func swaps() {
	for _, walk := range []func(*node) int{bumpsNode, readsInPost, clearsInPost, peeksBeforeBump} { // want "parallel"
		fmt.Println(walk(chainOf(40)))
	}
	fmt.Println(bumpsElement(make([]int, 40), rand.New(rand.NewSource(1))))
	r := strings.NewReader(strings.Repeat("abcd", 50))
	fmt.Println(readsEmbedded(embeds{r}), r.Len())
}
