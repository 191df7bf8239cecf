// Package analysis finds the loops that can run in parallel with the same result.
//
// For each package it builds SSA form, summarises the effects of its functions
// (exported as facts), and makes a plan for every loop: how to split it, or the
// chain of reasons why not. It never writes code.
//
// As a diagnostic it reports each loop that can be made parallel:
//
//	sim/run.go:41:2: loop in sim.Run can run in parallel
//
// What is not proved stays sequential. A bug in the analysis of one function is
// reported too, and counts as not proved.
package analysis
