// Package inject turns plans into text. It never decides what is safe.
//
// The user's file only gains lines, so its comments and layout survive and [Strip]
// gives back every byte. All other code goes to NAME_detpar.go beside it.
//
// # A plain loop
//
// The loop stays where it is, behind a hook that jumps over it:
//
//	if detparWorthScale(dst, src) && detparLoopScale(dst, src) { //detpar:hook v4
//		goto detparDone
//	}
//	for i, x := range src {
//		dst[i] = heavy(x)
//	}
//	detparDone:
//
// The first function is a static estimate that the compiler inlines. The second
// holds a copy of the body, and reports false if the original is to run after all:
//
//	loop.Each(func(lo, hi int) {
//		for i := lo; i < hi; i++ {
//			x := src[i]
//			dst[i] = heavy(x)
//		}
//	})
//
// Variables are passed by value and copied back, so that they stay in registers on
// the small path. Only one whose address matters is passed by pointer.
//
// # Guards
//
// Before any work, the slices that might overlap are described and compared:
//
//	dstWrites := loop.Elements(dst, 0, 1)
//	srcReads := loop.Elements(src, 0, 1)
//	return loop.Undo(dstWrites) && detpar.Independent(dstWrites, srcReads)
//
// # Scratch and offsets
//
// A task hides a scratch variable with its own copy, and an iteration hides a variable
// that moves by even steps with the value that it would have found:
//
//	line := *task.Own(lineScratch).(*[]int)
//	for k := task.Lo; k < task.Hi; k++ {
//		at := at + k*atStep
//
// # Rows
//
// An inner loop runs its first iteration as written, so that any panic comes where it
// did. The other iterations share one look-up of each row:
//
//	for j := 0; j < n; j++ {
//		dst[i][j] = 0
//		row := dst[i]
//		for j++; j < n; j++ {
//			row[j] = 0
//		}
//		break
//	}
//
// That pays even on one core, so where the plan allows, the function starts with a copy of the
// whole statement for when no helper is free.
//
// # Stages
//
// For "total += heavy(x)" the body is cut in two. Values cross the cut in a buffer
// that the task borrows, and a chain keeps the second halves in loop order:
//
//	turn := task.Extend(order)
//	...
//	items := task.Items([]item(nil)).([]item)
//	for i := task.Lo; i < task.Hi; i++ {
//		var it item
//		it.heavy = heavy(src[i])
//		items = append(items, it)
//	}
//	turn.Wait()
//	for _, it := range items {
//		total += it.heavy
//	}
//	turn.Signal()
//
// A cut inside an if statement also records the branch taken. The uncut body is
// generated too: the runtime uses it to time the loop and to repeat a task that
// panicked. With the chain barrier chosen, loop.UseChainBarrier() comes first.
//
// # Exits
//
// Statements that are sure to leave the loop are wrapped up for later:
//
//	task.Exit(k, func() {
//		out.result = fmt.Errorf("item %d: %w", i, err)
//		out.exit = 1
//	})
//
// The runtime calls the first in loop order, and the hook then does the return,
// break or continue. In such a loop, code that might not end calls task.Poll, and
// callees that need to are copied as detparAhead_NAME with the task as a parameter.
//
// # Pipes
//
// A pipe's function holds the loop itself. Until the runtime splits it, the body runs as written:
//
//	for sc.Scan() {
//		if feed.Alone() {
//			...
//			continue
//		}
//		var it item
//		lineNo++
//		it.token = feed.Keep(sc.Bytes())
//		it.lineNo = lineNo
//		items = append(items, it)
//		feed.Put(0)
//	}
//
// Each stage is a func literal over a batch of items, in which it.lineNo and it.token stand for
// lineNo and sc. An item's stage field says which it is due for, so one that has ended with
// continue is passed over. See walk.go for the hook of a walk, and half.go for callees.
//
// # Calls
//
// A function whose calls are split has its hook at the top, and goes on in a twin:
//
//	if detparWorthFib(n) { //detpar:hook v4
//		if detparCall := detparBeginFib(n); detparCall.Begun() {
//			return detparCallsFib_fib(detparCall, n)
//		}
//	}
//
// The twin is the function's own text. Before each run of statements, a scout works out the
// operands of the heavy calls and offers those to the helpers:
//
//	fork := call.Fork()
//	if fork != nil {
//		n := n
//		fork.Scout(func() {
//			arg := n - 2
//			fork.Start(0x0, 0x0, func(call detpar.Call) interface{} { ... })
//		})
//	}
//
// Each of those calls is replaced by a func literal that joins it, or makes it if no helper
// has. So the statements around it, and their order of evaluation, stay as they were.
//
// A callee that shares something has a twin too, with call.Wait and call.Signal between its
// statements. A recursion also has leaves, detparLeaf_NAME, which split no calls; the
// original's recursive calls are renamed to those, so only the outermost passes the hook.
//
// # Three kinds of output
//
// [Package] writes all of the above in place. [Overlay] puts the same code at the end
// of the user's file, and marks each piece of the user's text with where it came from:
//
//	dst[i] = /*line :12:12*/heavy(x)
//
// [Twins] leaves the source alone, and puts the hooks in copies of the marked functions.
//
// # Callers
//
// A call may be renamed to a copy of the hooked function: detparInline_NAME, which
// the compiler can still inline, or detparPlain_NAME, which has no hooks and so lets
// a local array stay on the stack.
package inject
