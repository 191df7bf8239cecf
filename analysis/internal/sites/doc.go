// Package sites decides, for each loop, whether and how it can run in parallel.
//
// A loop goes through these steps, and the first that objects gives the refusal:
//
//	header.go   the iterations must be countable at entry
//	exits.go    statements that are sure to leave the loop become tails
//	body.go     the effects and cost of the rest; a fence ends it here
//	vars.go     which variables the loop shares, and how each is passed
//	names.go    what guards may call the values from outside
//	prove.go    tries the steps below with more and more means, until one attempt works
//	guards.go   guards and undo for what ended up in the parallel stage
//	ahead.go    polls and twins for work that may run ahead of an exit
//	fuse.go     the builds on which moving the code keeps its float bits
//	rows.go     inner loops that need look up their rows only once; it never objects
//
// An attempt leaves the plan alone, and starts again whenever it has to give up a
// candidate or some scratch:
//
//	uses.go     the accesses, and the places that a guard can describe them by
//	flags.go    code that a guard can show never to run
//	opens.go    the candidates for calls through interfaces and func values
//	advance.go  variables that move by even steps
//	scratch.go  memory of which each task gets a copy; see also parts.go and owner.go
//	deps.go     accesses that conflict between iterations are pinned: they must
//	            stay in order. Conflicts that only run time can rule out get guards
//	cut.go      each path through the body is cut before its first pinned access
//
// The invariant that makes a plan right: an access in the parallel stage shares no
// cell, one of the two being a write, with any access of another iteration, scratch
// aside. The ordered stages run one after another in loop order, so they may share
// anything.
package sites
