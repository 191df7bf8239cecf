// Package summary is a barrier for work that has a logical order.
//
// A [Link] is one place in a chain. [Link.Extend] makes a new link just before
// an unsignalled one, [Link.Signal] marks a link as done, in any order and
// without blocking, and [Link.Wait] returns once a link and all earlier links
// are done. Everything written before those signals is then visible.
//
// # How it works
//
// Links are the leaves of a tree of flag words. A flag is set while its link is
// owed a signal. A flag that has a word below it summarises that word: it is
// set while any flag there is. Signal clears one flag and, if that empties the
// word, the flag above it, and so on. Wait looks at its own word and then only
// at the earlier flags of each ancestor, so one load covers any number of
// finished links.
//
// Two invariants carry the contract:
//
//   - Reading the leaves from left to right gives the chain's order.
//   - A flag is only ever set beside a later flag that is already set, that of
//     the link being extended. So no waiter that has passed a word, and no
//     signal that has emptied one, is proved wrong later.
//
// Words point upwards only, and an ancestor with nothing left to say is
// bypassed, so a chain that grows at its end frees the links behind it.
package summary
