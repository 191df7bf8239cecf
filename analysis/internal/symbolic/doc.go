// Package symbolic describes the integers and addresses in a function, or in one
// iteration of a loop, in terms of its inputs.
//
// In iteration k of the outer loop of
//
//	for y := 0; y < h; y++ { row := pix[y*stride:]; for x := range w { row[x] = 0 } }
//
// the store's address is element stride*k + t of pix, where t counts up to w. An
// [Expr] is plain data, so a callee's can be exported, and put in terms of each
// caller's inputs by [Binding.Bind].
//
// # Invariants
//
//   - A nil *Expr is a value about which nothing is known. Whatever is built on one is
//     nil too.
//   - Integers wrap, so an expression is only congruent to its value. That is enough
//     for an index: the runtime checks that it does not overflow, and two valid indices
//     that are congruent are equal. Where order matters, operands are wrapped in Fit.
//   - A Load stands for what the cell held on entry. Whoever uses it must show that
//     nothing writes the cell meanwhile.
//   - Within one evaluation, expressions with the same Key have the same value.
package symbolic
