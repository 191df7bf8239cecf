// Package analysis finds the loops and calls that can run in parallel with the same result.
//
// For each package it builds SSA form, summarises the effects of its functions
// (exported as facts), and makes a plan for every site: how to split it, or the
// chain of reasons why not. It never changes a file.
//
// It reports only what a person can act on:
//
//	sim/run.go:41:2: loop in sim.Run can run in parallel
//	img/batch.go:17:1: img.ResizeAll is marked //detpar:parallel, but cannot be made parallel: ...
//	img/blur.go:9:1: "//detpar:paralel" is not a directive; did you mean //detpar:parallel?
//	img/blur.go:30:2: the code generated for this loop is stale; run detpar rewrite
//
// A rewritten package is analysed with its hooks taken out, so it gives the same
// facts as before, and no diagnostic while it is up to date.
//
// What is not proved stays sequential. A bug in the analysis of one function is
// reported too, and counts as not proved.
package analysis
