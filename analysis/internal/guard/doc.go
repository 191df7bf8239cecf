// Package guard turns symbolic values into the tests that run before a loop.
//
// A [Scope] first says what can be described, making an index cruder where it must.
// A [Comparer] settles what it can without a test. A [Writer] then spells out, as calls of
// the runtime, whatever the scope has accepted: pix[stride*k + t] becomes
//
//	inner := detpar.Inner(detpar.Const(0), detpar.Less, detpar.Const(w), 1)
//	pixWrites := loop.At(pix, detpar.Const(0).Plus(stride, loop.Iteration()).Plus(1, inner))
//
// A value is plain if a Go expression gives it. Others, such as a field that is not
// exported or one row of many, are reached through a footprint.
//
// # Invariants
//
//   - Guards run once, on entry. They may panic, which counts as failing.
//   - A description holds only while the cells in [Writer.Loads] stay as they were.
package guard
