// Package effects works out what code reads, writes and keeps hold of.
//
// Memory is named by access paths: a [Loc] is a root, such as a parameter or a
// global, and the fields, elements and dereferences that lead on from it. A
// flow-insensitive solver finds the locations that each SSA value may point to.
// It runs over a whole function to make its [Summary], and over a loop's body to
// make a [Region]; a call applies the callee's summary to its arguments.
//
// For example,
//
//	func (r *report) add(s string) { r.notes = append(r.notes, s) }
//
// reads and writes "*/notes/" of parameter 0, and writes "*/notes/*/[]/".
//
// An access also has places, which say in terms of the inputs which elements it is to,
// and the resets that come before it. What only a guard could vouch for, such as a fence
// behind a flag or a call through an interface, is passed up as [Provisos].
//
// # Invariants
//
//   - Everything is an over-approximation, given the directives. What is not understood is a fence, and
//     a summary with a fence promises nothing else. One with provisos holds only
//     while they do.
//   - Two different locations with outside roots may still be the same memory.
//     Only [Region.MayAlias] says that they are not.
//   - A summary is plain data and names nothing that its importers cannot see.
package effects
