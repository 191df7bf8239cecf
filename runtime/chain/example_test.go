package chain_test

import (
	"fmt"

	"github.com/detpar/detpar/runtime/chain"
)

// The second of three tasks turns out not to need the log, and renounces its turn:
// it signals without waiting. The third still waits for the first.
func Example_renunciation() {
	third := chain.New()
	first := third.Extend()
	second := third.Extend()
	var log []string
	renounced := make(chan struct{})

	go func() {
		<-renounced // to be sure that this task is the slow one
		log = append(log, "first")
		first.Signal()
	}()
	go func() {
		second.Signal()
		close(renounced)
	}()
	go func() {
		second.Wait()
		log = append(log, "third")
		third.Signal()
	}()

	third.Wait()
	fmt.Println(log)
	// Output: [first third]
}
