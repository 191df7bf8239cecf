// Package flag is the simplest barrier: one link, and no chain.
//
// A [Link] is owed one signal, and one more for each [Link.Clone]. Any number of
// goroutines may wait for the last of them. It is the reference for what a single
// link does; packages chain and summary add Extend.
package flag

import "github.com/detpar/detpar/runtime/internal/latch"

// A Link is a flag that goes up once. It is safe for concurrent use.
type Link struct{ latch latch.Latch }

// New returns a link that is owed one signal.
func New() *Link { return new(Link) }

// Clone makes l owed one more signal. It panics after l's last signal.
func (l *Link) Clone() { l.latch.Clone() }

// Signal gives l one of the signals that it is owed. It never waits, and panics
// if none is owed.
func (l *Link) Signal() { l.latch.Signal() }

// Wait blocks until l has had all its signals. Each of them happens before Wait
// returns.
func (l *Link) Wait() { l.latch.Wait() }

// Ready reports whether Wait would return at once. If so, it orders memory as
// Wait does.
func (l *Link) Ready() bool { return l.latch.Done() }
