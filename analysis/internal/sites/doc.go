// Package sites decides whether and how each loop, and the calls of each function, can run
// in parallel.
//
// # Loops
//
// A loop goes through these steps, and the first that objects gives the refusal:
//
//	header.go   the iterations must be countable at entry
//	exits.go    statements that are sure to leave the loop become tails
//	body.go     the effects of the rest; a fence ends it here. cost.go weighs it
//	vars.go     which variables the loop shares, and how each is passed
//	names.go    what guards may call the values from outside
//	prove.go    tries the steps below with more and more means, until one attempt works
//	guards.go   guards and undo for what ended up in the parallel stage
//	ahead.go    polls for work that may run ahead of an exit; twins.go for callees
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
//
// # Pipes
//
// choose.go tries a loop that those steps refuse, and any walk, as a pipe. That shares the steps
// up to names.go, and then:
//
//	ties.go      statements that use one resource are tied together; see also items.go,
//	             stops.go, files.go, tokens.go, lists.go and lasting.go
//	putoff.go    ways to move ordered code out of the heavy work's way; halves.go for callees
//	divide.go    ties that overlap become one ordered stage; it tries those ways in turn
//	stages.go    which stage any code then runs in
//	segments.go  what crosses between stages
//	pipeahead.go guards, polls and the tracking of files
//
// The invariant: an access shares no cell, one of the two being a write, with an access of
// another item, unless both are in one ordered stage. What a stage other than the last writes
// is either set back after a stop, or cannot be seen. suggest.go plans a refused loop again
// with each directive.
//
// # Calls
//
// These are planned once all loops are. A function's statements keep their order, and some
// of their calls, the futures, are started ahead:
//
//	family.go     the function, and the recursion that it is part of
//	search.go     tries each run of statements, and each loop, longest first
//	scout.go      which calls can be started, and what must be repeated to get to them;
//	              see also computable.go, late.go and leaving.go
//	resources.go  what one future may write while other code of the run uses it
//	apart.go      slices that a guard can keep apart instead
//	linked.go     the twins that take links; placement.go puts their waits and signals
//	cancel.go     polls, if a future may start ahead of an exit
//	overlap.go    whether any heavy work is left to overlap
//	emit.go       the plan; prune.go cuts each scout down to what it needs
//
// The invariant: a future writes only to new memory and within its extents until it has
// control, and reads a resource only once all earlier writers have signalled. It holds
// control for as long as it may use a resource, panic or not end. Between two futures, the
// run's own statements hold theirs in the same way.
package sites
