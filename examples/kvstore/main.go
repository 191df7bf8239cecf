// Kvstore uses the barriers by hand, for a key-value store whose operations overlap
// and still give the results of running them in order.
package main

import (
	"fmt"

	"github.com/detpar/detpar/runtime/summary"
)

func main() {
	s := newStore(summary.New)
	s.Add(50, "fig")
	s.Add(70, "plum")
	early := s.ReverseLookup("pear")
	s.Add(90, "pear")
	middle := s.ReverseLookup("pear")
	s.Add(20, "pear")
	late := s.ReverseLookup("pear")

	// Nothing has waited until here.
	fmt.Println(early())
	fmt.Println(middle())
	fmt.Println(late())
}
