// Package explore checks a barrier over every interleaving of its shipped source.
//
// It loads the barrier's package, changing only the constants that set the word
// width and the spin count, and runs it on package machine. The barrier has no
// hooks, and no model of it is kept anywhere.
//
// There is no list of scenarios either. In each state, a goroutine in a call may
// take its next step, and an idle one may begin any call that the contract allows
// within the [Bounds]. So one breadth-first search covers all programs of that size
// under all schedules, and a failure comes with a shortest trace.
//
// The contract is held as a list of links, beside the barrier's own state. A run
// fails if:
//
//   - Wait returns, or Ready says yes, while a link up to its own is owed a signal;
//   - Ready says no although all those signals had returned;
//   - nothing can move, and a call is blocked that the contract does not block;
//   - steps can go on for ever without a new call;
//   - there is a panic or a data race.
package explore
