package detpar

import "sync/atomic"

// helpers counts the seats taken by helpers of all sites in the process.
// Callers need none: they would be running anyway.
var helpers atomic.Int64

func seatIsFree(budget int) bool { return helpers.Load() < int64(budget-1) }

// lenders counts the runs of calls that have helpers. Their seats come free one call at
// a time, and a callee that began without one must still be able to take it then.
var lenders atomic.Int64

func seatIsLikely(budget int) bool { return seatIsFree(budget) || budget > 1 && lenders.Load() > 0 }

func takeSeat(budget int) bool {
	for {
		n := helpers.Load()
		if n >= int64(budget-1) {
			return false
		}
		if helpers.CompareAndSwap(n, n+1) {
			return true
		}
	}
}

func returnSeats(n int) { helpers.Add(int64(-n)) }
