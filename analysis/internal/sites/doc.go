// Package sites decides, for each loop, whether and how it can run in parallel.
//
// A loop goes through these steps, and the first that objects gives the refusal:
//
//	header.go   the iterations must be countable at entry
//	exits.go    statements that are sure to leave the loop become tails
//	body.go     the effects and cost of the rest; a fence ends it here
//	vars.go     which variables the loop shares, and how each is passed
//	deps.go     accesses that conflict between iterations are pinned: they must
//	            stay in order. Conflicts that only run time can rule out get guards
//	calm.go     what a guard could check to rule out every panic
//	cut.go      each path through the body is cut before its first pinned access
//	guards.go   guards and undo for what ended up in the parallel stage
//	ahead.go    polls and twins for work that may run ahead of an exit
//	fuse.go     the builds on which moving the code keeps its float bits
//
// The invariant that makes a plan right: an access in the parallel stage shares no
// cell, one of the two being a write, with any access of another iteration. The
// ordered stages run one after another in loop order, so they may share anything.
package sites
