// Package summary is a barrier for work that has a logical order, built as a tree.
//
// A [Link] is one place in a chain. [Link.Extend] makes a new link just before
// an unfinished one, [Link.Signal] finishes a link, in any order and without
// waiting, and [Link.Wait] returns once a link and all earlier links are finished.
// Everything written before their signals is then visible.
//
// # How it works
//
// The tree's nodes are words of 64 flags, and point upwards only. A word starts
// with all its flags set, and is summarised by one flag of the word above. Each
// link has a flag. It may also have room: unused flags just before its own, which
// Extend gives away. A link with no room sinks: its flag becomes the summary of a
// new word, where it takes the last flag and has the rest as room.
//
//	end := New()         [end]
//	a := end.Extend()      └─ [a b . . . end]    the dots are end's room
//	b := end.Extend()
//
// The last Signal clears the link's flag and its room; if that empties a word, it
// clears the flag above, and so on. Wait looks at its link's flag and the earlier
// ones in that word, and then only at the earlier flags of each ancestor.
//
// When a link sinks again, each flag of its room stands for a whole subtree, about
// twice as high as the last time and made only as it is used. So N links added at
// either end of a chain lie O(log N) deep.
//
// # Invariants
//
//   - Reading the leaves from left to right gives the chain's order.
//   - Flags are only ever cleared, each at most once. So whatever a waiter has
//     seen stays true.
//   - A flag is clear only if every link below it is finished.
//   - A word with one flag left may be bypassed by the words below it, which frees
//     it. That flag then stays set for good, so nobody waits for a word's last
//     flags: they wait for the flag above, which means the same.
package summary
