// Package extents proves which elements of its slice parameters a function may touch,
// through any depth of calls and recursion.
//
// It guesses a [Proof], and checks that by running over the dominator tree with linear
// facts: from branches, from the bounds checks that have passed, and about each phi and
// each call's results. Those last start out as all simple comparisons, and are weakened
// until they hold; so are sums of a loop's counters. Callees are followed in place, and a
// recursive call may assume the guess.
//
// For a quicksort over a[lo..hi], it finds that the partition's index stays between lo and
// hi, so that both recursive calls keep within their caller's range.
//
// # Invariants
//
//   - A sum counts as exact only if it is shown not to overflow, whatever the size of an int.
//   - Whatever is not followed gives [Capacity], which is always true.
package extents
