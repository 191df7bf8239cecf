// Package detpar runs the loops and calls that the detpar command has rewritten. It is
// called by generated code, and is copied into each module that needs it.
//
// # Loops
//
// The hook of a loop asks [Worth], and only
// then calls [Begin], describes the iterations ([Loop.Count]), checks its guards
// ([Loop.Guard]) and hands over the body ([Loop.Run]).
//
// Run cuts the iterations into chunks, called tasks, which are claimed in order
// by the calling goroutine and by helpers. A task runs its parallel stage, waits
// for its [Turn], runs its ordered stage and signals. A short loop that follows another, with
// nothing to keep in order or to undo, has no tasks: each goroutine sweeps a band of it.
//
// Guards compare each [Footprint] that is written with those that might overlap it. A
// footprint is an array and an [Index], or the rows or pointees that another leads to.
// The same footprint says what a task saves for [Loop.Undo]. Memory that iterations
// reset and reuse is declared with [Loop.Scratch], and each task gets a copy.
//
// # Pipes
//
// A loop with no trip count, or with more stages, calls [Loop.Feed] instead. [Feed.Run] runs
// the loop itself on the calling goroutine. An iteration either runs as written, or runs its
// head and puts an item. Each [Batch] of items then goes through its stages on whichever
// goroutine is free, with a turn in one chain for each ordered stage.
//
// The head never blocks while items are outstanding: [Loop.Source] puts a gate under a reader,
// which first completes them. [Task.Reads] and [Task.Writes] tell it which files they use.
//
// # Calls
//
// The hook of a function asks [WorthCalls], and hands the [Call] from [Calls.Begin] to a
// twin. The twin opens a [Fork] for each run of statements, starts the run's calls ahead, and
// joins each where it was written. A call that no helper has taken by then is made in place.
//
// Starting a call extends its caller's links, so a recursion's links are in its logical order
// at any depth. Twins wait and signal through their Call.
//
// # Invariants
//
//   - The caller works, so progress never depends on a helper starting.
//   - The first exit or panic in the original order wins. Later tasks are cancelled and
//     joined and their stores undone; only then does the exit's code run, or the
//     panic resume, on the calling goroutine.
//   - A goroutine runs the user's code only while it has a seat: its caller's, or one
//     from the budget.
//   - A site that uses files or relies on a directive runs as written if its caller has locked
//     itself to a thread.
//   - Under testing/synctest the runtime never sleeps, counts on no timer, and learns
//     nothing from the clock.
//   - Nothing is set up at package initialisation, and generated code declares no
//     package-level variable, since either could reorder the user's initialisers.
//
// # Environment
//
// These are read once, when a hook is first reached.
//
//	DETPAR=auto|off|force|chaos[:SEED]
//	DETPAR_WORKERS=N    goroutines at work in the process; default GOMAXPROCS
//	DETPAR_TRACE=FILE   gets one line for each site that has run in parallel
//	DETPAR_TIMES=FILE   gets the times of tasks, for detpar verify
package detpar
