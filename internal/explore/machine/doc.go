// Package machine runs Go code in SSA form one synchronising step at a time, on
// states that can be copied and compared.
//
// A step is one operation of sync/atomic, sync.Mutex or sync.WaitGroup, and the
// plain code after it. That gives every behaviour of a race-free program, because
// Go's atomics are sequentially consistent. At the [Fine] grain races are found too:
// a goroutine remembers what it has touched since its last step, and if there is a
// race, some interleaving has another goroutine touch the same cell just then.
//
// It knows integers, booleans, pointers, structs, arrays and static calls. Anything
// else is an error from [Compile], so no code is ever skipped.
package machine
