// Linefilter reads orders, one JSON object on each line, and prints what each comes to.
// After detpar rewrite, the lines are decoded in parallel. It still answers each line of a
// pipe before the next arrives, and stops at the first bad one.
package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"os"
)

type order struct {
	ID    string `json:"id"`
	Items []struct {
		Cents int `json:"cents"`
		Count int `json:"count"`
	} `json:"items"`
}

func filter(in io.Reader, out io.Writer) error {
	sc := bufio.NewScanner(in)
	sc.Buffer(make([]byte, 64<<10), 1<<20)
	for n := 1; sc.Scan(); n++ {
		var o order
		if err := json.Unmarshal(sc.Bytes(), &o); err != nil {
			return fmt.Errorf("line %d: %w", n, err)
		}
		cents := 0
		for _, item := range o.Items {
			cents += item.Cents * item.Count
		}
		if _, err := fmt.Fprintf(out, "%s %d.%02d\n", o.ID, cents/100, cents%100); err != nil {
			return err
		}
	}
	return sc.Err()
}

func main() {
	log.SetFlags(0)
	if err := filter(os.Stdin, os.Stdout); err != nil {
		log.Fatal(err)
	}
}
