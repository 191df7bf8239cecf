// Package gen makes random Go programs that are valid, end, and print all that they change.
//
// A [Case] is one site: a loop, a run of calls or a recursion. Its statements come from the
// templates in statements.go, in which $NAME stands for
//
//	$a $sum …   a variable of variables.go; where it is stored is drawn at its first use
//	$i          the iteration's number, which is small and rarely negative
//	$t          a new int, which later statements may use; $u $v $j are names of the template's own
//	$E $F $C    an int, a float, a condition
//	$H $V       a heavy call; the result of one
//	$B $X $R    a block; a statement that leaves; a return of the error $u
//	$S          a statement that disturbs the loop's header
//
// A near miss is a case with one of the hazards: a statement that looks like a safe one, and
// makes it wrong to run the iterations at once. Besides, every case runs on each world of
// text/driver.txt, where slices overlap, pointers repeat, and accesses panic.
//
// The choices are drawn from rapid, plainest first, so a failing case shrinks.
package gen
